"""The tree of ranges, and the primes known to be common to each; docs/mathematics.md says why.

Over n consecutive k, a factor a k + b includes at least floor(n/m) multiples of each prime power m
that is prime to a. So the odd part of n! divides every D and R of n terms, wherever they lie, once
for each of their factors. Being common to all the ranges of a level, it is stripped from each and
*owed* by the whole sum, once. T has one multiple fewer of each m, and is left alone above the
leaves. (Chudnovsky's factors 6k + b lack the threes, but 6k + 3 has one in every term: enough.)
"""

import math
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import ClassVar

from arccot._methods.series import Linear, Series, Shape
from arccot._methods.split.primes import Share, prime_product
from arccot_common.arithmetic import residues
from arccot_common.arithmetic.checked import Checked
from arccot_common.arithmetic.disk import Bare, residue
from arccot_common.arithmetic.residues import MODULUS, Factors

LONGEST_LEAF = 80  # terms; it fixes the number of terms, and so the fraction that --keep gives
STRIP_EVERY = 3  # levels; each adds a common bit a term, and stripping costs what four such bits do


def surplus(multiples: int) -> int:
    """Of the multiples of a prime power in D, all but one are in T too."""
    return max(0, multiples - 1)


def _over(dividend: int, divisor: int) -> int:
    return dividend * pow(divisor, -1, MODULUS) % MODULUS


@lru_cache
def _odd_factorial(n: int) -> int:
    """The residue of the odd part of n!, which has n - bit_count(n) twos."""
    factorial, _, _ = residues.of_recurrence([range(1, n + 1)], [], [])
    return factorial * pow(2, n.bit_count() - n, MODULUS) % MODULUS


def factors(linear: Linear, start: int, count: int, times: int = 1) -> Factors:
    """At so many k from `start` on, with the first multiplied by `times`."""
    lines = ((a, b) if i else (times * a, times * b) for i, (a, b) in enumerate(linear))
    return [range(a * start + b, a * (start + count) + b, a) for a, b in lines]


def recurrence(shape: Shape, start: int, count: int) -> tuple[Factors, Factors, Factors]:
    """For each of these terms: total = total * scale + addend * weight, and addend *= gain."""
    u, v = shape.ratio.as_integer_ratio()
    return (
        factors(shape.below, start, count, v),
        factors(shape.weight, start, count),
        factors(shape.above, start, count, u),
    )


