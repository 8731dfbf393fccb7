"""The column form, typed or saved from a spreadsheet.

The first row has each identity's coefficient of [1]; the others a cotangent and its coefficients.
"""

import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import dropwhile, islice
from typing import TypeAlias

from gmpy2 import mpq

from arccot_common.errors import excerpt
from arccot_common.units import plural
from comppi._identities.reading import linear, prose, unknowns
from comppi._identities.reading.claims import Finding, all_true, equated, held
from comppi._identities.reading.grammar import Parser
from comppi._identities.reading.limits import ReadError, spend
from comppi._identities.reading.linear import ONE, PI, Linear
from comppi._identities.reading.lines import Line
from comppi._identities.reading.tokens import tokens

_LONGEST_ROW, _MOST_ROWS = 20_000, 10_000
_NUMBER = r"[-+]?\s*+[0-9][0-9.,' ]*+(?:/\s*+[0-9]+)?"
_COTANGENT = rf"{_NUMBER}|\[\s*+{_NUMBER}\s*+\]"
_QUARTERS = {"[1]": 1, "1": 1, "pi/4": 1, "arctan(1)": 1, "atan(1)": 1, "pi": 4}  # by row label
_Term: TypeAlias = tuple[int, Linear, list[str]]  # its line, its angle and its coefficients


def _is_remark(cell: str) -> bool:
    """It has a word, and is not mathematics such as `+ theta`. A dash may set it off."""
    if not (re.search(r"[^\W\d_]{2}", cell) and prose.is_remark(cell)):
        return False
    return not unknowns.is_algebra(tokens(cell[:_LONGEST_ROW].removeprefix("- "), 0))


def _cells(line: str) -> list[str]:
    """A row's cells, from the first that is filled to the last before a remark. Spaces alone
    cannot make an empty one."""
    spend(30 + len(line))
    line = re.sub(" +", " ", line).rstrip(" .")
    numbers = re.split(r"(?<=\d)\W{1,4}[^\W\d_]{2}", line, maxsplit=1)[0]
    if mark := next((mark for mark in ";|&" if mark in numbers), ""):
        cells = line.split(mark)
    elif "," in numbers and not re.search(r"[\d\]]\s+[-+]?\d", numbers):  # else they mark thousands
        cells = re.findall(r'(?:^|,) ?("[^"]*"|\[[^][]*\]|[^,]*) ?(?=,|$)', line)
    elif " " not in numbers and re.search(r"\t\t|\t$", line.lstrip()):
        cells = line.split("\t")
    else:
        cells = re.findall(r"\[[^][]*\]|(?:[-+] ?)?\S+", line)
    cells = list(dropwhile(lambda cell: not cell, (cell.strip(' \t"$') for cell in cells)))
    first = next((i for i, cell in enumerate(cells) if re.fullmatch(_NUMBER, cell)), len(cells))
    return cells[: next((i for i in range(first, len(cells)) if _is_remark(cells[i])), None)]


def _filled(line: str) -> list[str]:
    return [cell for cell in _cells(line[:_LONGEST_ROW]) if cell]


def _are_numbers(cells: list[str]) -> bool:
    """Those with exponents too, so that they are refused for the right reason."""
    return bool(cells) and all(re.fullmatch(rf"{_NUMBER}(?:[eE]\+?\d+)?", cell) for cell in cells)


def _has_cotangent(line: Line) -> bool:
    cells = _filled(line.text) if re.search(r"\d", line.text) else []
    return any(re.fullmatch(_COTANGENT, cell) for cell in cells[:1])


def _is_title(line: Line) -> bool:
    """A row whose cotangent is mistyped, or is pi, still has its coefficients."""
    if not re.search(r"[\d=\\]", line.text):  # most lines of a book
        return True
    if not prose.is_title(line.text):
        return False
    label, *rest = _filled(line.text) or [""]
    if not _are_numbers(rest):
        return True
    return len(rest) == 1 and _quarters(label) is None and _is_remark(label)


def table(lines: Sequence[Line]) -> list[Line]:
    """The rows, if the first is bare numbers, or the second a cotangent and then bare numbers."""
    start = next((index for index, line in enumerate(lines) if not _is_title(line)), len(lines))
    if len(lines) < start + 2:
        return []
    heading, row = (_filled(line.text) for line in lines[start : start + 2])
    if _are_numbers(heading):
        if prose.has_formula(lines[start].text + lines[start + 1].text):
            return []
    elif not (_are_numbers(row[1:]) and (_are_numbers(row) or _has_cotangent(lines[start + 1]))):
        return []
    rows = (line for line in lines[start:] if _has_cotangent(line) or not _is_title(line))
    return list(islice(rows, _MOST_ROWS + 1))


