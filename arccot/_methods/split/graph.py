"""The fast method as a graph: sum by binary splitting, strip, divide in a few large slices."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from math import log2

from gmpy2 import mpz

from arccot._methods import divide
from arccot._methods.request import Approximation, Request
from arccot._methods.split import estimates, summation
from arccot._methods.split.summation import Columns, divide_out
from arccot._methods.split.tree import Tree
from arccot_common.arithmetic.disk import Integer, shift
from arccot_common.arithmetic.products import mul, power
from arccot_common.engine.steps import Numbers, Step, StepFactory

# A range summed from nothing has about sqrt(BLOCK_SCALE * bits) bits when the whole sum has `bits`:
# 8 such blocks at ten million digits, 64 at a billion. Each repeats some setting up.
BLOCK_SCALE = 1_000_000
SLICES = 3  # of the division; two to four take the same time, and more need less memory


def approximate(request: Request) -> Approximation:
    """The tail of the series adds under 1 to the error of the division."""
    tree = Tree.covering(request.series, request.series.terms(request.bits))
    older = replace(tree, strips_totals=True)
    if request.has_snapshots(older.name):
        tree = older
    make = request.factory(tree.name)
    factor = make(
        "strip",
        f"factor-{tree.height}",
        partial(_one, tree.root_factor),
        cost=estimates.factor(tree, tree.height),
    )
    if tree.strips_totals:
        fraction = stripped = _stripped_fraction(make, tree, factor)
    else:
        fraction = _fraction(make, tree)
        stripped = tuple(  # only --keep asks for these
            make("strip", name, _divide_out, factor, step, cost=estimates.stripping_root(tree))
            for name, step in zip(("numerator", "denominator"), fraction, strict=True)
        )
    quotient = _division(make, request.bits, *fraction, correct_last=tree.strips_totals)
    return Approximation(quotient, divide.ERROR + divide.ESTIMATE_ERROR + 1, stripped)


def _one(function: Callable[..., Integer], *arguments: object) -> Numbers:
    return [function(*arguments)]


# Summing


def _powers(tree: Tree, level: int, *below: Integer) -> Numbers:
    return summation.powers(tree, level, below)


def _neighbours(numbers: Sequence[Integer]) -> tuple[Columns, Sequence[Integer]]:
    """From the numbers of two ranges and their level's two powers."""
    half = len(numbers) // 2 - 1
    return list(zip(numbers[:half], numbers[half:-2], strict=True)), numbers[-2:]


def _merge(tree: Tree, level: int, *numbers: Integer) -> Numbers:
    return [column[0] for column in summation.merge(tree, level, *_neighbours(numbers))]


def _strip(tree: Tree, factor: Integer, *numbers: Integer) -> Numbers:
    return [column[0] for column in summation.strip(tree, [[n] for n in numbers], factor)]


