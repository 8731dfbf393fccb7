"""What comes off whole lines: comments, front matter, rules, prompts and list numbers."""

import re
from collections.abc import Iterable, Iterator
from itertools import accumulate, compress, pairwise
from typing import NamedTuple

from comppi._identities.reading import markup, prose, unknowns
from comppi._identities.reading.limits import LONGEST_LINE, MOST_LINES, ReadError, spend
from comppi._identities.reading.tokens import tokens


class Line(NamedTuple):
    number: int
    text: str


_LONGEST_FACTOR = 200  # characters that are looked at, to tell a factor from a title
_NEAR = 3  # lines with a word, within which one may be a piece of an identity or its title
_COMMENT = re.compile(
    r"""  /\* ([^*]*) \*/ | \(\* ([^*]*) \*\)
        | (?! (?<=[a-z]) [#%] \S )                              # a slip inside a word
          (?: \#+
            | %+ (?! pi\b | [io]\d+\) | [.\d]{0,9}l?[fgsd]\b )  # not Maxima's names, nor a format
            | //+ (?<!://) (?! \ ?\d+\ ?[])] )                  # not a URL, nor Julia's 1//5
            | ^\s*+--\s
          ) (.*)
    """,
    re.VERBOSE | re.IGNORECASE,
)
_OPENER = re.compile(r"#|%|//|/\*|\(\*|--")  # ten times quicker to look for
_FURNITURE = re.compile(
    r"""  [-=_*~|+:,;\s"]{2,} | [,;] | sep=. | (?:```|~~~)[\w{}.+-]*  # rules and fences
        | \\(?:documentclass|usepackage).* | \(\d{1,3}\)[\s|]*        # an equation's number
        | \{[\d,\s]+\}                                                # its primes
        | \*+/                                                        # the end of a long comment
    """,
    re.VERBOSE | re.IGNORECASE,
)
_HEADING = re.compile(r"""(?:[^\w=]{0,4}|.{0,30}["']\ ?)(={2,6})([^=]+)\1[^\w=]{0,9}""")
_MARKERS = re.compile(
    r"""(?: \s*+ (?:
          (?:in|out)\ ?\[\d+\]\ ?(?::=|[:=]) | \(%[io]\d+\) | [\w():.]{0,30}>+(?=\s)  # prompts
        | \*+                                                         # bullets
        | (?:-\s)? \d{1,5} (?: \) | \.(?!\d|[de]\d|\s*+[*/[]|\s*+$) ) # list numbers
        | \d{1,6}\t (?=.{0,40}=)                                      # line numbers
        | \[\d{1,3}\] (?=\s++(?:[^\W\d]|\\frac)) (?=.{0,200}[=,.])  # reference numbers
    )){1,4}""",
    re.VERBOSE | re.IGNORECASE,
)
_COUNT = re.compile(r"\s*+(\d{1,6})\s")
_NUMBER_OR_FACTOR = re.compile(r"\s*+(\d{1,5})\.(?=\s*+a(?:rc)?(?:tan|cot))", re.IGNORECASE)
_PRIMES = re.compile(r"^\s*+\{[\d, ]++\}\s|\s\{[\d, ]++\}\s*+$")  # in J. Arndt's lists
_MACRO = re.compile(r"^\s*+define\s++(\w++)\s")
_INDEXED = re.compile(  # a name that is assigned to; f[2] might be a term, unless a string follows
    r"""(?<![^\s;]) (?!\w*(?:tan|cot)) [a-z_$@!?]\w{0,30}
        (?: (?:\.\d+)+ (?=\s*+:?=) | (?:[({[]\w+[])}])+ (?=\s*+:?=\s*+["']) )""",
    re.VERBOSE | re.IGNORECASE,
)
_FOOTNOTES = re.compile(r"(?<=[a-z)$][.,:])(?:\[\d{1,3}\])+")


def numbered(text: str) -> list[Line]:
    """The lines that are not blank, in plain characters."""
    if text.count("\n") >= MOST_LINES:
        raise ReadError(MOST_LINES + 1, f"a file may have at most {MOST_LINES:,} lines")
    lines = []
    for number, line in enumerate(text.split("\n"), 1):
        if len(line) > LONGEST_LINE:
            raise ReadError(number, f"a line may have at most {LONGEST_LINE:,} characters")
        if line.strip():
            lines.append(Line(number, markup.plain(line)))
    return lines


