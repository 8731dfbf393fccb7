"""From the sides of an equation to the identities that it claims."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from gmpy2 import lcm, mpq

from arccot.internal import LONGEST
from arccot_common.errors import excerpt
from comppi._identities import proof
from comppi._identities.identity import Identity, excess, nearest_quarters
from comppi._identities.reading import linear
from comppi._identities.reading.grammar import figures
from comppi._identities.reading.limits import MOST_TERMS, TOO_LARGE, TOO_MANY_TERMS, ReadError
from comppi._identities.reading.linear import ONE, PI, Linear
from comppi._identities.reading.sides import Equation, Side
from comppi._identities.reading.tokens import count_terms, text_of


class Claim(NamedTuple):
    line: int
    identity: Identity

    def on(self, line: int) -> "Claim":
        return Claim(line, self.identity)


Finding: TypeAlias = Claim | ReadError


def all_true(found: Sequence[Finding]) -> bool:
    return all(isinstance(each, Claim) and proof.is_true(each.identity) for each in found)


def doubted(found: Sequence[Finding], doubt: str) -> list[Finding]:
    """Chance cannot make a wrong reading true. But a false one may be our fault: no verdict."""
    return [
        ReadError(each.line, f"this is false as it was read, but {doubt}")
        if doubt and isinstance(each, Claim) and not proof.is_true(each.identity)
        else each
        for each in found
    ]


def _is_pi(value: Linear) -> bool:
    return value.keys() <= {PI, 1}


def _angles(value: Linear) -> dict[mpq, mpq]:
    """The same sum, with pi written as 4[1]."""
    angles = {x: c for x, c in value.items() if not isinstance(x, str)}
    if PI in value:
        angles[mpq(1)] = angles.get(1, 0) + 4 * value[PI]
    return angles


def _identity(left: Linear, right: Linear, line: int) -> Identity:
    """On the left [1] is pi/4; on the right it is a term, unless nothing else is pi."""
    right = _angles(right) if _is_pi(right) else right
    terms = Counter({x: c for x, c in right.items() if not isinstance(x, str)})
    terms.subtract({x: c for x, c in left.items() if not isinstance(x, str) and x != 1})
    quarters = 4 * (left.get(PI, 0) - right.get(PI, 0)) + left.get(1, 0)
    quarters = quarters or -terms.pop(1, 0)
    nonzero = {x: c for x, c in terms.items() if c}
    if len(nonzero) > MOST_TERMS:
        raise ReadError(line, TOO_MANY_TERMS)
    common = 1
    for coefficient in nonzero.values():
        if (common := lcm(common, coefficient.denominator)) >= TOO_LARGE:
            raise ReadError(line, f"the common denominator has over {LONGEST:,} digits")
    return Identity.of("", mpq(quarters), nonzero)


def _held(side: Side, *, tangent_is_one: bool) -> Claim:
    """A sum with no left side is held to the nearest multiple of pi/4 that it could be."""
    angles, line = _angles(side.value), side.line
    names_pi = any(token.kind in ("pi", "part", "degree") for token in side.stream)
    is_alone = count_terms(side.stream) == 1 and not names_pi and angles.keys() != {1}
    if is_alone and not tangent_is_one:
        raise ReadError(line, "expected an identity, found one arctangent alone")
    quarters = nearest_quarters(angles)
    if tangent_is_one:
        quarters = (quarters + 1) // 4 * 4 + 1
    identity = _identity({PI: mpq(quarters, 4)}, side.value, line)
    is_fractional = any(c.denominator > 1 for c in angles.values()) and not tangent_is_one
    if is_fractional and not (proof.is_true(identity) or proof.coprime_factors(identity.terms)):
        raise ReadError(line, "expected a left side, as this fraction of pi is not in quarters")
    return Claim(line, replace(identity, held_to=Fraction(quarters, 4)))


def _check_number(side: Side, neighbour: Side | None) -> None:
    """A side such as 3.14159 must be its neighbour's value, to within its last place."""
    text = figures(side.stream[0].text)
    if not (neighbour and linear.is_number(side.value) and "." in text):
        raise ReadError(side.line, "expected an arctangent, pi or a degree sign after every number")
    places = len(text.partition(".")[2])
    total = excess(_angles(neighbour.value), 0, 4 * places + 16)  # far finer than the last place
    if abs(mpq(total) - side.value[ONE]) * 10**places >= 1:
        message = f"expected the value of the side next to it, {total:.6f}, found {excerpt(text)}"
        raise ReadError(side.line, message)


def _exact_sides(equation: Equation) -> tuple[list[Side], list[ReadError]]:
    """The sides that are sums of angles, and why any others are neither that nor their value."""
    exact: list[Side] = []
    unread: list[ReadError] = []
    for side in equation.sides:
        if isinstance(side, ReadError):
            unread.append(side)
        elif not side.value.get(ONE):
            exact.append(side)
        else:
            try:
                _check_number(side, exact[-1] if exact else None)
            except ReadError as error:
                unread.append(error.about(text_of(side.stream)))
    return exact, unread


def _links(sides: list[Side]) -> list[Claim]:
    """In a chain, every side is held to one: the first that names only pi, or else the first."""
    left = next((side for side in sides if _is_pi(side.value)), sides[0])
    found: list[Claim] = []
    for right in (side for side in sides if side is not left):
        line = (right if found else sides[0]).line
        found.append(Claim(line, _identity(left.value, right.value, line)))
    return found


def claims(equation: Equation) -> list[Finding]:
    """What the sides that can be read say of each other, and why the rest cannot be."""
    sides, unread = _exact_sides(equation)
    if len(sides) == 1 and not unread:
        found = [_held(sides[0], tangent_is_one=equation.tangent_is_one)]
    else:
        # A link such as arctan(1) = pi/4 is true on its face, and needs no line of its own.
        links = _links(sides) if sides else []
        found = [claim for claim in links if not _is_trivial(claim.identity)]
        if not (found or unread):
            found = links[:1]
    if not found:  # one reason is enough
        raise ReadError(unread[0].line, unread[0].message)
    return [*doubted(found, equation.doubt), *unread]


def _is_trivial(identity: Identity) -> bool:
    return identity.terms == ({1: identity.quarters} if identity.quarters else {})
