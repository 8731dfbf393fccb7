"""The tree of ranges, and the primes known to be common to each; docs/mathematics.md says why.

Any n consecutive integers, or consecutive odd numbers, include at least floor(n/m) multiples of
each odd prime power m. So the odd part of n! divides every D and R of n terms, wherever they lie.
Being common to all the ranges of a level, it is stripped from each and *owed* by the whole sum,
once. T has one multiple fewer of each m, and is left alone above the leaves.
"""

import math
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import ClassVar

from arccot._methods.series import Series
from arccot._methods.split.primes import prime_product
from arccot_common.arithmetic import residues
from arccot_common.arithmetic.checked import Checked
from arccot_common.arithmetic.disk import Bare, residue
from arccot_common.arithmetic.residues import MODULUS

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
    return residues.of_product(range(1, n + 1)) * pow(2, n.bit_count() - n, MODULUS) % MODULUS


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
        """The tree with at least `terms` terms, and at most 1/40 more."""
        height = ((terms - 1) // LONGEST_LEAF).bit_length()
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
        return self.series.ratio.numerator

    @property
    def v(self) -> int:
        return self.series.ratio.denominator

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
        of_others = pow(_odd_factorial(self.leaf << last), 1 << level - last, MODULUS)
        if level:
            return math.prod(self.losses(level - 1)) % MODULUS, of_others
        return _over(of_others, math.lcm(*range(1, self.leaf + 1, 2))), of_others

    def leaf_factors(self) -> tuple[Bare, Bare]:
        """What a leaf's T loses, and what its D and R do."""
        return prime_product(self.leaf, surplus), prime_product(self.leaf, self._stripped)

    def factor_at(self, level: int) -> Checked:
        """What the ranges at this level have in common that lower levels have not stripped."""
        factor = prime_product(
            self.leaf << level, lambda k: self._stripped(k) - self._inherited(level, k)
        )
        return Checked(factor, _over(self.losses(level)[1], self.losses(level - 1)[1] ** 2))

    def owed(self) -> Checked:
        """F, which the root's D must be multiplied by for having lost more than its T."""
        last = self.last_strip(self.height)
        of_total, of_others = self.losses(last)
        factor = prime_product(self.leaf << last, partial(self._owed, last))
        return Checked(factor, _over(of_others, of_total))

    def root_factor(self) -> Checked:
        """What the root's T and F D still have in common. From the start, the multiples are known
        exactly, and F D comes down to the least common multiple of the odd numbers."""
        last = self.last_strip(self.height)

        def share(up_to_twice_the_terms: int) -> int:
            odd_ones, multiples = (up_to_twice_the_terms + 1) // 2, up_to_twice_the_terms // 2
            owed = self._owed(last, multiples >> self.height - last)
            return surplus(odd_ones) - self._inherited(self.height, multiples) + owed

        expected = residue(prime_product(2 * self.terms, share))  # made twice, as it is seldom used
        return Checked(prime_product(2 * self.terms, share), expected)

    def odds(self, start: int, count: int, times: int = 1) -> range:
        return range(times * (2 * start + 1), times * (2 * (start + count) + 1), times * 2)

    def recurrence(self, start: int, count: int) -> tuple[range, range]:
        """For each of these terms, what multiplies the total so far, and what the next addend."""
        u, scales = self.u, self.odds(start, count, self.v)
        if self.series.is_euler:
            return scales, range(u * (start + 1), u * (start + count + 1), u)
        return scales, self.odds(start, count, u)

    def unstripped(self, start: int, count: int) -> list[int]:
        """The residues of T, D and perhaps R for these terms, by their recurrence."""
        total, addend = residues.of_recurrence(*self.recurrence(start, count))
        rises = _over(addend, pow(self.u, count, MODULUS))
        if not self.series.is_euler:
            return [total, rises]
        return [total, residues.of_product(self.odds(start, count)), rises]

    def expected(self, level: int, index: int) -> list[int]:
        """The residues that a finished range must have."""
        count, (of_total, of_others) = self.leaf << level, self.losses(level)
        total, *others = self.unstripped(index * count, count)
        return [_over(total, of_total), *(_over(each, of_others) for each in others)]
