"""The one tokenizer, for brackets, TeX, programming languages and algebra systems."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from comppi._identities.reading.limits import MOST_TOKENS, spend
from comppi._identities.reading.prose import RULER


@dataclass(slots=True)  # quicker than a named tuple, or a frozen class
class Token:
    kind: str  # a group's name in the pattern below; signs and brackets are their own kinds
    text: str
    line: int
    spaced: bool  # whether a space comes before it

    def taken_as(self, kind: str) -> "Token":
        return Token(kind, self.text, self.line, self.spaced)


NOTHING = Token("end", "", 0, True)  # what stands before a statement, and after it
SIGNS = ("+", "-")
OPERATORS = ("+", "times", "/", "power")  # a dash may be punctuation
CLOSER = {"(": ")", "{": "}", "[": "]"}
CLOSERS = frozenset(CLOSER.values())
NESTING = dict.fromkeys(CLOSER, 1) | dict.fromkeys(CLOSERS, -1)
ANGLES = frozenset({"arctan", "arccot", "atan2"})
CALLS = ANGLES | {"value", "ratio"}

_MODULE = r"(?:[a-z_]\w{0,30}(?:\.|::)){0,4}"  # as in math.atan and std::numbers::pi
_INVERSE = r"\s?(?:\^\s?\{\s?-\s?1\s?\}|\^\(-1\)|\^?\s?-1|\^-\^?1)"
_ARC = r"(?:\\?arc\s?\\?|\\?a|inv\s?)"
_ARROW = r"(?:[-=]{1,3}>|\\(?:to|(?:long)?rightarrow)\b)"
_MULTIPLE = r"(?:(?:\\[dt]?frac\{?)?\d{0,3}\*?(?:\\?pi(?![a-z])|\u03c0)|\d{2,3}\u00b0)"
_TOKEN = re.compile(
    rf"""\s? (?:
      (?P<bracket> [][){{}}] )   # first, as they are so common
    | (?P<number> (?: \d{{1,3}} (?: (?:,|\{{,\}}|[ '_]) \d{{3}} )+ (?!\d)
                    | \d{{1,3}} (?:\.\d{{3}}){{2,}} (?!\d) | \d+ | (?<![\w).])(?=\.\d) )
                  (?: \.\d+ | \.(?=\s?[-+*/),]|[de]0|f|a(?:rc)?(?:tan|cot)) )?
                  (?: (?:[de]\+?0+|_?f(?:32|64)|_[a-z]p) (?=\s?[-+*/),.;]|$) )? )  # 1.d0, 5_f64
    | (?P<power>  \^(?!\s?\{{?\\circ) | (?<=\d)\*\*(?!\*)
                | (?<=[\w)\]])\*\*(?=[\w(-]) | (?<=[\w)\]]\s)\*\*(?=\s) )  # not **bold**
    | (?P<nearly> \u2248 | \\(?:approx|simeq)(?![a-z])        # or an arrow between a sum and pi
                | (?:(?<=[\d)\]}}])|(?<=[\d)\]}}]\s)) {_ARROW} (?=\s?{_MULTIPLE}(?![^=]{{0,12}}=))
                | (?:(?<=pi/\d\s)|(?<=\u03c0/\d\s)|(?<=pi\s|\s\u03c0\s)) {_ARROW} (?=\s?[\d([a]) )
    | (?P<mark>   \*+\) | \*\*+ | /\*+ | \*/ | \(\*+(?!\w+\)) | -\}} | <!--+   # around comments
                | [-=]{{1,3}}> | {RULER} | <<+ | :=(?=\s?by\b) | [rf]?" | [,;'`|] )
    | (?P<skip>   \((?:long\s)?(?:double|float)\) | :\s?[RQ](?=\)) | new\s )  # casts
    | (?P<itself> [-+(] )
    | (?P<divide> //? | \\div\b )
    | (?P<equals> =\s?"\s?(?:,|<<) | :?={{1,3}} | <- | \u2261 | \\equiv\b
                | (?:(?<=pi\s|/4\s)|(?<=\u03c0\s)) (?:is|equals) (?=\s\(?\d+\s?[*([a]) )
    | (?P<degree> \u00b0 | \^\s?(?:\\circ|\{{\\circ\}})
                | (?:(?<=\d)|(?<=\d[\s*])) \\?deg(?:rees?)?\b )
    | (?P<times>  \\?\* | \\(?:cdot|times|ast)(?![a-z])
                | (?<=[\d)\]]) x(?=[\d([]) | (?<=[\d)\]]\s) x(?![a-z_]) )  # 4x[5], 4 x [5]
    | (?P<frac>   \\[dtcs]?frac | \\nicefrac | frac(?=\s?[{{\d\\]) )
    | (?P<over>   \\over(?![a-z]) )
    | (?P<method> \.atan\(\) )
    | (?P<pi>     \\(?:up)?pi(?![a-z]) | \u03c0
                | {_MODULE} (?:%|m_|const_?)? pi (?:\(\)|(?![a-z\d_])) )
    | (?P<part>   {_MODULE} (?:m|frac)_pi_[2468]\b )
    | {_MODULE} (?:
        (?P<atan2>  a(?:rc)?tan2 (?=\s?\() )
      | (?P<arccot> (?:{_ARC}(?:cotan|cotg?|ctg|tan_?(?:inv|recip)) (?![a-z_])) | \\?cot{_INVERSE} )
      | (?P<arctan> (?:d?{_ARC}(?:tan[flq]?|tg|tn) (?![a-z_])) | \\?(?:tan|tg){_INVERSE}
                  | a(?=\(\.?\d) )                                        # bc's
      | (?P<tan>    \\?tan (?=\s?[([]) )
      | (?P<ratio>  (?:rational|fraction|frac|mpq|qq) (?=[([]) )
      | (?P<value>  (?: n | (?-i:S) | (?:full)?simplify | evalf(?:\[\d+\](?=\())? | b?float | double
                      | (?:big)?decimal | big | mpfr? | sym | vpa ) (?=[([]) ) )
    | (?P<word>   \\[a-z]+(?:_\w*)? | [a-z_\u00c0-\u024f][a-z\d_\u00c0-\u024f]*(?:['\u2019]s\b)?
                | [^\W\x00-\u024f\u03c0]+ )
    | (?P<unknown> [\u00b1\u2202\u2211\u2213\u221a-\u221e\u222b\u2260\u2264\u2265\u2308-\u230b]
                | (?<=\d)!(?=\s?[-+*/]) )                      # roots, sums, floors, factorials
    | (?P<stop>   [.:] | !(?!=) )
    | (?P<symbol> [!<>]= | . )
    )""",
    re.VERBOSE | re.IGNORECASE,
)
_KINDS = {"divide": "/", "equals": "=", "stop": "mark"}
_SPACES = str.maketrans("$&~", "   ")  # in TeX


def tokens(text: str, line: int) -> list[Token]:
    found = []
    for match in _TOKEN.finditer(" " + " ".join(text.translate(_SPACES).split())):
        kind, word = match.lastgroup or "", match[0].lstrip()  # with its module, as in Math.atan
        if word and kind != "skip":
            kind = word if kind in ("bracket", "itself") else _KINDS.get(kind, kind)
            found.append(Token(kind, word, line, word != match[0]))
            if len(found) > MOST_TOKENS:
                found.append(Token("overlong", "...", line, True))
                break
    spend(25 + 3 * len(found))
    return found


def token_at(stream: Sequence[Token], index: int) -> Token:
    return stream[index] if 0 <= index < len(stream) else NOTHING


def text_of(stream: Sequence[Token]) -> str:
    return "".join(" " * token.spaced + token.text for token in stream).strip()


def starts_term(stream: Sequence[Token], index: int) -> bool:
    """Whether an arctangent of a number starts here, as `[5]` or `arctan(1/5)`."""
    kind = stream[index].kind
    if kind == "[":
        if index and stream[index - 1].kind in CALLS:
            return False
    elif kind not in ANGLES:
        return kind == "method"
    for token in stream[index + 1 : index + 6]:
        if token.kind not in ("(", "{", "[", "-"):
            return token.kind in ("number", "frac", "value", "ratio")
    return False


def count_terms(stream: Sequence[Token]) -> int:
    return sum(starts_term(stream, index) for index in range(len(stream)))
