"""An equation's sides. Each is read by itself, so one that cannot be costs the others nothing."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from comppi._identities.reading import linear
from comppi._identities.reading.grammar import Parser
from comppi._identities.reading.limits import ReadError
from comppi._identities.reading.linear import ONE, Linear
from comppi._identities.reading.tokens import (
    CLOSER,
    CLOSERS,
    LINKS,
    NOTHING,
    OPERATORS,
    Token,
    text_of,
)

_LONGEST_NAME = 50  # in a message


class Side(NamedTuple):
    value: Linear
    stream: Sequence[Token]

    @property
    def line(self) -> int:
        return self.stream[0].line


class Equation(NamedTuple):
    sides: Sequence[Side | ReadError]
    doubt: str = ""  # why it may have been meant otherwise; if it is false, that is the report
    tangent_is_one: bool = False  # said of the only side


def _blame_unknown(stream: Sequence[Token]) -> ReadError | None:
    """An unknown is the likeliest reason why a side cannot be read."""
    for token, following in pairwise([*stream, NOTHING]):
        if token.kind == "unknown":
            expected, found = "a number or a term", f"'{token.text[:_LONGEST_NAME]}'"
            if following.kind in CLOSER and not following.spaced:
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
        if token.kind in CLOSER:
            depth += 1
        elif token.kind in CLOSERS:
            depth -= 1
        elif token.kind in LINKS and not depth and before.kind not in (*OPERATORS, "-"):
            yield stream[start:index], token
            start = index + 1
    yield stream[start:], None


def equation(stream: Sequence[Token], following: str = "") -> Equation:
    """`following` is the text after the stream, for messages."""
    sides: list[Side | ReadError] = []
    doubt, line, rough = "", stream[0].line, ""
    for side, link in _split(stream):
        parser = Parser(side, Token("end", link.text if link else following, line, True))
        try:
            sides.append(Side(value := parser.side(), side))
            if rough and not linear.is_number(value):
                doubt = f"'{rough}' may mean an approximation"
        except ReadError as error:
            sides.append((_blame_unknown(side) or error).about(text_of(side)))
        except linear.NotLinearError as error:
            sides.append(ReadError(parser.line, str(error), text_of(side)))
        doubt = parser.doubt or doubt
        if link:
            line, rough = link.line, link.text if link.kind == "nearly" else rough
    if not any(isinstance(side, Side) and side.stream[0].kind == "tan" for side in sides):
        return Equation(sides, doubt)
    if [side.value if isinstance(side, Side) else None for side in sides[1:]] != [{ONE: 1}]:
        raise ReadError(line, "expected a tangent to be set equal to 1")
    return Equation(sides[:1], doubt, tangent_is_one=True)
