"""From the text of a file to its identities, and the parts of it that cannot be read."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextvars import copy_context
from dataclasses import replace
from itertools import chain, count, pairwise, takewhile

from comppi._identities.identity import Identity, Rest, Unread
from comppi._identities.reading import columns, limits, lines, prose
from comppi._identities.reading.claims import Finding, doubted
from comppi._identities.reading.grammar import separator_doubt
from comppi._identities.reading.limits import ReadError
from comppi._identities.reading.statements import Statement, statements

_EDGE = Statement(lines.Line(0, ""))  # what stands before the first, and after the last
_IN_PIECES = "the line next to it may be a part of it"
_UNFINISHED = "the program goes on to scale it or add to it"
_ARITHMETIC_METHOD = re.compile(  # .mul(4), .shiftLeft(2), .subtract(y)
    r"\.(?:(?:mul|div|shift)\w*|times|scale|sh[lr]|add|plus|sub|subtract|minus)_?\(", re.IGNORECASE
)
_FURTHER_STEP = re.compile(
    r"""  (?: [-+]= | \b(\w++)\ ?:?=\ ?\1\ ?[-+] ) [^=]{0,30}(?:tan|cot)  # x -= atan, x = x - atan
        | \bpi\ ?(?:[*/]|<<)=  # pi *= 4
        | \bpi\ ?:?=\ ?(?:[0-9.]++\ ?\*\ ?pi\b | pi\ ?[*<])  # pi = 2*pi, pi = pi << 2
        | (?<![)\]]\ =\ ) \b(?:4[.\w]{0,4}\ ?\*\ ?\$?pi | pi\ ?\*\ ?4) \b (?!\ ?[=*/])  # 4*pi
    """,
    re.VERBOSE | re.IGNORECASE,
)


def _is_assignment(statement: Statement) -> bool:
    return any(a.kind in ("pi", "word") and b.kind == "=" for a, b in pairwise(statement.stream))


def _may_complete(line: Statement, other: Statement) -> bool:
    """Whether it may be a mistyped line of its neighbour: the `12B[57]` of a .pi file."""
    if not line.found or not all(isinstance(each, ReadError) for each in line.found):
        return False
    return not other.has_equals or (not line.has_equals and line.terms > 0)


def _in_statements(content: list[lines.Line]) -> Iterator[Finding]:
    methods = {line.number for line in content if _ARITHMETIC_METHOD.search(line.text)}
    goes_on = methods or any(_FURTHER_STEP.search(line.text) for line in content)
    padded = chain([_EDGE], statements(content), [_EDGE])
    for (above, this), (_, below) in pairwise(pairwise(padded)):
        is_piece = _may_complete(above, this) or _may_complete(below, this)
        is_chained = (last := this.stream[-1].line) in methods or last + 1 in methods
        if is_piece or is_chained or (goes_on and _is_assignment(this)):
            yield from doubted(this.found, _IN_PIECES if is_piece else _UNFINISHED, this.stream)
        else:
            yield from this.found


def _in_table(content: list[lines.Line]) -> tuple[list[Finding], list[lines.Line]]:
    """The columns of a table at the start, and the lines after it, from the first equation on."""
    above = list(takewhile(lambda line: not prose.is_equation(line.text), content))
    if not (rows := columns.table(above)):
        return [], content
    rest = content[len(above) :]
    doubt = _IN_PIECES if rest else separator_doubt(" ".join(row.text for row in rows))
    try:
        return doubted(columns.read(rows), doubt), rest
    except ReadError as error:
        return [error], rest


def _placed(content: list[lines.Line], name: str) -> Iterator[Identity | Unread]:
    table, rest = _in_table(content)
    seen: Counter[int] = Counter()
    unread = count(1)
    for index, found in enumerate(chain(table, _in_statements(lines.near_identities(rest))), 1):
        place = f"{name}:{found.line}"
        if isinstance(found, ReadError):
            if next(unread) > limits.MOST_UNREAD:
                raise ReadError(found.line, limits.TOO_MANY_UNREAD)
            limits.spend(20 + len(found.text) / 20)  # many parts may quote one long statement
            yield Unread(place, found.message, found.text)
            continue
        seen[found.line] += 1
        if len(table) > 1 and index <= len(table):
            place += f" column {index}"
        elif seen[found.line] > 1:
            place += f" part {seen[found.line]}"
        yield replace(found.identity, name=place)


def _parts(text: str, name: str, warn: Callable[[str], None]) -> Iterator[Identity | Unread]:
    limits.WORK_LEFT.set(limits.ALLOWANCE + limits.RATE * len(text))
    kinds: set[type] = set()
    place = name
    try:
        comments = lines.numbered(text)
        for _ in range(2):
            content, comments = lines.split_comments(comments)
            for part in _placed(content, name):
                kinds.add(type(part))
                place = part.name
                yield part
            skipped = [comment.number for comment in comments if prose.hides_terms(comment.text)]
            if Identity in kinds or not skipped:
                break
    except limits.TooSlowError:
        yield Rest(place, limits.TOO_SLOW)
    except ReadError as error:  # a limit on the whole file
        yield Rest(f"{name}:{error.line}", error.message)
    else:
        if not kinds:
            yield Unread(name, "no identity found; expected one like [1] = 4[5] - [239]")
        for number in skipped:
            warn(f"{name}:{number}: the formula in this comment is not checked")


def parts(
    text: str, name: str, warn: Callable[[str], None] = lambda _: None
) -> Iterator[Identity | Unread]:
    """Each identity and each unread part, named after the file and the line on which it starts.

    Comments are read if nothing else has an identity. Otherwise `warn` hears of formulae in them.
    """
    found, context = _parts(text, name, warn), copy_context()  # for its own WORK_LEFT
    return iter(lambda: context.run(next, found, None), None)
