"""Tell the words that are mathematics from those that are prose.

Prose ends a formula. A variable or a function that we do not know is part of it, so that the
grammar meets it and refuses it, and no verdict is given on what is left without it.
"""

import re
from collections.abc import Sequence

from comppi._identities.reading.limits import spend
from comppi._identities.reading.prose import YEAR
from comppi._identities.reading.tokens import (
    ANGLES,
    NESTING,
    NOTHING,
    OPERATORS,
    Token,
    text_of,
    token_at,
)

# Names that mean mathematics wherever they stand: `k atan(1/3)`, `\sqrt2`, `sin theta`.
_SYMBOL = re.compile(
    r"""  [a-z\u0370-\u03ff] (?:_\w*)?
        | \\? (?: (?:var)? (?:alpha|beta|gamma|delta|epsilon|zeta|eta|theta|iota|kappa|lambda|mu
                             |nu|xi|rho|sigma|tau|upsilon|phi|chi|psi|omega) (?:_\w*|\d+)?
                | (?:a|arc?)? (?:sin|cos|tan|cot|sec|csc) h? \d*
                | (?:sqrt|cbrt|exp|ln|log|abs) \d* )
        | \\ (?:sum|prod|o?int|lim|infty|pm|mp|[dt]?binom|[lr](?:floor|ceil|vert)|[lgn]eq?|Re|Im)
             (?:_\w*)?
    """,
    re.VERBOSE | re.IGNORECASE,
)
# Names that a dash sets off as a credit: `... - Machin`.
_AUTHOR = re.compile(
    r"""(?: Abeles|Arndt|Bennett|Borwein|Clausen|Dah?se|Escott|Euler|Ferguson|Gau(?:ss|\u00df)
          | Herman+|Hutton|Hwang|Kanada|Klingenstierna|Lehmer|Loney|Machin|Matsumoto|Nimbran
          | Rutherford|Schellbach|Shanks|Shibata|Simson|St(?:oe?|[\u00f6\u00f8])rmer
          | Strassnitzk[iy]|Takano|Todd|Vega|Wetherfield|Wrench ) (?:['\u2019]s)?""",
    re.VERBOSE,
)
# Words that stand next to formulae, and so mark their ends: `thus -[239] ...`, `... - eps where`.
_CONNECTIVE = re.compile(
    "and|or|but|so|is|as|if|for|with|when|where|then|thus|hence|also|that|get|have|gives|return",
    re.IGNORECASE,
)
# Calls that show or set off what they hold, and do not change it: `print(...)`, `\cite{...}`.
_WRAPPER = re.compile(
    r"""  \w* (?:print|write|disp|show|echo|puts|putstr|alert|format|assert) \w* | n?str|repr|round
        | \\ \w* (?:cite|ref|note|box|emph|caption|section|text|url|ensuremath|shove|item) \w*
    """,
    re.VERBOSE | re.IGNORECASE,
)
_WORD = re.compile(r"[^\W\d_]{2,}(?:['\u2019]s)?|[aAI]")  # as a sentence has them
_LATIN_OR_GREEK = re.compile(r"[\w\\]*[a-z\u0370-\u03ff]\w*", re.IGNORECASE)
_IDIOM = re.compile(
    r"""  (?<=\ \() (?i:[a-h]|[iv]|[ivx]{2,4}) \)\ (?![-+*/]\ )  # the label of a list: (b), (iv)
        | [A-Z]\.\ ?[A-Z] | [a-z]\.[a-z]\.                      # J. Smith, i.e.
        | (?<=[oO]n\ ) a\  | (?<=console\.) log                 # French, JavaScript
    """,
    re.VERBOSE,
)
_FARTHEST = 60  # tokens that are looked past, which keeps the time linear
_TYPE_LETTER = re.compile("[fdlmn]", re.IGNORECASE)  # 4f, 5L, 239n
_CODE = re.compile(  # a declaration, a library's name, or a literal such as 1.0f
    r"""  \b(?:float|double|decimal|const|constexpr|let|var|val|return)\ [^=]{1,40}=(?!=)
        | \breturn\b | (?i:\b\w+(?:\.|::)(?:atan|pi\b)) | \batan2?[fl]\( | \bM_PI | \d\.\d*[fFL]\b
        | \d\.0+[dDmM]\b
    """,
    re.VERBOSE,
)