@dataclass(frozen=True)
class Tree:
    """A perfect binary tree of ranges: those at level h have `leaf << h` terms."""

    series: Series
    leaf: int
    height: int

    period: ClassVar[int] = STRIP_EVERY
    unstripped_columns: ClassVar[int] = 1  # above the leaves: T

    @classmethod
    def covering(cls, series: Series, terms: int) -> "Tree":
        """The tree with at least `terms` terms, and at most 1/40 more. Weighted terms are
        slower to take one by one, so their leaves are half as long, and may add 1/20."""
        longest = LONGEST_LEAF // 2 if series.shape.weight else LONGEST_LEAF
        height = ((terms - 1) // longest).bit_length()
        return cls(series, -(-terms >> height), height)

    @property
    def name(self) -> str:
        """For its snapshots."""
        return f"split{self.leaf}x{self.height}d{self.period}"

    @property
    def terms(self) -> int:
        return self.leaf << self.height

    @property
    def u(self) -> int:
        return self.series.shape.ratio.numerator

    @property
    def v(self) -> int:
        return self.series.shape.ratio.denominator

    @property
    def copies(self) -> int:
        """Of the odd part of n!, in D and in R."""
        return len(self.series.shape.below)

    @property
    def columns(self) -> int:
        """R is kept only if it is not D."""
        return 2 if self.series.shape.above == self.series.shape.below else 3

    def twos(self, level: int) -> int:
        """Those that are left out of a D: for each factor of odd slope, the twos of leaf!."""
        odd_slopes = sum(a % 2 for a, _ in self.series.shape.below)
        return odd_slopes * (self.leaf - self.leaf.bit_count()) << level

    def strips_at(self, level: int) -> bool:
        """Leaves are stripped for free."""
        return level == self.last_strip(level + 1)

    def last_strip(self, level: int) -> int:
        """The highest level below this one that strips. The top three would not repay it."""
        return max(0, min(level - 1, self.height - 3)) // self.period * self.period

    # The next three count the multiples of one prime power, given floor(n/m) for the level's n.

    def _stripped(self, multiples: int) -> int:
        """Those that a stripped range has lost from D."""
        return multiples

    def _inherited(self, level: int, multiples: int) -> int:
        """Those that lower levels have taken from a range."""
        levels = level - self.last_strip(level)
        return self._stripped(multiples >> levels) << levels

    def _owed(self, level: int, multiples: int) -> int:
        """Those in F, once this level has stripped."""
        if not level:
            return multiples - surplus(multiples)
        last = self.last_strip(level)
        earlier = self._owed(last, multiples >> level - last)
        return earlier + multiples - self._inherited(level, multiples)

    def losses(self, level: int) -> tuple[int, int]:
        """The residues of all that a finished range has lost: from T, and from D and R.

        They come from factorials and not from the sieve, so they check the factors below. A merged
        T has lost what one T and one D below it had.
        """
        last = self.last_strip(level + 1)
        of_others = pow(_odd_factorial(self.leaf << last), self.copies << level - last, MODULUS)
        if level:
            return math.prod(self.losses(level - 1)) % MODULUS, of_others
        return _over(of_others, math.lcm(*range(1, self.leaf + 1, 2)) ** self.copies), of_others

    def _primes(self, level: int, share: Share) -> Bare:
        copies = self.copies
        return prime_product(self.leaf << level, lambda multiples: copies * share(multiples))

    def leaf_factors(self) -> tuple[Bare, Bare]:
        """What a leaf's T loses, and what its D and R do."""
        return self._primes(0, surplus), self._primes(0, self._stripped)

    def factor_at(self, level: int) -> Checked:
        """What the ranges at this level have in common that lower levels have not stripped."""
        factor = self._primes(level, lambda k: self._stripped(k) - self._inherited(level, k))
        return Checked(factor, _over(self.losses(level)[1], self.losses(level - 1)[1] ** 2))

    def owed(self) -> Checked:
        """F, which the root's D must be multiplied by for having lost more than its T."""
        last = self.last_strip(self.height)
        of_total, of_others = self.losses(last)
        return Checked(self._primes(last, partial(self._owed, last)), _over(of_others, of_total))

    def root_factor(self) -> Checked:
        """What an arccot's T and F D still have in common at the root. From the start, the
        multiples are known exactly, and F D comes down to the lcm of the odd numbers."""
        last = self.last_strip(self.height)

        def share(up_to_twice_the_terms: int) -> int:
            odd_ones, multiples = (up_to_twice_the_terms + 1) // 2, up_to_twice_the_terms // 2
            owed = self._owed(last, multiples >> self.height - last)
            return surplus(odd_ones) - self._inherited(self.height, multiples) + owed

        expected = residue(prime_product(2 * self.terms, share))  # made twice, as it is seldom used
        return Checked(prime_product(2 * self.terms, share), expected)

    def expected(self, level: int, index: int) -> list[int]:
        """The residues that a finished range must have, from its terms."""
        shape, count = self.series.fresh_shape(), self.leaf << level
        (u, v), (of_total, of_others) = shape.ratio.as_integer_ratio(), self.losses(level)
        scales, total, gains = residues.of_recurrence(*recurrence(shape, index * count, count))
        return [
            _over(total, of_total),
            _over(scales, of_others * pow(v, count, MODULUS) * pow(2, self.twos(level), MODULUS)),
            _over(gains, of_others * pow(u, count, MODULUS)),
        ][: self.columns]

    def is_sum(self, numerator: int, denominator: int) -> bool:
        """Whether a fraction with these residues is the sum of all the terms."""
        shape = self.series.fresh_shape()
        scales, total, _ = residues.of_recurrence(*recurrence(shape, 0, self.terms))
        over = total * shape.first.numerator * shape.ratio.denominator
        return (numerator * scales * shape.first.denominator - denominator * over) % MODULUS == 0
