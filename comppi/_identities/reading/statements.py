"""Which lines belong together: an identity may wrap, and a leading dash may be a bullet."""

from collections.abc import Iterator
from functools import cached_property
from itertools import takewhile

from comppi._identities.reading import formulae, prose, unknowns
from comppi._identities.reading.claims import Claim, Finding, all_true
from comppi._identities.reading.limits import MOST_TOKENS
from comppi._identities.reading.lines import Line, without_markers
from comppi._identities.reading.tokens import (
    CALLS,
    CLOSER,
    CLOSERS,
    NOTHING,
    SIGNS,
    Token,
    count_terms,
    text_of,
    tokens,
)

_JOINTS = (*SIGNS, "=")
_OPERATORS = (*SIGNS, "times", "/")
_UNFINISHED = {*_OPERATORS, "=", "frac", *CLOSER}
_PUNCTUATION = ("mark", "symbol")


def _hold(found: list[Finding]) -> bool:
    """Whether these are true formulae for pi, and nothing else."""
    have_pi = all(isinstance(each, Claim) and each.identity.quarters for each in found)
    return bool(found) and have_pi and all_true(found)


class Statement:
    def __init__(self, line: Line) -> None:
        stream = tokens(line.text, line.number)
        edges = [
            i for i, t in enumerate(stream) if t.kind not in _PUNCTUATION or t.text == "\ufffd"
        ]
        self.stream = stream[edges[0] : edges[-1] + 1] if edges else []
        self.indent = len(line.text) - len(line.text.lstrip())
        self.has_equals = any(token.kind == "=" for token in self.stream)
        self.lines = 1

    @cached_property
    def found(self) -> list[Finding]:
        return formulae.read(self.stream)

    @cached_property
    def terms(self) -> int:
        return count_terms(self.stream)

    @cached_property
    def is_one_term(self) -> bool:
        """As each line of a .pi file is."""
        allowed = {"number", "times", "/", *SIGNS, *CALLS, *CLOSER, *CLOSERS}
        kinds = [token.kind for token in self.stream]
        if kinds.count("[") > 1 or kinds[-1] not in CLOSERS:
            return False
        return set(kinds) <= allowed and self.terms == 1

    @property
    def has_bullet(self) -> bool:
        return self.stream[0].kind == "-" and self.stream[1].spaced

    @property
    def last_side(self) -> list[Token]:
        return list(takewhile(lambda token: token.kind != "=", reversed(self.stream)))[::-1]

    def join(self, line: "Statement") -> None:
        self.is_one_term = _are_listed(self, line)
        if self.is_one_term and (first := line.stream[0]).kind not in SIGNS:
            line.stream.insert(0, Token("+", "+", first.line, True))
        self.terms += line.terms
        if self.stream[-1].kind == line.stream[0].kind in _JOINTS:
            self.stream.pop()  # a sign repeated on both sides of the break
        self.stream += line.stream
        self.has_equals |= line.has_equals
        self.lines += 1
        vars(self).pop("found", None)
        if len(self.stream) > MOST_TOKENS:  # its end still tells which lines belong to it
            self.stream[MOST_TOKENS:-1] = [self.stream[-1].taken_as("overlong")]


def _algebra_continues(above: Statement, line: Statement) -> bool:
    """Whether a sign at the start of a line joins a formula and a line with no term: `+ theta`.

    A title may stand above `+2[3]`, and a remark may follow a bullet. There the sign does not
    make an operand of a word, which must be mathematics by itself.
    """
    sign, *rest = line.stream
    if above.terms:
        if all(token.kind != "word" for token in rest):  # - pi/4
            return True
        is_indented = line.indent > above.indent and not above.has_bullet
        return unknowns.is_algebra(rest if line.has_bullet and not is_indented else line.stream)
    is_binary = sign.kind == "+" and any(token.spaced for token in rest[:1])
    side = [*above.last_side, sign] if is_binary else above.last_side
    return line.terms > 0 and unknowns.is_algebra(side)


def _sign_continues(above: Statement, line: Statement) -> bool:
    """A line that starts with a sign is a new identity only if it or the one above is whole.

    `above` is proved here at most once after its first line, which keeps the time linear.
    """
    if not above.terms or (not line.terms and prose.is_remark(text_of(line.stream[1:]))):
        return _algebra_continues(above, line)
    if line.has_equals:  # `- [239] = pi/4` ends a sum, but `- pi/4 = [2] + [3]` is a list's item
        return not (above.has_equals or _hold(line.found) or _hold(above.found))
    if line.terms < 2:  # `- [239]` can be nothing by itself
        return True
    indented = line.indent > above.indent and above.has_equals
    if _hold(line.found):  # `+ [2] + [3]` stands alone, unless indented or `pi/2 = ...` needs it
        if above.lines == 1 and above.has_equals and not _hold(above.found):
            return indented or _hold(formulae.read(above.stream + line.stream))
        return indented and not above.has_bullet
    if above.lines > 1 or line.indent > above.indent:  # it has wrapped before, or is set in
        return True
    if above.has_bullet and line.has_bullet:  # two false items of a list stay two
        return _hold(formulae.read(above.stream + line.stream))
    return above.has_equals or not _hold(above.found)


def _ends_title(above: Statement) -> bool:
    """Whether the operator at its end is only punctuation: `In C++`, `Two formulae -`."""
    if above.terms or above.stream[-1].kind not in _OPERATORS:
        return False
    *_, before, last = [NOTHING, *unknowns.marked(above.stream[-5:])]
    return before.kind in ("word", last.kind)


def _continues(above: Statement, line: Statement) -> bool:
    first, last = line.stream[0].kind, above.stream[-1].kind
    if first == "=":
        return above.stream[0].kind != "="  # else both are a spreadsheet's formulae
    if last in _UNFINISHED:  # `4[5] -`; but two equations are two, whatever ends the first
        return not _ends_title(above) and not (above.has_equals and line.has_equals and last != "=")
    if first in ("times", "/", "power"):  # as in `/ k`, but not `/usr/bin`
        return any(token.spaced or token.kind != "word" for token in line.stream[1:2])
    if not line.has_equals and (last in CALLS or (last == "number" and first in CALLS)):
        # Only the end of a row of TeX may fall inside a term.
        return line.stream[0].line == above.stream[-1].line
    return first in CLOSERS or (first in SIGNS and _sign_continues(above, line))


def _are_listed(above: Statement, line: Statement) -> bool:
    """Whether both are terms of a .pi file, which need no sign. One may be unknown: `2*theta`."""
    if above.is_one_term == line.is_one_term:
        return above.is_one_term
    other = line if above.is_one_term else above
    return not (other.terms or other.has_equals) and unknowns.is_algebra(other.stream)


def statements(lines: list[Line]) -> Iterator[Statement]:
    """Each statement, with the lines that it wraps onto."""
    filled = (line for line in map(Statement, without_markers(lines)) if line.stream)
    if not (above := next(filled, None)):
        return
    for line in filled:
        if _are_listed(above, line) or _continues(above, line):
            above.join(line)
        else:
            yield above
            above = line
    yield above