class _Word:
    """A word, and what stands around it."""

    def __init__(self, statement: Sequence[Token], index: int) -> None:
        self.statement, self.index, self.text = statement, index, statement[index].text

    def at(self, offset: int) -> Token:
        return token_at(self.statement, self.index + offset)

    def is_plain(self, offset: int) -> bool:
        """Whether the token there could be a word of a sentence."""
        if (token := self.at(offset)).kind != "word" or not _WORD.fullmatch(token.text):
            return False
        return len(token.text) == 1 or not _SYMBOL.fullmatch(token.text)

    def is_in_phrase(self, side: int) -> bool:
        """Whether prose goes on to that side: `- a fine one`, `- Smith, 1950`."""
        beyond = 2 * side if self.at(side).text in (",", ".", "(") else side
        is_dated = re.fullmatch(YEAR, self.at(beyond).text)
        goes_on = self.is_plain(side) and not _CONNECTIVE.fullmatch(self.at(side).text)
        return self.is_plain(0) and bool(goes_on or is_dated)

    def neighbour(self, side: int) -> int:
        """Where the next token on that side is, past brackets around it and its own arguments."""
        depth = 0
        for offset in range(side, side * _FARTHEST, side):
            nesting = NESTING.get((token := self.at(offset)).kind, 0)
            if depth or (side == nesting == 1 and not token.spaced):
                depth += nesting
            elif nesting != -side:
                return offset
        return 0

    def is_idiom(self) -> bool:
        """Whether it only looks like mathematics, as one of `_IDIOM` does."""
        before = self.at(-2).text + " " * self.at(-1).spaced + self.at(-1).text
        before += " " * self.at(0).spaced
        after = text_of(self.statement[self.index : self.index + 4])
        return bool(_IDIOM.match(f" {before}{after} ", len(before) + 1))

    def is_symbol(self) -> bool:
        """The article in `a formula` is none."""
        return bool(_SYMBOL.fullmatch(self.text)) and not self.is_in_phrase(1)

    def is_operand(self, side: int) -> bool:
        """Whether an operator on that side joins it to something, as in `foo + ` or `(foo(2)) * `.

        Prose has its own dashes and strokes: `Machin-like`, `and/or`, `- a fine one`, `-- Smith`.
        """
        kind = self.at(offset := self.neighbour(side)).kind
        is_compound = self.is_plain(0) and self.is_plain(offset + side)
        if kind == "-":
            starts_compound = self.at(-side).kind == "-" and self.is_plain(-2 * side)
            is_long = self.at(offset + side).kind == "-"
            return not (is_compound or starts_compound or is_long or self.is_in_phrase(-side))
        return kind in OPERATORS and not (kind == "/" and is_compound)

    def is_function(self) -> bool:
        """`foo(2)`, but not `Smith(1950)`."""
        is_call = NESTING.get(self.at(1).kind) == 1 and not self.at(1).spaced
        is_dated = re.fullmatch(YEAR, self.at(2).text)
        return is_call and not (is_dated or _WRAPPER.fullmatch(self.text))

    def is_factor(self) -> bool:
        """Whether it stands as only a factor would: `2foo`, `2 foo [3]`, `B3 atan(1/2)`."""
        before, after = self.at(-1), self.at(1)
        if before.kind in ("number", ")", "]", "pi") and not self.at(0).spaced:
            return not self.text.startswith("\\")
        is_coefficient = (
            before.kind == "number"
            and self.at(-2).kind in ("end", "=", "+", "-", "times")
            and not re.fullmatch(YEAR, before.text)
        )
        if is_coefficient and self.text.islower():
            return after.kind in (*ANGLES, "[", "pi", "=")
        return after.kind in ANGLES and bool(re.search(r"[\d_]", self.text))

    def is_postfix(self) -> bool:
        """Of a mark after an unknown: `n!`, `x'`, and `|x| +`, whose bar ends no cell."""
        closes_bars = self.text == "|" and self.at(1).kind in (*OPERATORS, "-")
        return not self.at(0).spaced and (self.text in ("!", "'") or closes_bars)

    def is_unknown(self) -> bool:
        spend(28)
        if self.is_idiom():
            return False
        if _AUTHOR.fullmatch(self.text) or _CONNECTIVE.fullmatch(self.text):
            is_summand = self.at(1).kind == "+" and self.at(2).spaced  # unlike `Hutton +2[3]`
            return is_summand or self.at(-1).kind in ("times", "power", "+")
        is_spelt = _LATIN_OR_GREEK.fullmatch(self.text)  # other scripts may touch a formula
        if is_spelt and (self.is_symbol() or self.is_function() or self.is_factor()):
            return True
        return self.at(-1).kind == "=" or self.is_operand(-1) or self.is_operand(1)


def _without_type_letters(statement: Sequence[Token]) -> Sequence[Token]:
    """The n of `1/3n` is a variable, unless the text is plainly a program."""
    letters = {
        index
        for index, token in enumerate(statement[1:], 1)
        if statement[index - 1].kind == "number"
        and not token.spaced
        and _TYPE_LETTER.fullmatch(token.text)
    }
    if not (letters and _CODE.search(text_of(statement))):
        return statement
    return [token for index, token in enumerate(statement) if index not in letters]


def marked(statement: Sequence[Token]) -> list[Token]:
    """The same tokens, with the kind "unknown" for each word that is mathematics."""
    if all(token.kind != "word" for token in statement):
        return list(statement)
    statement, result = _without_type_letters(statement), [NOTHING]
    for index, token in enumerate(statement):
        if token.kind == "word":
            is_unknown = _Word(statement, index).is_unknown()
        else:
            is_unknown = result[-1].kind == "unknown" and _Word(statement, index).is_postfix()
        result.append(token.taken_as("unknown") if is_unknown else token)
    return result[1:]


def is_algebra(stream: Sequence[Token]) -> bool:
    """Whether it has an unknown and no prose or punctuation, as `5*theta` or `sqrt(2)`."""
    kinds = {token.kind for token in marked(stream) if token.text != ","}
    return "unknown" in kinds and not kinds & {"word", "mark"}
