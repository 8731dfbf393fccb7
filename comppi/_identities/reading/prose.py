"""Whether text that the grammar will not see could be part of an identity, mistyped or not."""

import re

from comppi._identities.reading.limits import spend

_LONGEST_TITLE = 1000
YEAR = r"(?:1[6-9]|20)\d\d"
RULER = r"[-+=]{4,}"

_HARMLESS = re.compile(
    rf"""  https?://\S+ | \[\^\w{{1,9}}\] | :=\ ?by\b | =={{0,2}}>
        | \b\d\d?[/.]\d\d?[/.]\d{{4}}\b | \b\d{{4}}[-/]\d\d?[-/]\d\d?\b
        | (?<![(/\w[]){YEAR}(?=[])]|\W{{0,9}}$) | \({YEAR}\)
        | (?<=pi)\ ?/\ ?4\b | (?<=\u03c0)\ ?/\ ?4\b | \\[dt]?frac\ ?\{{?(?=\\pi)
        | (?<![-+\d])\[(?:[a-z]{{2}}|[a-z]\d{{4}})[\w\ .,-]*+\]         # a reference: [Leh38]
        | \([./#][a-z/][\w/.#-]*+\)                                  # a link: (/K000042)
        | ^\W{{0,3}}(?:mpf\W+)?(?:3\.14\d*|0?\.785\d*|0)\W*$        # what a session prints
    """,
    re.VERBOSE | re.IGNORECASE,
)
_ASSIGNMENT = re.compile(  # to any name but pi, and not to a sum or product
    r"""(?<![-+*/\d\\])(?<![-+*/\d]\ ) \b(?!pi\b)[a-z_][\w.]{0,40}\ ?:?=(?!=)""",
    re.VERBOSE | re.IGNORECASE,
)
_MATHEMATICS = re.compile(
    r"""= | \[\s?-?\d | \d\s?\] | \\[dtc]?frac | \\over\b         # an equation, a bracket, TeX
      | \d\.?\s?/\s?\d | (?:tan|cot|tg)\W{0,4}(?:\w/)?\d          # a fraction, a function's value
      | ^\W{0,9}(?:[-+]\s?\d+(?![\w\s]*[a-z]{2}\s)|\d+\W*+(?:a|tan|cot)\w*+\W*+\d)  # a first term
      | [-+]\s?\d{0,30}[\s*]{0,3}[a-z]{1,20}\(\d                  # a later one
    """,
    re.VERBOSE | re.IGNORECASE,
)
_ROW = re.compile(  # it ends in two numbers, or starts with one and goes on in cells
    r"""\d"?[\s,;]++"?-?\d++[\s,;"]*+$|^\W{0,3}\d[\w./+]*+"?[,;][^\s,;]*+[,;]"""
)
_TERM = re.compile(
    r"(?:tan|cot|tg|atn)(?!\ ?[a-z])[^\d=]{0,24}\d|\[\d[\d/]*+\]|\ba\(\d|\.atan\(\)", re.IGNORECASE
)

_LIKE_IDENTITY = re.compile(  # each branch starts with a fixed character, so searching is quick
    r"""  tan (?:[flq]|inv|recip)? (?![a-z]) | cot (?:g|an)? (?![a-z]) | tg (?![a-z]) | atn
        | pi (?<![a-z]pi) (?![a-z]) | \u03c0 | frac (?![a-z]) | \\over (?![a-z])
        | \( (?: \W? \d[\d.]*+ \ ?/\ ?\d | (?<=\ba\() [.\d] )   # arctna(1/5), and bc's a(.2)
        | \[ (?: (?<=[-+*\d]\[) | (?<=[-+*\d]\s\[) ) \W{0,3} \d  # 4[5] and - [239]
        | \[ (?<![a-z_]\[) \W{0,3} \d[^][]*+ \] [\s)]*+ [-+*/=]  # [5] -, but no footnote or x[0]
        | \n \W*+ \d[\d./]*+ (?: (?!:)\W++\d | \]\W*$ )          # a row of a table, or a term alone
    """,
    re.VERBOSE,
)


def _bare(text: str) -> str:
    spend(15 + len(text) / 2)
    return _HARMLESS.sub("", " ".join(text.split()))


def is_like_identity(line: str) -> bool:
    """Whether it has anything that could be a part of one, even of one that is misspelt."""
    return bool(_LIKE_IDENTITY.search(f"\n{line.lower()}"))


def is_remark(text: str) -> bool:
    """Whether text beside a formula has nothing that could be a term or a side of it."""
    return not _MATHEMATICS.search(_ASSIGNMENT.sub(" ", _bare(text)))


def is_title(text: str) -> bool:
    """Whether a line of its own is a remark, and could not be a row of a table either."""
    if len(text) > _LONGEST_TITLE:
        return not re.search(r"\d", text)
    text = re.sub(RULER, " ", text)
    bare = _bare(text)
    wordy = re.search(r"[^\W\d_]{2}|[^\W\d] ?=", bare) or not re.search(r"\d", bare)
    return bool(wordy) and is_remark(text) and not _ROW.search(bare)


def has_formula(text: str) -> bool:
    """Whether it has two terms, or a term and an equals sign."""
    return len(_TERM.findall(text)) + ("=" in text) >= 2


def is_equation(text: str) -> bool:
    return "=" in text and has_formula(text)


def hides_terms(comment: str) -> bool:
    """Whether a comment has a formula, or what may be the end of one."""
    return has_formula(comment) or bool(_TERM.search(re.sub(r"^[^-+]*", "", comment)))
