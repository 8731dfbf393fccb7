"""What combining and emitting cost. Nothing here decides a digit.

Sizes are in bits. `held` counts the full-length numbers alive at a step's peak, and the factors of
`product_seconds` were fitted to the `machines` benchmark.
"""

from math import log2

from arccot_common.arithmetic.backend import kernel
from arccot_common.arithmetic.radix import LEAF
from arccot_common.engine.costs import Cost, linear_seconds, product_seconds

_LEAF_SECONDS = 15e-9 if kernel else 25e-9  # a decimal, for Python and for the shortest runs
_READ_BACK_SECONDS = 2.5e-9 if kernel else 6e-9  # a decimal
_WITH_POWER_OF_FIVE = 1.7  # a fraction times 5^n has 1 + log(5) / log(10) times its bits
_WITH_HALF_POWER = 1.2  # the same, for the low 85% of a fraction and half of its decimals


def adding(bits: int, quotients: int, *, first: bool) -> Cost:
    """Each quotient is scaled and added for two identities; there are four running sums."""
    held = (quotients + (6 if first else 10)) * bits
    return Cost.of(
        8 * quotients * linear_seconds(bits), result=4 * bits, held=held, largest=0, spills=True
    )


def comparing(bits: int) -> Cost:
    return Cost.of(20 * linear_seconds(bits), result=bits, held=10 * bits, largest=0, spills=True)


def powering(bits: float) -> Cost:
    """The last squaring, and as much again for those before it."""
    return Cost.of(
        1.3 * product_seconds(bits), result=bits, held=2 * bits, largest=bits, spills=True
    )


def centring(bits: int) -> Cost:
    largest = _WITH_POWER_OF_FIVE * bits
    return Cost.of(
        product_seconds(largest), result=bits, held=6 * bits, largest=largest, spills=True
    )


def halving(bits: int) -> Cost:
    largest = _WITH_HALF_POWER * bits
    return Cost.of(
        product_seconds(largest), result=bits, held=6 * bits, largest=largest, spills=True
    )


def converting(count: int, bits: int) -> Cost:
    """Each level of halving costs 2/5 of one whole product. The text is held five times over."""
    levels = log2(count / LEAF + 1)
    seconds = count * _LEAF_SECONDS + 0.4 * levels * product_seconds(bits)
    return Cost.of(seconds, result=8 * count, held=40 * count, largest=_WITH_HALF_POWER * bits)


def reading_back(count: int) -> Cost:
    return Cost(count * _READ_BACK_SECONDS, memory=4 * count, size=8)


def checking(bits: int) -> Cost:
    """It does little but load its numbers."""
    return Cost(1e-5, memory=bits // 4, size=8, spills=True)
