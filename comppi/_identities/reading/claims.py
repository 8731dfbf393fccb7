"""From the sides of an equation to the identities that it claims."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from gmpy2 import lcm, mpq

from arccot.internal import LONGEST
from comppi._identities import proof
from comppi._identities.identity import Identity, nearest_quarters
from comppi._identities.reading import limits, linear, sides
from comppi._identities.reading.limits import ReadError, spend
from comppi._identities.reading.linear import ONE, PI, Linear
from comppi._identities.reading.sides import Side
from comppi._identities.reading.tokens import Token, count_terms, text_of


class Claim(NamedTuple):
    line: int
    identity: Identity


Finding: TypeAlias = Claim | ReadError


def all_true(found: Sequence[Finding]) -> bool:
    return all(isinstance(each, Claim) and proof.is_true(each.identity) for each in found)


def doubted(found: Sequence[Finding], doubt: str, stream: Sequence[Token] = ()) -> list[Finding]:
    """Chance cannot make a wrong reading true. But a false one may be our fault: no verdict.

    Whatever has no verdict quotes the `stream`, unless it has a text of its own.
    """
    checked = [
        ReadError(each.line, f"this is false as it was read, but {doubt}")
        if doubt and isinstance(each, Claim) and not proof.is_true(each.identity)
        else each
        for each in found
    ]
    text = text_of(stream) if any(isinstance(each, ReadError) for each in checked) else ""
    return [each.about(text) if isinstance(each, ReadError) else each for each in checked]


def _is_pi(value: Linear) -> bool:
    return value.keys() <= {PI, 1}


def _proof_steps(identity: Identity) -> float:
    """For the gcds among its norms, and each arctangent to the precision of the longest term."""
    norms = sum(x.numerator.bit_length() for x in identity.terms)
    return len(identity.terms) * (norms / 400 + max(identity.lengths(), default=0) / 3)


def equated(left: Linear, right: Linear, line: int) -> Claim:
    """On the left [1] is pi/4; on the right it is a term, unless nothing else is pi."""
    right = linear.angles(right) if _is_pi(right) else right
    terms = {x: c for x, c in right.items() if not isinstance(x, str)}
    terms |= {x: terms.get(x, 0) - c for x, c in left.items() if not isinstance(x, str) and x != 1}
    quarters = 4 * (left.get(PI, 0) - right.get(PI, 0)) + left.get(1, 0)
    quarters = quarters or -terms.pop(1, 0)
    common = 1
    for coefficient in terms.values():
        if (common := lcm(common, coefficient.denominator)) >= limits.TOO_LARGE:
            raise ReadError(line, f"the common denominator has over {LONGEST:,} digits")
    identity = Identity.of("", mpq(quarters), terms)
    if len(identity.terms) > limits.MOST_TERMS:
        raise ReadError(line, limits.TOO_MANY_TERMS)
    spend(190 + 4 * len(terms) + _proof_steps(identity))
    return Claim(line, identity)


def held(total: Linear, line: int, *, tangent_is_one: bool = False) -> Claim:
    """A sum with no left side is held to the nearest multiple of pi/4 that it could be."""
    angles = linear.angles(total)
    quarters = nearest_quarters(angles)
    if tangent_is_one:
        quarters = (quarters + 1) // 4 * 4 + 1
    identity = equated({PI: mpq(quarters, 4)}, total, line).identity
    is_fractional = any(c.denominator > 1 for c in angles.values()) and not tangent_is_one
    if is_fractional and not (proof.is_true(identity) or proof.coprime_factors(identity.terms)):
        raise ReadError(line, "expected a left side, as this fraction of pi is not in quarters")
    return Claim(line, replace(identity, held_to=Fraction(quarters, 4)))


def _is_one_arctangent(side: Side) -> bool:
    names_pi = any(token.kind in ("pi", "part", "degree") for token in side.stream)
    return not (names_pi or side.value.keys() <= {1, ONE}) and count_terms(side.stream) == 1


def _links(exact: list[Side]) -> list[Claim]:
    """In a chain, every side is held to one: the first that names only pi, or else the first."""
    left = next((side for side in exact if _is_pi(side.value)), exact[0])
    found: list[Claim] = []
    for right in (side for side in exact if side is not left):
        found.append(equated(left.value, right.value, (right if found else exact[0]).line))
    return found


def _is_trivial(identity: Identity) -> bool:
    """A link such as arctan(1) = pi/4 is true on its face, and needs no line of its own."""
    return identity.terms == ({1: identity.quarters} if identity.quarters else {})


def claims(stream: Sequence[Token], following: str) -> list[Finding]:
    """What the sides that can be read say of each other, and why the rest cannot be."""
    exact, unread, doubt = sides.equation(stream, following)
    if any(side.stream[0].kind == "tan" for side in exact):
        if unread or [side.value for side in exact[1:]] != [{ONE: 1}]:
            raise ReadError(stream[0].line, "expected a tangent to be set equal to 1")
        found = [held(exact[0].value, exact[0].line, tangent_is_one=True)]
    elif len(exact) == 1 and not unread:
        if _is_one_arctangent(exact[0]):
            raise ReadError(exact[0].line, "expected an identity, found one arctangent alone")
        found = [held(exact[0].value, exact[0].line)]
    else:
        links = _links(exact) if exact else []
        found = [claim for claim in links if not _is_trivial(claim.identity)]
        if not (found or unread):
            found = links[:1]
    if not found:  # one reason is enough
        raise ReadError(unread[0].line, unread[0].message)
    return [*doubted(found, doubt), *unread]