def _front_matter(lines: list[Line]) -> int:
    """How many lines YAML takes up, between two lines of dashes. Markdown's rules look the same,
    so only machin-like.org's two dashes may have a formula between them."""
    fences = [index for index, line in enumerate(lines) if line.text.rstrip() in ("--", "---")]
    if len(fences) < 2 or not all(prose.is_title(line.text) for line in lines[: fences[0]]):
        return 0
    start, end = fences[:2]
    is_yaml = re.match(r"[\w-]+:|--", lines[start + 1].text) and (
        lines[start].text.rstrip() == "--"
        or not any(prose.has_formula(line.text) for line in lines[start:end])
    )
    return end + 1 if is_yaml and lines[end + 1 :] else 0


def split_comments(lines: Iterable[Line]) -> tuple[list[Line], list[Line]]:
    """The lines that may hold identities, and the comments."""
    kept, comments = [], []
    for number, text in lines:
        code, *parts = _COMMENT.split(text) if _OPENER.search(text) else [text]
        if parts:  # each comment leaves its three groups, then the text after it
            code = " ".join([code, *parts[3::4]])
            del parts[3::4]
            comments.append(Line(number, " ".join(filter(None, parts))))
        if code.strip():
            kept.append(Line(number, code))
    end = _front_matter(kept)
    return list(_without_furniture(kept[end:])), sorted(kept[:end] + comments)


def _without_furniture(lines: list[Line]) -> Iterator[Line]:
    for number, text in lines:
        for row in markup.rows(text):
            spend(15)
            bare = row.strip().strip("$").strip()
            if heading := _HEADING.fullmatch(bare):
                yield Line(number, heading[2])
            elif bare and not _FURNITURE.fullmatch(bare):
                yield Line(number, row)


def near_identities(lines: list[Line]) -> list[Line]:
    """The lines near anything like an identity. The rest, as most of a book, is not weighed."""
    places = list(accumulate(bool(re.search(r"[^\W\d]", line.text)) for line in lines))
    hits = set(compress(places, (prose.is_like_identity(line.text) for line in lines)))
    near = {place + step for place in hits for step in range(-_NEAR, _NEAR + 1)}
    return list(compress(lines, (place in near for place in places)))


def _is_algebra(text: str) -> bool:
    return not prose.has_formula(text) and unknowns.is_algebra(tokens(text[:_LONGEST_FACTOR], 0))


def _is_product(above: str, text: str) -> bool:
    """Whether a star at the start of a line multiplies, as in `* theta`, and is no bullet."""
    star, _, rest = text.lstrip().partition(" ")
    if star != "*" or above.lstrip().startswith("*"):
        return False
    return _is_algebra(above.rpartition("=")[2]) or _is_algebra(rest)


def _without_markers(above: str, text: str, *, counted: bool) -> str:
    """A number that may be a coefficient stays, in the brackets that let it be read either way."""
    indent = text[: len(text) - len(text.lstrip())]
    if number := (_COUNT if counted else _NUMBER_OR_FACTOR).match(text):
        text = f"{indent}({number[1]}) {text[number.end() :]}"
    elif (marker := _MARKERS.match(text)) and not _is_product(above, text):
        text = indent + text[marker.end() :].strip().rstrip("*" if "*" in marker[0] else "")
    if "[" in text and "\\" not in text:
        text = _PRIMES.sub("", text)
    return _FOOTNOTES.sub("", _MACRO.sub(r"\1 = ", _INDEXED.sub("name", text)))


def without_markers(lines: list[Line]) -> Iterator[Line]:
    """The lines without their prompts, bullets, list numbers and footnote marks."""
    counts = [int(match[1]) for line in lines if (match := _COUNT.match(line.text))]
    counted = len(counts) > 1 and counts == list(range(1, len(counts) + 1))
    for above, (number, text) in pairwise([Line(0, ""), *lines]):
        yield Line(number, _without_markers(above.text, text, counted=counted))
