"""What the fast method's steps cost. Nothing here decides a digit.

Sizes are in bits. `held` counts the numbers alive during a step's largest product, that product
included. Times count products; the few constants were fitted to the `machines` benchmark.
"""

from math import log2

from arccot._methods.split.primes import SEGMENT
from arccot._methods.split.summation import computed_directly
from arccot._methods.split.tree import Tree
from arccot_common.arithmetic.backend import kernel
from arccot_common.engine.costs import Cost, linear_seconds, product_seconds

_CALL_SECONDS = 0.2e-6  # the overhead of one operation on short numbers
_SIEVE_SECONDS = 40e-9  # a number, with the exponents and the shortest products
_SIEVE_BITS = 60  # held for each number of a segment: its flag, and its share of lists of primes
_OWED_BITS = 3.5  # a term of the last stripped level: 3 from that level, 3/8 from the one before
_OBJECT_BITS = 800  # an mpz's own, beside its limbs


class _Range:
    """The bits of a range's numbers, just after merging or once `stripped`."""

    def __init__(self, tree: Tree, level: int, *, stripped: bool = False) -> None:
        terms = tree.leaf << level
        last = level if stripped and tree.strips_at(level) else tree.last_strip(level)
        # The odd numbers of N terms average log2(2N/e) bits, and stripping n of them takes the odd
        # part of n!, which is log2(n/2e) each. So log2(N/n) + 2 is left, or 1.44 more in the last
        # ranges, and likewise for other slopes than 2. What T alone keeps is F.
        shape, left = tree.series.shape, tree.height - last + 1
        below, above = (sum(left + log2(a) for a, _ in each) for each in (shape.below, shape.above))
        self.odds = terms * below - tree.twos(level)
        self.rises = terms * above if tree.columns == 3 else self.odds
        self.owed = (tree.leaf << last) * _OWED_BITS * tree.copies
        self.power = terms * log2(tree.v)
        self.total = terms * below + self.owed + self.power
        self.all = self.total + self.odds + (self.rises if tree.columns == 3 else 0)


def whole_bits(tree: Tree) -> float:
    """The size that cuts a sum into blocks. Format 1 fixes it, as blocks name their snapshots."""
    last = max((h for h in range(0, tree.height - 2, 5)), default=0)
    terms = tree.leaf << tree.height
    return terms * tree.copies * (tree.height - last + 4.5) + terms * log2(tree.v)


def _totals_seconds(size: _Range) -> float:
    """D2 v^n, then the products with T1 and with T2."""
    sizes = (size.total / 2, size.total, (size.total + size.rises) / 2)
    return sum(map(product_seconds, sizes)) + linear_seconds(size.total)


def _merge_seconds(tree: Tree, level: int) -> float:
    size = _Range(tree, level)
    return 5 * _CALL_SECONDS + _totals_seconds(size) + product_seconds(size.all - size.total)


def _strip_seconds(tree: Tree, level: int) -> float:
    """An exact division is a product of twice the size; with its inverse, half as much again."""
    size = _Range(tree, level)
    return 8 * _CALL_SECONDS + 1.5 * product_seconds(1.7 * (size.all - size.total))


def _difference_seconds(terms: int, bits: float) -> float:
    """A sum for each term, of a range's bits at most."""
    return 4 * _CALL_SECONDS + linear_seconds(terms * bits) / (8 if kernel else 1)


def block(tree: Tree, level: int) -> Cost:
    """At each level, some ranges come from those below and the others by finite differences."""
    seconds, count = 0.0, 1
    for h in range(level, -1, -1):
        known, terms = computed_directly(tree, h, count), tree.copies * tree.leaf << h
        if h:
            each = _merge_seconds(tree, h) + (_strip_seconds(tree, h) if tree.strips_at(h) else 0)
        else:
            each = 2 * _CALL_SECONDS * terms
        bits = _Range(tree, h, stripped=True).all
        seconds += known * each + (count - known) * _difference_seconds(terms, bits)
        count = 2 * known
    size = _Range(tree, level, stripped=True)
    # The leaves are the longest level, and the kernel packs them with no object for each.
    leaf = _Range(tree, 0).all + (0 if kernel else 2 * _OBJECT_BITS)
    bottom = Cost.of(seconds, result=size.all, held=3 * leaf * 2**level, largest=0)
    top = Cost.of(seconds, result=size.all, held=size.all + 3 * size.total, largest=size.total)
    return max(bottom, top, key=lambda cost: cost.memory)


