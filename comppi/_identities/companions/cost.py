"""The rough cost by which companions are ranked, and the finer one that is shown."""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import cache

from arccot.internal import Cotangent, Spec, Strategy
from arccot_common.engine.steps import ordered, seconds
from comppi._identities.arguments import named
from comppi._identities.catalogue import DEFAULT
from comppi._identities.identity import quotients

# Measured at ten million digits on one core: seconds for a cotangent, and for a million terms.
_FIXED, _MILLION_TERMS = 0.9, 0.65
_MILLIONS_OF_DIGITS = 10


def cost(cotangents: Iterable[Fraction]) -> float:
    """A term of arccot(p/q) gains log(1 + p^2/q^2) digits. The fixed part pays for the powers of
    p and q, which are as long as the result for an integer, and longer for a fraction."""
    total = 0.0
    for x in cotangents:
        norm, square = x.numerator**2 + x.denominator**2, x.denominator**2
        gain = math.log10(norm) - math.log10(square)
        length = math.log10(norm) + math.log10(square)
        total += (_FIXED * length + _MILLION_TERMS * _MILLIONS_OF_DIGITS) / gain
    return total


@cache
def _seconds(cotangent: Cotangent) -> float:
    return seconds(ordered([Strategy().steps(Spec(cotangent, _MILLIONS_OF_DIGITS * 10**6))[0]]))


def relative_time(cotangents: Iterable[Cotangent]) -> float:
    """The time for their quotients over that for the default pair's, by the engine's model."""
    return sum(map(_seconds, cotangents)) / sum(map(_seconds, quotients(named(DEFAULT))))