def _ranges(make: StepFactory, tree: Tree, top: int) -> tuple[list[Step], Step]:
    """The ranges of the level `top`, and the powers with which they would merge."""
    blocks = min(round(log2(max(1, estimates.whole_bits(tree) / BLOCK_SCALE)) / 2), 10)
    bottom = max(0, min(tree.height - blocks, top))
    cost = estimates.block(tree, bottom)
    ranges = [
        make("sum", f"range-{bottom}-{i}", partial(summation.sum_range, tree, bottom, i), cost=cost)
        for i in range(1 << tree.height - bottom)
    ]

    def powers_at(level: int, *below: Step) -> Step:
        run, cost = partial(_powers, tree, level), estimates.powers(tree, level)
        return make("sum", f"powers-{level}", run, *below, cost=cost)

    powers = powers_at(bottom)
    for level in range(bottom + 1, top + 1):
        name = "unstripped" if tree.strips_at(level) else "range"
        run, cost = partial(_merge, tree, level - 1), estimates.merging(tree, level)
        ranges = [
            make("sum", f"{name}-{level}-{i}", run, *ranges[2 * i : 2 * i + 2], powers, cost=cost)
            for i in range(len(ranges) // 2)
        ]
        if tree.strips_at(level):
            run, cost = partial(_one, tree.factor_at, level), estimates.factor(tree, level)
            factor = make("strip", f"factor-{level}", run, cost=cost)
            run, cost = partial(_strip, tree), estimates.stripping(tree, level)
            ranges = [
                make("strip", f"range-{level}-{i}", run, factor, unstripped, cost=cost)
                for i, unstripped in enumerate(ranges)
            ]
        powers = powers_at(level, powers)
    return ranges, powers


# The whole sum as a fraction


def _dividend(tree: Tree, *numbers: Integer) -> Numbers:
    (total,) = summation.merge_totals(tree, tree.height - 1, *_neighbours(numbers))
    return [total if tree.series.first.numerator == 1 else total * tree.series.first.numerator]


def _divisor(tree: Tree, *numbers: Integer) -> Numbers:
    """F D v^(n-1), and the first term's denominator."""
    columns, (_, half_power) = _neighbours(numbers)
    left, right = columns[1]
    odds = mul(mul(left, tree.owed() * tree.series.first.denominator), right)
    twos, terms = mpz(tree.v).bit_scan1(), tree.leaf << tree.height
    odd_power = mul(half_power, half_power) // (tree.v >> twos)
    return [shift(mul(odds, odd_power), twos * (terms - 1))]


def _fraction(make: StepFactory, tree: Tree) -> tuple[Step, ...]:
    """The root is not stripped, as dividing cuts the denominator short anyway. Its two parts are
    steps of their own, so that the reciprocal need not wait for the numerator."""
    halves, powers = _ranges(make, tree, tree.height - 1)
    return (
        make(
            "sum",
            "dividend",
            partial(_dividend, tree),
            *halves,
            powers,
            cost=estimates.dividend(tree),
        ),
        make(
            "sum", "divisor", partial(_divisor, tree), *halves, powers, cost=estimates.divisor(tree)
        ),
    )


def _divide_out(factor: Integer, number: Integer) -> Numbers:
    return divide_out([number], factor)


def _numerator(tree: Tree, factor: Integer, total: Integer, *_: Integer) -> Numbers:
    return [divide_out([total], factor)[0] * tree.series.first.numerator]


def _denominator(tree: Tree, factor: Integer, _: Integer, odds: Integer, *__: Integer) -> Numbers:
    odds = divide_out([odds], factor)[0] * tree.series.first.denominator
    return [mul(odds, power(tree.v, (tree.leaf << tree.height) - 1))]


def _stripped_fraction(make: StepFactory, tree: Tree, factor: Step) -> tuple[Step, ...]:
    """The same from the root's own range, for a tree that strips its totals."""
    (root,), _ = _ranges(make, tree, tree.height)
    cost = estimates.stripping_root(tree)
    return (
        make("strip", "numerator", partial(_numerator, tree), factor, root, cost=cost),
        make("strip", "denominator", partial(_denominator, tree), factor, root, cost=cost),
    )


# Dividing


def _estimator(width: int, denominator: Integer) -> Numbers:
    return [divide.estimator(denominator, width)]


def _division(
    make: StepFactory, bits: int, numerator: Step, denominator: Step, *, correct_last: bool
) -> Step:
    width, whole = -(-bits // SLICES), 8 * denominator.cost.size
    run, cost = partial(_estimator, width), estimates.reciprocal(width, whole)
    inverse = make("divide", f"reciprocal-{width}", run, denominator, cost=cost)
    state = numerator
    for start in range(0, bits, width):
        stop = min(start + width, bits)
        first = () if start else (mpz(0),)
        slices = partial(
            divide.divide,
            *first,
            bits=bits,
            start=start,
            stop=stop,
            width=width,
            correct_last=correct_last,
        )
        cost = estimates.slicing(bits, start, width, whole)
        state = make(
            "divide", f"slices-{width}-{stop}", slices, state, denominator, inverse, cost=cost
        )
    return state