def powers(tree: Tree, level: int) -> Cost:
    bits = _Range(tree, level).power
    return Cost.of(product_seconds(bits), result=bits, held=1.5 * bits, largest=bits, spills=True)


def merging(tree: Tree, level: int) -> Cost:
    size = _Range(tree, level)
    held = size.all + size.power / 2 + 1.5 * size.total
    return Cost.of(
        _merge_seconds(tree, level), result=size.all, held=held, largest=size.total, spills=True
    )


def _prime_product(limit: int, bits: float) -> Cost:
    seconds = 4 * product_seconds(bits) + _SIEVE_SECONDS * limit
    sieve = _SIEVE_BITS * min(limit, SEGMENT)
    return Cost.of(seconds, result=bits, held=3 * bits, largest=bits, spills=True).beside(sieve)


def factor(tree: Tree, level: int) -> Cost:
    terms = tree.leaf << level
    return _prime_product(terms, tree.copies * terms * (level - tree.last_strip(level)))


def stripping(tree: Tree, level: int) -> Cost:
    size, after = _Range(tree, level), _Range(tree, level, stripped=True)
    longest = max(size.odds, size.rises) if tree.unstripped_columns else size.total
    held = size.all + 4 * longest
    return Cost.of(
        _strip_seconds(tree, level), result=after.all, held=held, largest=longest, spills=True
    )


def stripping_root(tree: Tree) -> Cost:
    size = _Range(tree, tree.height)
    seconds, held = 3 * product_seconds(size.total), size.all + 4 * size.total
    return Cost.of(seconds, result=size.total, held=held, largest=size.total, spills=True)


def dividend(tree: Tree) -> Cost:
    size = _Range(tree, tree.height)
    held = size.all + size.power / 2 + 1.5 * size.total
    return Cost.of(
        _totals_seconds(size), result=size.total, held=held, largest=size.total, spills=True
    )


def _owed(tree: Tree) -> Cost:
    return _prime_product(tree.leaf << tree.last_strip(tree.height), _Range(tree, tree.height).owed)


def divisor(tree: Tree) -> Cost:
    size, owed = _Range(tree, tree.height), _owed(tree)
    seconds = owed.seconds + sum(
        map(product_seconds, (size.odds, size.odds, size.power, size.total))
    )
    held = size.all + size.power / 2 + 2 * size.total
    cost = Cost.of(seconds, result=size.total, held=held, largest=size.total, spills=True)
    return cost.beside(8 * owed.fixed)


def fraction(tree: Tree, bits: int) -> Cost:
    """Q1 and Q2, and then three products with a factor that is cut to half of the bits."""
    half, owed = _Range(tree, tree.height - 1, stripped=True), _owed(tree)
    q2, short = half.odds + half.power, bits / 2
    sizes = (2 * half.odds, q2, q2 + half.owed, *(x + short for x in (half.total, half.rises, q2)))
    seconds, largest = owed.seconds + sum(map(product_seconds, sizes)), half.total + short
    held = 2 * half.all + half.power + q2 + 1.5 * bits + largest
    cost = Cost.of(seconds, result=2 * bits, held=held, largest=largest, spills=True)
    return cost.beside(8 * owed.fixed)


def root(bits: int) -> Cost:
    """Newton's last step has products of half the bits and of all; the others, as much again."""
    seconds = 3 * product_seconds(bits)
    return Cost.of(seconds, result=bits, held=4 * bits, largest=bits, spills=True)


def scaling(bits: int) -> Cost:
    seconds = product_seconds(2 * bits)
    return Cost.of(seconds, result=bits, held=5 * bits, largest=2 * bits, spills=True)


def reciprocal(width: int, whole: float) -> Cost:
    """Newton's last step has two products of a width, or the first of 1.5 if it cannot wrap around.
    The other steps have as much again."""
    seconds = 4 * product_seconds(width)
    return Cost.of(seconds, result=width, held=whole + 6 * width, largest=1.5 * width, spills=True)


def slicing(bits: int, start: int, width: int, whole: float) -> Cost:
    """An estimate, and but for the last slice its product with what is left of the denominator.
    That can wrap around about half of the time."""
    left, last = bits - start, start + width >= bits
    largest = 2 * width if last else width + left
    seconds = product_seconds(2 * width) + (0 if last else product_seconds(left + width / 2))
    held = whole + (bits + width if start else whole) + 2 * width + 2 * left + largest
    return Cost.of(
        seconds, result=bits + (0 if last else width), held=held, largest=largest, spills=True
    )
