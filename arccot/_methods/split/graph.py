"""The fast method as a graph: sum by binary splitting, strip, divide in a few large slices."""

from collections.abc import Callable
from functools import partial
from typing import TypeAlias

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
PI_GUARD = 32  # bits beyond the quotient's, in the two factors of pi/4

Audit: TypeAlias = Callable[[int, int], bool]  # of a fraction, by its residues


def approximate(request: Request) -> Approximation:
    """The tail of the series adds under 1 to the error of the division."""
    terms = max(request.series.terms(request.bits) for _ in range(2))  # lest a bit has flipped
    tree = Tree.covering(request.series, terms)
    older = release_1_0.OlderTree(tree.series, tree.leaf, tree.height)
    is_older = request.has_snapshots(older.name)
    resumed = is_older or request.has_snapshots(tree.name)
    make = request.factory(older.name if is_older else tree.name)
    if is_older:
        fraction = stripped = release_1_0.fraction(make, older)
    elif tree.series.shape.radicand:
        return _pi(make, tree, request.bits, *_fraction(make, tree, resumed=resumed))
    else:
        fraction = _fraction(make, tree, resumed=resumed)
        stripped = _stripped(make, tree, fraction)
    quotient = _division(make, tree.is_sum, request.bits, *fraction, resumed=resumed)
    return Approximation(quotient, divide.ERROR + divide.ESTIMATE_ERROR + 1, stripped)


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
    is_pi = bool(tree.series.shape.radicand)  # then no other quotient may be there to fill a core
    return (
        make("sum", "dividend", dividend, *inputs, cost=estimates.dividend(tree), ahead=is_pi),
        make("sum", "divisor", divisor, *inputs, cost=estimates.divisor(tree), ahead=is_pi),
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


# Dividing


def _estimator(width: int, denominator: Integer) -> Numbers:
    return [divide.estimator(denominator, width)]


def _audited(is_right: Audit, first_slice: Callable[..., Numbers], *inputs: Checked) -> Numbers:
    """Hold the fraction to all the terms, before it is divided.

    That catches what the ranges' own residues cannot: a flipped bit in the ratio that merged them,
    and snapshots of an earlier release.
    """
    numerator, denominator, _ = inputs
    require(is_right(numerator.residue, denominator.residue), "the whole sum")
    return first_slice(*inputs)


def _division(
    make: StepFactory, audit: Audit, bits: int, numerator: Step, denominator: Step, *, resumed: bool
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
            slices = partial(_audited, audit, partial(slices, 0))
        cost = estimates.slicing(bits, start, width, whole)
        state = make(
            "divide", f"slices-{width}-{stop}", slices, state, denominator, inverse, cost=cost
        )
    return state


# For pi


def _is_inverse(tree: Tree, numerator: int, denominator: int) -> bool:
    return tree.is_sum(denominator, numerator)


def _root(radicand: int, bits: int) -> Numbers:
    return [inverse_root(radicand, bits)]


def _scaled(scale: int, bits: int, inverse: Integer, _: Integer, root: Integer) -> Numbers:
    return [mul(inverse, root * scale) >> bits + PI_GUARD]


def _pi(make: StepFactory, tree: Tree, bits: int, dividend: Step, divisor: Step) -> Approximation:
    """pi/4 = scale * 1/S * 1/sqrt(radicand). The root waits for nothing, so it can be taken while
    the division leaves a core idle.

    The tail and rounding down each cost under 1. Each factor is over 2^-24 and errs by under 5 in
    its own last place, so together they cost under 10 * 2^(24 - PI_GUARD).
    """
    (*_, scale, radicand), bits = tree.series.shape, bits + PI_GUARD
    inverse = _division(make, partial(_is_inverse, tree), bits, divisor, dividend, resumed=False)
    root = make(
        "divide", "root", partial(_root, radicand, bits), cost=estimates.root(bits), ahead=True
    )
    run, cost = partial(_scaled, scale, bits), estimates.scaling(bits)
    return Approximation(make("divide", "scaled", run, inverse, root, cost=cost), 3)
