"""From the lines of a file to identities: which lines are titles, columns, or belong together."""

import csv
import math
import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import TypeAlias

from arccot._cotangent import LONGEST
from common.errors import InputError, excerpt
from comppi import _grammar
from comppi._grammar import ONE, PI, Linear, SyntaxProblem, Token
from comppi._identity import ROUGH_BITS, Identity, excess

LONGEST_LINE = 4_000_000

Line: TypeAlias = tuple[int, str]

_DATE = re.compile(r"\b\d\d?[/.]\d\d?[/.]\d{4}\b|\b\d{4}[-/]\d\d?[-/]\d\d?\b|pi?\s*/\s*4|\u03c0/4")
_MATHEMATICS = re.compile(
    r"""= | \[\s*-?\d | \d\s*\] | \d\s*/\s*\d | \\[dtc]?frac | ^\W*[-+]\s*\d
      | (?:tan|cot|tg)\W{0,4}\d | ^\W*\d+\W*(?:a|tan|cot)\w*\W*\d | \d[\s,;]+-?\d+[\s,;]+-?\d""",
    re.VERBOSE,
)
_DECORATION = re.compile(r"[-=_*~|+:,;\s\"`]*|sep=.|```\w*|\\documentclass.*|\\usepackage.*")
_CELL = re.compile(r"[-+]?\s*\d[\d.,' ]*(?:/\s*\d+)?")


def identities(text: str, name: str) -> Iterator[Identity]:
    """Each identity in a text, named after the file and the line on which it starts."""
    try:
        lines, has_front_matter = _content(text)
        if not lines:
            raise InputError(f"{name}: no identity found; expected one like [1] = 4[5] - [239]")
        if _is_heading_row(lines[0][1]) and lines[1:] and not has_front_matter:
            yield from _columns(lines, name)
        else:
            for statement in _statements(lines, has_front_matter):
                line = statement[0][2]
                yield _identity(f"{name}:{line}", line, _grammar.equation(statement))
    except SyntaxProblem as problem:
        raise InputError(f"{name}:{problem.line}: {problem.message}") from None


def _is_prose(text: str) -> bool:
    """Whether it has words, and nothing that could be a term, a mistyped one, or a row of them."""
    text = _DATE.sub("", text)
    return bool(re.search(r"[^\W\d_]{2}|^\W*[^\W\d_]\D*$", text)) and not _MATHEMATICS.search(text)


def _content(text: str) -> tuple[list[Line], bool]:
    """The numbered lines without comments, front matter and titles; and if it had front matter."""
    lines = []
    for number, line in enumerate(text.split("\n"), 1):
        if len(line) > LONGEST_LINE:
            raise SyntaxProblem(number, f"a line may have at most {LONGEST_LINE:,} characters")
        if (line := re.split(r"[#%]", _grammar.plain(line), maxsplit=1)[0]).strip():
            lines.append((number, line))

    fences = [i for i, (_, line) in enumerate(lines) if line.rstrip() in ("--", "---")][:2]
    has_front_matter = len(fences) == 2 and all(_is_prose(t) for _, t in lines[: fences[0]])
    if (
        has_front_matter := has_front_matter
        and fences[1] + 1 < len(lines)
        and (fences[1] == fences[0] + 1 or bool(re.match(r"\s*[\w-]+:", lines[fences[0] + 1][1])))
    ):
        lines = lines[fences[1] + 1 :]

    lines = [
        line
        for line in lines
        if not _DECORATION.fullmatch(line[1].strip()) or line[1].strip() in "+-="
    ]
    kept: list[Line] = []
    for (number, line), (_, below) in zip(lines, [*lines[1:], (0, "")], strict=False):
        if _is_prose(line) and (not kept or ("=" in below and "=" in kept[-1][1])):
            continue
        label, colon, rest = line.partition(":")
        kept.append((number, rest if colon and _is_prose(label) else line))
    return kept, has_front_matter


def _cells(line: str) -> list[str]:
    """A row's cells. Only a delimiter other than spaces can make an empty one."""
    delimiter = next((mark for mark in ";|" if mark in line), "")
    if (
        not delimiter
        and "," in line
        and not re.search(r"\d,\d{3}\]", line.replace('"', "").split()[0])
    ):
        delimiter = (
            "\t" if "\t" in line.strip() and '","' not in line and ",\t" not in line else ","
        )
    if delimiter:
        return [
            cell.strip()
            for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        ]
    return re.findall(r"\[[^\]]*\]|(?:[-+]\s*)?[^\s\"]+", line)


def _is_heading_row(line: str) -> bool:
    cells = [cell for cell in _cells(line[:10_000]) if cell]
    numbers = cells[1:] if cells[:1] == ["[1]"] else cells
    return bool(numbers) and all(_CELL.fullmatch(cell) for cell in numbers)


def _cell(text: str, line: int, role: str) -> Fraction:
    if not _CELL.fullmatch(text):
        hint = " (a spreadsheet has rounded it)" if re.search(r"\de\+?\d", text) else ""
        raise SyntaxProblem(line, f"expected {role}, found {excerpt(text)}{hint}")
    text = re.sub(r",(\d\d?)$", r".\1", text)  # a decimal comma
    return _grammar.equation(_grammar.tokens(text, line))[0][ONE]


