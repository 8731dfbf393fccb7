"""The fast method as a graph: sum by binary splitting, strip, divide in a few large slices."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TypeAlias

from gmpy2 import mpz

from arccot._methods import divide
from arccot._methods.request import Approximation, Request
from arccot._methods.split import estimates, pi, ranges, release_1_0, summation
from arccot._methods.split.tree import Tree
from arccot_common.arithmetic.checked import Checked, Integer, require, shift
from arccot_common.arithmetic.division import divide_out
from arccot_common.arithmetic.products import mul, power
from arccot_common.engine.steps import Numbers, Step, StepFactory

SLICES = 3  # of the division; two to four take the same time, and more need less memory
_CUT_FROM = 3  # levels; a shorter sum for pi stays exact, as an arctangent's must

Audit: TypeAlias = Callable[[int, int], bool]  # of a fraction, by its residues


def approximate(request: Request) -> Approximation:
    """The tail of the series adds under 1 to the error of the division."""
    terms = max(request.series.terms(request.bits) for _ in range(2))  # lest a bit has flipped
    tree = Tree.covering(request.series, terms)
    older = release_1_0.OlderTree(tree.series, tree.leaf, tree.height)
    is_older = request.has_snapshots(older.name)
    resumed = is_older or request.has_snapshots(tree.name)
    make = request.factory(older.name if is_older else tree.name)
    joined = not (resumed or request.frugal)
    if is_older:
        fraction = stripped = release_1_0.fraction(make, older)
    elif tree.series.shape.is_pi:
        return Approximation(_pi(make, tree, request.bits, joined=joined), pi.ERROR)
    else:
        fraction = _fraction(make, tree, joined=joined)
        stripped = _stripped(make, tree, fraction)
    quotient = _division(make, tree.is_sum, request.bits, fraction, resumed=resumed)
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


def _fraction(make: StepFactory, tree: Tree, *, joined: bool = False) -> tuple[Step, ...]:
    """The root is not stripped, as dividing cuts the denominator short anyway. Its two parts are
    steps of their own, so that the reciprocal need not wait for the numerator."""
    if tree.height:
        halves, powers = ranges.steps(make, tree, tree.height - 1, joined=joined)
        inputs = [*halves, powers]
        dividend, divisor = partial(_dividend, tree), partial(_divisor, tree)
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


# Dividing


def _estimator(width: int, *numbers: Integer) -> Numbers:
    return [divide.estimator(numbers[-1], width)]


def _slice(run: Callable[..., Numbers], *numbers: Integer) -> Numbers:
    """The quotient and the remainder come first, and the denominator and its reciprocal last."""
    return run(*numbers[:2], *numbers[-2:])


def _audited(is_right: Audit, first_slice: Callable[..., Numbers], *inputs: Checked) -> Numbers:
    """Hold the fraction to all the terms, before it is divided.

    That catches what the ranges' own residues cannot: a flipped bit in the ratio that merged them,
    and snapshots of an earlier release.
    """
    numerator, denominator, _ = inputs
    require(is_right(numerator.residue, denominator.residue), "the whole sum")
    return first_slice(*inputs)


def _division(
    make: StepFactory, audit: Audit | None, bits: int, fraction: tuple[Step, ...], *, resumed: bool
) -> Step:
    """Of the fraction that two steps make, or one. Snapshots that are `resumed` may be an earlier
    release's, which nothing vouches for. Then no slice rests on the reciprocal alone."""
    state, denominator = fraction[0], fraction[-1]
    width, whole = -(-bits // SLICES), 8 * denominator.cost.size
    run: Callable[..., Numbers] = partial(_estimator, width)
    cost = estimates.reciprocal(width, whole)
    inverse = make("divide", f"reciprocal-{width}", run, denominator, cost=cost)
    for start in range(0, bits, width):
        stop = min(start + width, bits)
        run = partial(
            divide.divide, bits=bits, start=start, stop=stop, width=width, correct_last=resumed
        )
        run = partial(_slice, run) if start else partial(run, 0)
        if audit and not start:
            run = partial(_audited, audit, run)
        inputs = (state, denominator, inverse) if start else (*fraction, inverse)
        cost = estimates.slicing(bits, start, width, whole)
        state = make("divide", f"slices-{width}-{stop}", run, *inputs, cost=cost)
    return state


# For pi


def _is_inverse(tree: Tree, numerator: int, denominator: int) -> bool:
    return tree.is_sum(denominator, numerator)


def _pi(make: StepFactory, tree: Tree, bits: int, *, joined: bool) -> Step:
    """The two factors are tasks of their own, so that the root can fill a core that 1/S leaves."""
    shape, bits = tree.series.shape, bits + pi.GUARD
    if tree.height < _CUT_FROM:
        fraction, audit = _fraction(make, tree)[::-1], partial(_is_inverse, tree)
    else:
        halves, powers = ranges.steps(make, tree, tree.height - 1, joined=joined)
        run, cost = partial(pi.fraction, tree, bits), estimates.fraction(tree, bits)
        fraction, audit = (make("sum", "fraction", run, *halves, powers, cost=cost),), None
    inverse = replace(_division(make, audit, bits, fraction, resumed=False), ahead=True)
    run, cost = partial(pi.root, shape.radicand, bits), estimates.root(bits)
    root = make("divide", "root", run, cost=cost, ahead=True)
    run, cost = partial(pi.scaled, shape.scale, bits), estimates.scaling(bits)
    return make("divide", "scaled", run, inverse, root, cost=cost)