def _number(cell: str, line: int, role: str) -> mpq:
    if re.fullmatch(r"-?[0-9]{1,99}", cell):  # the usual cell needs no grammar
        return mpq(int(cell))
    if not re.fullmatch(_NUMBER, cell):
        hint = " (a spreadsheet may have rounded it)" if re.search(r"\d[eE]\+?\d", cell) else ""
        raise ReadError(line, f"expected {role}, found {excerpt(cell)}{hint}")
    cell = re.sub(r",(\d\d?)$", r".\1", cell)  # a decimal comma
    try:
        return Parser(tokens(cell, line), line).side()[ONE]
    except ReadError as error:
        raise error.about(cell, line) from None


def _quarters(label: str) -> int | None:
    return _QUARTERS.get(re.sub(r"[\s\\]|[.,]0+\b", "", label).lower().replace("\u03c0", "pi"))


def _lefts(heading: Line, width: int) -> list[mpq] | None:
    """The coefficients of [1], which a label may precede; None if this is a row like the others."""
    (label, *cells), quarters = _filled(heading.text), 1
    if not re.fullmatch(_COTANGENT, label) and cells:
        quarters = _quarters(label) or 1
        if _quarters(label) is None and re.search(r"\d", label):
            cells.insert(0, label)
    elif (label.startswith("[") and _quarters(label)) or len(cells) + 1 == width > 1:
        if _quarters(label) is None:
            return None
    else:
        cells.insert(0, label)
    return [quarters * _number(cell, heading.number, "a coefficient of [1]") for cell in cells]


def _terms(rows: Sequence[Line], count: int, *, cotangent_last: bool = False) -> list[_Term]:
    terms = []
    for number, line in rows:
        cells = _cells(line)
        if len(cells) <= count or any(cells[count + 1 :]):
            cells = _filled(line)  # tabs that only line the columns up
        if len(cells) <= count or any(cells[count + 1 :]):
            wanted = f"a cotangent and {plural(count, 'coefficient')}"
            raise ReadError(number, f"expected {wanted}, found {excerpt(line.strip())}")
        label, *cells = cells[count::-1] if cotangent_last else cells[: count + 1]
        bare = label[1:-1].strip() if label.startswith("[") and label.endswith("]") else label
        if not (cotangent := _number(bare, number, "a cotangent such as [239]")):
            raise ReadError(number, "expected a number other than 0 as a cotangent")
        terms.append((number, linear.arccot({ONE: cotangent}), cells))
    return terms


def _column(terms: Sequence[_Term], index: int, line: int, left: Linear | None = None) -> Finding:
    """One column's identity. A cell that cannot be read costs no other column its verdict."""
    spend(4 * len(terms))
    total: Linear = {}
    try:
        for number, angle, cells in terms:
            if coefficient := _number(cells[index] or "0", number, "a coefficient"):
                linear.add(total, linear.times({ONE: coefficient}, angle))
        if not total:
            raise ReadError(line, "expected a coefficient other than 0 in every column")
        return equated(left, total, line) if left else held(total, line)
    except ReadError as error:
        return error.about("", number)


def read(rows: Sequence[Line]) -> list[Finding]:
    """The identity in each column."""
    for number, text in rows:
        if len(text) > _LONGEST_ROW:
            raise ReadError(number, f"a row may have at most {_LONGEST_ROW:,} characters")
    line = rows[0].number
    if len(rows) > _MOST_ROWS:
        raise ReadError(line, f"a table may have at most {_MOST_ROWS:,} rows")
    if len(rows) < 2:
        raise ReadError(line, f"expected an identity, found {excerpt(rows[0].text.strip())}")
    width = len(_filled(rows[1].text))
    if lefts := _lefts(rows[0], width):
        terms = _terms(rows[1:], len(lefts))
        return [_column(terms, index, line, {PI: k / 4}) for index, k in enumerate(lefts)]
    # Without that row only the truth can tell a whole table from part of one, or what is where.
    for last in (False, True) if width == 2 else (False,):
        with suppress(ReadError):
            terms = _terms(rows, width - 1, cotangent_last=last)
            found = [_column(terms, index, line) for index in range(width - 1)]
            if found and all_true(found):
                return found
    raise ReadError(line, "expected a row with the coefficients of [1] above this one")