def _columns(lines: Sequence[Line], name: str) -> Iterator[Identity]:
    """First the coefficient of [1] in each identity; then a cotangent and its coefficients a row."""
    (top, heading), *rows = [(number, line.rstrip(" .")) for number, line in lines]
    if len(rows) > _grammar.MOST_TERMS:
        raise SyntaxProblem(top, f"an identity may have at most {_grammar.MOST_TERMS:,} terms")
    lefts = [_cell(c, top, "a coefficient of [1]") for c in _cells(heading) if c and c != "[1]"]
    columns: list[list[Token]] = [[] for _ in lefts]
    for number, line in rows:
        if len(line) > 100_000:
            raise SyntaxProblem(number, f"a number may have at most {LONGEST:,} digits")
        cells = _cells(line)
        cells = cells[next((i for i, cell in enumerate(cells) if cell), 0) :]
        if len(cells) <= len(lefts) or any(cells[len(lefts) + 1 :]):
            wanted = f"a cotangent and {len(lefts)} coefficient{'s' * (len(lefts) > 1)}"
            raise SyntaxProblem(number, f"expected {wanted}, found {excerpt(line.strip())}")
        bare = re.sub(r"^\[\s*(.*?)\s*\]$", r"\1", cells[0])
        cotangent = _cell(bare, number, "a cotangent such as [239]")
        for column, cell in zip(columns, cells[1:], strict=False):
            coefficient = _cell(cell or "0", number, "a coefficient")
            column += _grammar.tokens(f"+ {coefficient}[{cotangent}]", number)
    for index, (left, column) in enumerate(zip(lefts, columns, strict=True), 1):
        place = f"{name}:{top}" + (f" column {index}" if lefts[1:] else "")
        yield _identity(place, top, [{Fraction(1): left}, *_grammar.equation(column)])


def _line_tokens(number: int, line: str) -> list[Token]:
    line = line.strip().rstrip(" \t,;").strip('"')  # as a spreadsheet saves one cell
    stream = _grammar.tokens(line, number)
    while stream and stream[-1][0] in (".", ",", ";", "!", "`"):
        stream.pop()
    return stream[1:] if stream and stream[0][0] == "`" else stream


def _statements(lines: Sequence[Line], has_front_matter: bool) -> Iterator[list[Token]]:
    """The tokens of each identity, joining the lines that it wraps onto."""
    streams = (stream for line in lines if (stream := _line_tokens(*line)))
    one_term_a_line = has_front_matter or all(
        re.fullmatch(r"\s*[-+]?[\d/ *]*\[[\d/ ]*\][\s.,;]*", line) for _, line in lines
    )
    statement: list[Token] = []
    for stream in streams:
        if statement and not _continues(statement, stream):
            if one_term_a_line and not _has_equals(stream):
                stream.insert(0, ("+", "+", stream[0][2]))
            else:
                yield statement
                statement = []
        if statement and statement[-1][0] == stream[0][0] != "number":
            statement.pop()  # a sign repeated on both sides of the break
        statement += stream
        if len(statement) > 30 * _grammar.MOST_TERMS:
            limit = f"an identity may have at most {_grammar.MOST_TERMS:,} terms"
            raise SyntaxProblem(stream[0][2], limit)
    if statement:
        yield statement


def _has_equals(stream: list[Token]) -> bool:
    return any(kind == "=" for kind, _, _ in stream)


def _continues(statement: list[Token], stream: list[Token]) -> bool:
    if stream[0][0] == "=":
        return True
    if _has_equals(stream):
        return False
    if statement[-1][0] in ("+", "-", "="):
        return True
    if stream[0][0] not in ("+", "-"):
        return False
    # Lists without left sides have lines that start with a sign; but those come to pi alone.
    try:
        terms = _terms(_grammar.equation(stream)[0])
    except SyntaxProblem:
        return True
    return len(terms) < 2 or _nearest_left_side(terms)[0] > 1e-6


def _terms(side: Linear) -> dict[Fraction, Fraction]:
    return {x: c for x, c in side.items() if isinstance(x, Fraction) and c}


def _nearest_left_side(
    terms: dict[Fraction, Fraction], pi: Fraction = Fraction(0)
) -> tuple[float, int]:
    """How far the sum is from pi or pi/4, whichever is nearer, and the quarters in that one."""
    total = float(excess(terms, 0, ROUGH_BITS) + math.pi * pi)
    return min((abs(total - quarters * math.pi / 4), quarters) for quarters in (1, 4))


def _identity(name: str, line: int, sides: list[Linear]) -> Identity:
    if any(side.get(ONE) for side in sides):
        raise SyntaxProblem(line, "expected a cotangent in brackets after every coefficient")
    if len(sides) == 1:
        quarters = _nearest_left_side(_terms(sides[0]), sides[0].get(PI, Fraction(0)))[1]
        sides.insert(0, {PI: Fraction(quarters, 4)})
    # The side that names only pi or [1] is the left, wherever it stands; there [1] is pi/4.
    left, right = sorted(sides, key=lambda side: not side.keys() <= {PI, Fraction(1)})
    multiple = 4 * (left.pop(PI, Fraction(0)) - right.get(PI, 0)) + left.pop(Fraction(1), 0)
    for x, coefficient in left.items():
        right[x] = right.get(x, 0) - coefficient
    if not multiple:
        multiple = -right.pop(Fraction(1), Fraction(0))
    terms = _terms(right)
    if not (multiple and terms):
        raise SyntaxProblem(line, "expected pi or [1] on one side and arctangents on the other")
    common = 1
    for coefficient in terms.values():
        if (common := math.lcm(common, coefficient.denominator)) >= 10**LONGEST:
            raise SyntaxProblem(line, f"the common denominator has over {LONGEST:,} digits")
    return Identity.of(name, multiple, terms)
