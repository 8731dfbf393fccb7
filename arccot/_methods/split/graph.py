"""The fast method as a graph: sum by binary splitting, strip, divide in a few large slices."""

from collections.abc import Callable
from functools import partial

from gmpy2 import mpz

from arccot._methods import divide
from arccot._methods.request import Approximation, Request
from arccot._methods.split import estimates, ranges, release_1_0, summation
from arccot._methods.split.tree import Tree
from arccot_common.arithmetic.checked import Checked, Integer, require, shift
from arccot_common.arithmetic.division import divide_out, inverse_root
from arccot_common.arithmetic.products import mul, power
from arccot_common.engine.steps import Numbers, Step, StepFactory

SLICES = 3  # of the division; two to four take the same time, and more need less memory
ROOT_GUARD = 16  # bits beyond the quotient's, in the factors of pi's numerator


def approximate(request: Request) -> Approximation:
    """The tail of the series adds under 1 to the error of the division."""
    tree = Tree.covering(request.series, request.series.terms(request.bits))
    older = release_1_0.OlderTree(tree.series, tree.leaf, tree.height)
    is_older = request.has_snapshots(older.name)
    resumed = is_older or request.has_snapshots(tree.name)
    make = request.factory(older.name if is_older else tree.name)
    division = partial(_division, make, request.bits, resumed=resumed)
    error = divide.ERROR + divide.ESTIMATE_ERROR + 1
    if is_older:
        fraction = stripped = release_1_0.fraction(make, older)
    else:
        fraction = _fraction(make, tree, resumed=resumed)
        if tree.series.shape.radicand:
            return Approximation(
                division(*_inverted(make, tree, request.bits, *fraction)), error + 2
            )
        stripped = _stripped(make, tree, fraction)
    return Approximation(division(*fraction, audit=tree), error, stripped)


def _audited(tree: Tree, run: Callable[..., Numbers], *inputs: Checked) -> Numbers:
    """Hold the fraction, which is the first two inputs, to all the terms before it is used.

    That catches what the ranges' own residues cannot: a flipped bit in the ratio that merged them,
    and snapshots of an earlier release, which nothing vouches for.
    """
    require(tree.is_sum(inputs[0].residue, inputs[1].residue), "the whole sum")
    return run(*inputs)


# The whole sum as a fraction


def _dividend(tree: Tree, *numbers: Integer) -> Numbers:
    (total,) = summation.merge_totals(tree, tree.height - 1, *ranges.neighbours(numbers))
    first = tree.series.shape.first.numerator
    return [total if first == 1 else total * first]


def _divisor(tree: Tree, *numbers: Integer) -> Numbers:
    """F D v^(n-1), and the first term's denominator."""
    columns, (_, half_power) = ranges.neighbours(numbers)
    left, right = columns[1]
    odds = mul(mul(left, tree.owed() * tree.series.shape.first.denominator), right)
    twos = mpz(tree.v).bit_scan1()
    odd_power = mul(half_power, half_power) // (tree.v >> twos)
    return [shift(mul(odds, odd_power), twos * (tree.terms - 1) + tree.twos(tree.height))]


def _leaf_dividend(tree: Tree, total: Integer, *_: Integer) -> Numbers:
    return [total * tree.series.shape.first.numerator]


def _leaf_divisor(tree: Tree, _: Integer, odds: Integer, *__: Integer) -> Numbers:
    odds = odds * tree.owed() * tree.series.shape.first.denominator
    return [shift(mul(odds, power(tree.v, tree.terms - 1)), tree.twos(0))]


def _fraction(make: StepFactory, tree: Tree, *, resumed: bool) -> tuple[Step, ...]:
    """The root is not stripped, as dividing cuts the denominator short anyway. Its two parts are
    steps of their own, so that the reciprocal need not wait for the numerator."""
    if tree.height:
        halves, powers = ranges.steps(make, tree, tree.height - 1, resumed=resumed)
        inputs, dividend, divisor = (
            [*halves, powers],
            partial(_dividend, tree),
            partial(_divisor, tree),
        )
    else:
        inputs, _ = ranges.steps(make, tree, 0)
        dividend, divisor = partial(_leaf_dividend, tree), partial(_leaf_divisor, tree)
    return (
        make("sum", "dividend", dividend, *inputs, cost=estimates.dividend(tree)),
        make("sum", "divisor", divisor, *inputs, cost=estimates.divisor(tree)),
    )


def _divide_out(factor: Integer, number: Integer) -> Numbers:
    return divide_out([number], factor)


def _stripped(make: StepFactory, tree: Tree, fraction: tuple[Step, ...]) -> tuple[Step, ...]:
    """Only --keep asks for these."""
    factor, cost = ranges.root_factor(make, tree), estimates.stripping_root(tree)
    return tuple(
        make("strip", name, _divide_out, factor, step, cost=cost)
        for name, step in zip(("numerator", "denominator"), fraction, strict=True)
    )


# For pi, the sum goes below


def _root(radicand: int, bits: int) -> Numbers:
    return [inverse_root(radicand, bits + ROOT_GUARD)]


def _scaled(scale: int, bits: int, _: Integer, divisor: Integer, root: Integer) -> Numbers:
    """scale * divisor / sqrt(radicand), which over the dividend is pi/4.

    The root and the cut each cost under 2^-7 of the quotient's last place. Rounding down costs
    under 1, as the dividend is over v^(n-1), and so over 2^bits.
    """
    cut = max(0, divisor.bit_length() - bits - ROOT_GUARD)
    return [shift(mul((divisor >> cut) * scale, root), cut - bits - ROOT_GUARD)]


def _inverted(
    make: StepFactory, tree: Tree, bits: int, dividend: Step, divisor: Step
) -> tuple[Step, Step]:
    """The numerator and the denominator of pi/4."""
    *_, scale, radicand = tree.series.shape
    root = make("divide", "root", partial(_root, radicand, bits), cost=estimates.root(bits))
    run = partial(_audited, tree, partial(_scaled, scale, bits))
    cost = estimates.scaling(bits, 8 * dividend.cost.size)
    return make("divide", "scaled", run, dividend, divisor, root, cost=cost), dividend


# Dividing


def _estimator(width: int, denominator: Integer) -> Numbers:
    return [divide.estimator(denominator, width)]


def _division(
    make: StepFactory,
    bits: int,
    numerator: Step,
    denominator: Step,
    *,
    resumed: bool,
    audit: Tree | None = None,
) -> Step:
    """Snapshots that are `resumed` may be an earlier release's, which nothing vouches for. Then no
    slice rests on the reciprocal alone."""
    width, whole = -(-bits // SLICES), 8 * denominator.cost.size
    run, cost = partial(_estimator, width), estimates.reciprocal(width, whole)
    inverse = make("divide", f"reciprocal-{width}", run, denominator, cost=cost)
    state = numerator
    for start in range(0, bits, width):
        stop = min(start + width, bits)
        slices: Callable[..., Numbers] = partial(
            divide.divide, bits=bits, start=start, stop=stop, width=width, correct_last=resumed
        )
        if not start:
            slices = partial(slices, 0)
            slices = partial(_audited, audit, slices) if audit else slices
        cost = estimates.slicing(bits, start, width, whole)
        state = make(
            "divide", f"slices-{width}-{stop}", slices, state, denominator, inverse, cost=cost
        )
    return state
