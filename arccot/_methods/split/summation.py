"""Sum ranges of terms exactly, by binary splitting, and strip their common primes.

With the series' ratio u/v, a range of n terms is three integers (T, D, R):

    its sum is T / (F D v^(n-1)) times what came before, and R u^n / (D v^n) carries over.

D is the product of the series' factors below, and R of those above. In Gregory's series R = D, and
only (T, D) is kept. F is the same for all the ranges of a level, so merging ignores it, and a
factor of every D and R may be moved into it. Most of D's twos are left out of it, and counted.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import TypeAlias

from gmpy2 import mpz

from arccot._methods.series import Shape
from arccot._methods.split.tree import Tree, factors, recurrence
from arccot_common.arithmetic.backend import kernel
from arccot_common.arithmetic.checked import Checked, Integer, bare, shift
from arccot_common.arithmetic.columns import multiples, packed, products, sums
from arccot_common.arithmetic.division import divide_out
from arccot_common.arithmetic.polynomials import extend
from arccot_common.arithmetic.products import mul, power
from arccot_common.arithmetic.residues import products_of

LONGEST_EXTENDED = 14_000  # bits in a range; past this, merging its halves is quicker

Columns: TypeAlias = Sequence[Sequence[Integer]]  # T, D and perhaps R, of consecutive ranges


def _leaf(shape: Shape, start: int, count: int) -> tuple[mpz, mpz, mpz]:
    """T, D and R of one range, term by term."""
    (scale, weight, gain), total, addend = recurrence(shape, start, count), mpz(0), mpz(1)
    for s, w, g in zip(products_of(scale), products_of(weight), products_of(gain), strict=False):
        total = total * s + (addend * w if weight else addend)
        addend *= g
    rises = addend // mpz(shape.ratio.numerator) ** count
    if shape.above == shape.below:
        return total, rises, rises
    return total, mpz(math.prod(products_of(factors(shape.below, start, count)))), rises


def _leaves(tree: Tree, first: int, count: int) -> Columns:
    """Consecutive leaves, stripped."""
    shape, (of_total, of_others) = tree.series.shape, tree.leaf_factors()
    columns = zip(
        *(_leaf(shape, (first + i) * tree.leaf, tree.leaf) for i in range(count)), strict=True
    )
    losses = [of_total, shift(of_others, tree.twos(0)), of_others][: tree.columns]
    return [
        packed([n // lost for n in column]) for column, lost in zip(columns, losses, strict=False)
    ]


def powers(tree: Tree, level: int, below: Sequence[Integer] = ()) -> list[Integer]:
    """The odd parts of |u| and v to the power of a range's length, given those a level below."""
    if below:
        return [mul(each, each) for each in below]
    return [power(abs(n) // (n & -n), tree.leaf << level) for n in (tree.u, tree.v)]


def merge_totals(
    tree: Tree, level: int, columns: Columns, odd_powers: Sequence[Integer]
) -> Sequence[Integer]:
    """T = T1 D2 v^n + T2 R1 u^n, for each two neighbours of this level."""
    totals, odds, rises, n = columns[0], columns[1], columns[-1], tree.leaf << level
    lefts = products(totals[::2], multiples(odds[1::2], odd_powers[1]))
    rights = products(totals[1::2], multiples(rises[::2], odd_powers[0]))
    twos = n * mpz(tree.v).bit_scan1() + tree.twos(level), n * mpz(tree.u).bit_scan1()
    return sums(lefts, rights, twos, subtract=tree.u < 0 and n % 2 == 1)


def merge(tree: Tree, level: int, columns: Columns, odd_powers: Sequence[Integer]) -> Columns:
    """Join each two neighbours of this level: T as above, D = D1 D2 and R = R1 R2."""
    totals = merge_totals(tree, level, columns, odd_powers)
    return [totals, *(products(column[::2], column[1::2]) for column in columns[1:])]


def strip(tree: Tree, columns: Columns, factor: Integer) -> Columns:
    kept = tree.unstripped_columns
    return [*columns[:kept], *(divide_out(column, factor) for column in columns[kept:])]


_factor_at = lru_cache(maxsize=8)(Tree.factor_at)  # every block of a tree needs the same few


def computed_directly(tree: Tree, level: int, count: int) -> int:
    """How many of `count` consecutive ranges; finite differences give the others. A step of those
    costs each term in proportion to its range's bits."""
    terms, copies = tree.leaf << level, tree.copies
    degree = copies * (terms - 1) + max(copies, len(tree.series.shape.weight))
    bits = terms * (tree.v.bit_length() + copies * (tree.height - level))
    worthwhile = (kernel and count > 2 * degree) if level else count > degree + 1
    return degree + 1 if worthwhile and bits <= LONGEST_EXTENDED else count


def _ranges(tree: Tree, level: int, first: int, count: int) -> tuple[Columns, Sequence[Integer]]:
    """Consecutive ranges of a level, from nothing, and the powers that merged them, all bare.

    Each of a range's numbers is a polynomial in its index. So once more ranges than the degree
    are known, finite differences can give the others.
    """
    known = computed_directly(tree, level, count)
    odd_powers: Sequence[Integer] = ()
    if level:
        columns, odd_powers = _ranges(tree, level - 1, 2 * first, 2 * known)
        odd_powers = list(map(bare, powers(tree, level - 1, odd_powers)))
        columns = merge(tree, level - 1, columns, odd_powers)
        if tree.strips_at(level):
            columns = strip(tree, columns, _factor_at(tree, level).value)
    else:
        columns = _leaves(tree, first, known)
    if known < count:
        columns = [extend(column, first, count) for column in columns]
    return columns, odd_powers


def sum_range(tree: Tree, level: int, index: int) -> list[Checked]:
    """(T, D) or (T, D, R) of one range, from nothing, held to the residues of its terms."""
    columns, _ = _ranges(tree, level, index, 1)
    pairs = zip(columns, tree.expected(level, index), strict=True)
    return [Checked(number, expected).verify() for (number,), expected in pairs]
