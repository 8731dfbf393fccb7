"""From the sides of an equation to the identities that it claims."""

from collections import Counter
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from gmpy2 import lcm, mpq

from arccot.internal import LONGEST
from arccot_common.errors import excerpt
from comppi._identities import proof
from comppi._identities.identity import Identity, excess, nearest_quarters
from comppi._identities.reading import linear
from comppi._identities.reading.grammar import Equation, Side
from comppi._identities.reading.limits import MOST_TERMS, TOO_LARGE, TOO_MANY_TERMS, ReadError
from comppi._identities.reading.linear import ONE, PI, Linear


class Claim(NamedTuple):
    line: int
    identity: Identity


def all_true(found: list[Claim]) -> bool:
    return all(proof.is_true(claim.identity) for claim in found)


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
    angles, line = _angles(side.value), side.first.line
    if len(angles) == 1 and 1 not in angles and not tangent_is_one:
        raise ReadError(line, "expected an identity, found one arctangent alone")
    quarters = nearest_quarters(angles)
    if tangent_is_one:
        quarters = (quarters + 1) // 4 * 4 + 1
    identity = _identity({PI: mpq(quarters, 4)}, side.value, line)
    is_fractional = any(c.denominator > 1 for c in angles.values()) and not tangent_is_one
    if is_fractional and not (proof.is_true(identity) or proof.coprime_factors(identity.terms)):
        raise ReadError(line, "expected a left side, as this fraction of pi is not in quarters")
    return Claim(line, replace(identity, held_to=Fraction(quarters, 4)))


def _check_decimal(decimal: Side, neighbour: Side) -> None:
    """A side such as 3.14159 must be its neighbour's value, to within its last place."""
    text, value = decimal.first.text, decimal.value[ONE]
    places = len(text.partition(".")[2])
    total = excess(_angles(neighbour.value), 0, 4 * places + 16)  # far finer than the last place
    if abs(mpq(total) - value) * 10**places >= 1:
        message = f"expected the value of the side next to it, {total:.6f}, found {excerpt(text)}"
        raise ReadError(decimal.first.line, message)


def _exact_sides(sides: list[Side]) -> list[Side]:
    exact: list[Side] = []
    for side in sides:
        if exact and linear.is_number(side.value) and side.value[ONE] and "." in side.first.text:
            _check_decimal(side, exact[-1])
        elif side.value.get(ONE):
            message = "expected an arctangent, pi or a degree sign after every number"
            raise ReadError(side.first.line, message)
        else:
            exact.append(side)
    return exact


def claims(equation: Equation) -> list[Claim]:
    """In a chain, every side is held to one: the first that names only pi, or else the first."""
    sides = _exact_sides(equation.sides)
    if len(sides) == 1:
        found = [_held(sides[0], tangent_is_one=equation.tangent_is_one)]
    else:
        left = next((side for side in sides if _is_pi(side.value)), sides[0])
        rights = [side for side in sides if side is not left]
        found = []
        for right in rights:
            line = (right if found else sides[0]).first.line
            found.append(Claim(line, _identity(left.value, right.value, line)))
        # A link such as arctan(1) = pi/4 is true on its face, and needs no line of its own.
        found = [claim for claim in found if not _is_trivial(claim.identity)] or found[:1]
    if equation.doubt and not all_true(found):
        raise ReadError(found[0].line, f"this is false as it was read, but {equation.doubt}")
    return found


def _is_trivial(identity: Identity) -> bool:
    return identity.terms == ({1: identity.quarters} if identity.quarters else {})
