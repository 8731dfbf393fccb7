"""The four series, each as a short description, and how many terms they need."""

import math
from dataclasses import dataclass, field
from enum import StrEnum
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple, TypeAlias

import gmpy2

from arccot._cotangent import Cotangent, PiSeries, label
from arccot_common.errors import InputError

_LN2_ABOVE = Fraction(6_931_471_805_599_454, 10**16)
_EULER_BELOW = Fraction(9, 5)  # measured: Euler's fewer terms outweigh its slower ones below here
_MOST_TERMS = 2**40  # keeps every count of rounding errors far below the spare bits
_WEIGHT_BITS = 48  # of the tail, that a weight can add in so many terms

Linear: TypeAlias = tuple[tuple[int, int], ...]  # a product of factors a k + b, each given as a, b


class SeriesName(StrEnum):
    AUTO = "auto"
    EULER = "euler"
    GREGORY = "gregory"


class Shape(NamedTuple):
    """The sum S over k >= 0 of

    first * weight(k) * ratio^k * above(0) ... above(k - 1) / (below(0) ... below(k)).

    It is an arccot, unless there is a radicand. Then pi/4 = scale / (S sqrt(radicand)).
    """

    first: Fraction
    ratio: Fraction
    above: Linear
    below: Linear
    weight: Linear = ()
    scale: int = 0
    radicand: int = 0

    @property
    def is_pi(self) -> bool:
        return self.radicand > 0


def described(name: SeriesName | PiSeries, x: Fraction) -> Shape:
    one, odd, cube = Fraction(1), ((2, 1),), ((1, 1),) * 3
    if name is SeriesName.GREGORY:
        # arccot x = 1/x * sum of (-1/x^2)^k / (2k + 1)
        return Shape(1 / x, -1 / (x * x), odd, odd)
    if name is SeriesName.EULER:
        # arccot x = x/s * sum of (2/s)^k k! / (1 * 3 * ... * (2k + 1)), where s = x^2 + 1
        return Shape(x / (x * x + 1), 2 / (x * x + 1), ((1, 1),), odd)
    if name is PiSeries.CHUDNOVSKY:
        # 426880 sqrt(10005) / pi = sum of (13591409 + 545140134k) (6k)! / (3k)! / k!^3 / -640320^3k
        above, weight = ((6, 1), (6, 3), (6, 5)), ((545140134, 13591409), *cube)
        return Shape(one, Fraction(-2, 640320) ** 3, above, cube, weight, 106720 * 10005, 10005)
    # 9801 / (sqrt(8) pi) = sum of (1103 + 26390k) (4k)! / k!^4 / 396^4k
    above, weight = ((4, 1), (2, 1), (4, 3)), ((26390, 1103), *cube)
    return Shape(one, 8 * Fraction(1, 396) ** 4, above, cube, weight, 9801, 16 * 8)


@lru_cache(maxsize=64)
def _shape(series: "Series") -> Shape:
    return described(series.name, series.cotangent)


@dataclass(frozen=True)
class Series:
    """One of the series for arccot(cotangent). Those for pi are for [1]."""

    cotangent: Fraction = field(hash=False)
    name: SeriesName | PiSeries
    _spelled: str = field(init=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "_spelled", str(self.cotangent))

    @classmethod
    def choose(cls, cotangent: Cotangent, name: SeriesName) -> "Series":
        if isinstance(cotangent, PiSeries):
            return cls(Fraction(1), cotangent)
        if name is SeriesName.AUTO:
            name = SeriesName.EULER if cotangent < _EULER_BELOW else SeriesName.GREGORY
        if name is SeriesName.GREGORY and cotangent == 1:
            raise InputError("Gregory's series converges too slowly at [1]; use --series euler")
        return cls(cotangent, name)

    @property
    def is_euler(self) -> bool:
        return self.name is SeriesName.EULER

    @property
    def label(self) -> str:
        return label(self.name if isinstance(self.name, PiSeries) else self.cotangent)

    @property
    def shape(self) -> Shape:
        return _shape(self)

    def fresh_shape(self) -> Shape:
        """Made afresh from the cotangent's text, so that it shares no long number with `shape`."""
        return described(self.name, Fraction(self._spelled))

    def terms(self, bits: int) -> int:
        """A number of terms after which the tail is below 2^-bits, or for pi below 2^-bits of S.

        Apart from its weight A + Bk, each term is under 1/g of the last, where 1/g is the ratio
        times the slopes above over those below. Gregory's tail is below its first term, as it
        alternates. Euler's is below twice its first, as g >= 2, but it starts at 1/2 or less. So
        g^n >= 2^bits is enough for both. For pi the tail is below 2 (A + Bn) / g^n, S is over A/2
        and B is under 41 A, which for n <= 2^40 makes the tail under 2^48 / g^n of S.
        """
        _, ratio, above, below, weight, *_ = self.fresh_shape()
        slopes = Fraction(math.prod(a for a, _ in above), math.prod(a for a, _ in below))
        with gmpy2.context(precision=64, round=gmpy2.RoundDown):  # for both steps
            logarithm = gmpy2.log1p(gmpy2.mpfr(gmpy2.mpq(1 / abs(ratio * slopes) - 1)))
        bits += _WEIGHT_BITS if weight else 0
        count = math.ceil(bits * _LN2_ABOVE / Fraction(*map(int, logarithm.as_integer_ratio())))
        if count > _MOST_TERMS:
            raise InputError(
                f"Gregory's series converges too slowly at {self.label}; use --series euler"
            )
        return count
