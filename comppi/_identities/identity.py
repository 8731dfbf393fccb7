"""An identity, and what follows from its coefficients alone."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import ClassVar, TypeAlias

import gmpy2
from gmpy2 import mpq

from arccot.internal import Cotangent, PiSeries, label, order
from arccot_common.system.here import system
from comppi._identities.catalogue import CATALOGUE

ROUGH_BITS = 64
_LONGEST_QUOTE = 200


@dataclass(frozen=True)
class Identity:
    """The claim that the sum of coefficient * arccot(cotangent) is quarters * pi/4.

    All are integers without a common factor, and every cotangent is at least 1. An identity that
    gives pi has quarters > 0; a relation among arctangents alone has 0.
    """

    name: str
    quarters: int
    terms: Mapping[Fraction, int]
    # For a sum that was written with no left side, the multiple of pi that it was held to.
    held_to: Fraction | None = field(default=None, compare=False)

    @classmethod
    def of(cls, name: str, quarters: mpq, terms: Mapping[mpq, mpq]) -> "Identity":
        """From rationals of any type."""
        numbers = [quarters, *terms.values()]
        scale = mpq(
            gmpy2.lcm(*(n.denominator for n in numbers)) * (-1 if quarters < 0 else 1),
            gmpy2.gcd(*(n.numerator for n in numbers)) or 1,
        )
        whole = {
            Fraction(int(x.numerator), int(x.denominator)): int(scale * c)
            for x, c in sorted(terms.items())
            if c
        }
        return cls(name, int(scale * quarters), whole)

    def __str__(self) -> str:
        return self.equation(label)

    def equation(self, bracket: Callable[[Fraction], str] = "[{}]".format) -> str:
        """In the bracket form, which reads back as this identity if no number is over the limit."""

        def term(coefficient: int, cotangent: Fraction) -> str:
            return f"{'' if coefficient == 1 else coefficient}{bracket(cotangent)}"

        terms = [f"{'-' if c < 0 else '+'} {term(abs(c), x)}" for x, c in self.terms.items()]
        left = term(self.quarters, Fraction(1)) if self.quarters else "0"
        return f"{left} = {' '.join(terms).removeprefix('+ ') or 0}"

    def lehmer(self) -> float:
        return lehmer(self.terms)

    def lengths(self) -> list[int]:
        """The bits in each term's numerator and coefficient."""
        return [x.numerator.bit_length() + c.bit_length() for x, c in self.terms.items()]


@dataclass(frozen=True)
class Theorem:
    """A series for pi, which stands where an identity can: it is one term, and that is pi/4."""

    series: PiSeries
    quarters: ClassVar[int] = 1

    @property
    def name(self) -> str:
        return self.series.value

    @property
    def terms(self) -> Mapping[Cotangent, int]:
        return {self.series: 1}

    def equation(self) -> str:
        """What reads back as this series."""
        return self.name


Way: TypeAlias = Identity | Theorem  # to one value of pi


def weights(way: Way) -> dict[Cotangent, Fraction]:
    """How many times each of its quotients goes into the value of pi."""
    return {x: Fraction(4 * c, way.quarters) for x, c in way.terms.items()}


@dataclass(frozen=True)
class Unread:
    """A part of the input that gets no verdict, as it cannot be read."""

    name: str
    reason: str
    text: str = ""  # the part itself, if it has been found

    def __str__(self) -> str:
        quote = (
            self.text if len(self.text) <= _LONGEST_QUOTE else f"{self.text[:_LONGEST_QUOTE]}..."
        )
        message = f"{self.name}: {self.reason}" if self.name else self.reason
        return f"{message}\n  Not checked: {quote}" if quote else message


class Rest(Unread):
    """All that is left of a file that is over a limit."""


def lehmer(cotangents: Iterable[Fraction]) -> float:
    """Lehmer's measure of the work: the sum of 1 / log10(cotangent)."""
    logs = [math.log10(x.numerator) - math.log10(x.denominator) for x in cotangents]
    return sum(1 / log if log > 0 else math.inf for log in logs)


def excess(terms: Mapping[mpq, mpq], quarters: int, bits: int) -> gmpy2.mpfr:
    """The sum of the terms less quarters * pi/4, to within 2^-bits.

    MPFR rounds correctly, so with n terms there are under 4(n + 2) errors, each at most a
    2^-precision part of `size`.
    """
    size = sum(abs(int(c)) + 1 for c in terms.values()) + quarters
    with gmpy2.context(precision=bits + (4 * (len(terms) + 2) * size).bit_length()):
        parts = (
            gmpy2.atan(gmpy2.mpfr(mpq(x.denominator, x.numerator))) * mpq(c)
            for x, c in terms.items()
        )
        return sum(parts) - gmpy2.const_pi() * quarters / 4


def nearest_quarters(terms: Mapping[mpq, mpq]) -> int:
    """The multiple of pi/4 nearest to the sum of the terms, from a value within 2^-10 of it.

    In floats each term is right to 2^-40 of its coefficient, with 2^10 to spare for the C
    library's arctangent, and `fsum` rounds once. Larger coefficients go to MPFR.
    """
    if sum(map(abs, terms.values())) < 2**29:
        parts = (
            float(c) * math.atan(int(x.denominator) / int(x.numerator)) for x, c in terms.items()
        )
        return round(math.fsum(parts) * 4 / math.pi)
    total = excess(terms, 0, ROUGH_BITS)
    with gmpy2.context(precision=total.precision):
        return int(gmpy2.rint(4 * total / gmpy2.const_pi()))


def quotients(ways: Sequence[Way]) -> list[Cotangent]:
    """Their cotangents, and then their series."""
    return sorted({x for way in ways for x in way.terms}, key=order)


def blind_cotangents(first: Way, second: Way) -> list[Cotangent]:
    """Those whose error would move both values alike."""
    others = weights(second)
    return [x for x, weight in weights(first).items() if weight == others.get(x)]


def blind_spots(first: Way, second: Way) -> list[str]:
    return [
        f"{label(x)} is unchecked: it has the same weight in both identities"
        for x in blind_cotangents(first, second)
    ]


def pair_command(identity: Way) -> str:
    """A shell command that finds this identity's companion, wherever it was read from."""
    entry = CATALOGUE.get(identity.name)
    is_named = entry and entry.formulae == [(identity.quarters, identity.terms)]
    if is_named or isinstance(identity, Theorem):
        return f"comppi pair {identity.name}"
    return system.command_on(["comppi", "pair"], identity.equation())
