"""An equation's sides. Each is read by itself, so one that cannot be costs the others nothing."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from gmpy2 import mpq

from arccot_common.errors import excerpt
from comppi._identities.identity import excess
from comppi._identities.reading import linear
from comppi._identities.reading.grammar import Parser, figures
from comppi._identities.reading.limits import ReadError, spend
from comppi._identities.reading.linear import ONE, Linear
from comppi._identities.reading.tokens import NESTING, NOTHING, OPERATORS, Token, text_of

_LONGEST_NAME = 50  # in a message


class Side(NamedTuple):
    value: Linear
    stream: Sequence[Token]

    @property
    def line(self) -> int:
        return self.stream[0].line


def _blame_unknown(stream: Sequence[Token]) -> ReadError | None:
    """An unknown is the likeliest reason why a side cannot be read."""
    for token, following in pairwise([*stream, NOTHING]):
        if token.kind == "unknown":
            expected, found = "a number or a term", f"'{token.text[:_LONGEST_NAME]}'"
            if NESTING.get(following.kind) == 1 and not following.spaced:
                expected = "arctan or arccot"
            elif token.text[0].isalpha():
                found += ", a variable"
            return ReadError(token.line, f"expected {expected}, found {found}")
    return None


def _split(stream: Sequence[Token]) -> Iterator[tuple[Sequence[Token], Token | None]]:
    """The sides of an equation, each with the link after it.

    An equals sign in brackets or after an operator is a slip, and parts nothing.
    """
    start = depth = 0
    for index, (before, token) in enumerate(pairwise([NOTHING, *stream])):
        depth += NESTING.get(token.kind, 0)
        if token.kind in ("=", "nearly") and not depth and before.kind not in (*OPERATORS, "-"):
            yield stream[start:index], token
            start = index + 1
    yield stream[start:], None


def _check_number(side: Side, exact: list[Side]) -> None:
    """A side such as 3.14159 must be the last exact side's value, to within its last place."""
    text = figures(side.stream[0].text)
    if not (exact and linear.is_number(side.value) and "." in text):
        raise ReadError(side.line, "expected an arctangent, pi or a degree sign after every number")
    angles, places = linear.angles(exact[-1].value), len(text.partition(".")[2])
    spend(sum(50 + places + c.numerator.bit_length() / 3 for c in angles.values()))
    total = excess(angles, 0, 4 * places + 16)  # far finer than the last place
    if abs(mpq(total) - side.value[ONE]) * 10**places >= 1:
        message = f"expected the value of the side next to it, {total:.6f}, found {excerpt(text)}"
        raise ReadError(side.line, message)


def equation(stream: Sequence[Token], following: str) -> tuple[list[Side], list[ReadError], str]:
    """The exact sides; why others are neither that nor its value; and why it may have been meant
    otherwise. `following` is the text after the stream, for messages."""
    exact: list[Side] = []
    unread: list[ReadError] = []
    doubt, line, rough = "", stream[0].line, ""
    for part, link in _split(stream):
        parser = Parser(part, line, link.text if link else following)
        try:
            side = Side(parser.side(), part)
            if rough and not linear.is_number(side.value):
                doubt = f"'{rough}' may mean an approximation"
            if side.value.get(ONE) and not (exact and exact[0].stream[0].kind == "tan"):
                _check_number(side, exact)
            else:
                exact.append(side)
        except ReadError as error:
            unread.append((_blame_unknown(part) or error).about(text_of(part), parser.line))
        doubt = parser.doubt or doubt
        if link:
            line, rough = link.line, link.text if link.kind == "nearly" else rough
    return exact, unread, doubt
