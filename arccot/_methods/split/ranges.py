"""The steps that sum ranges of terms: blocks from nothing, and then level upon level of merges."""

from collections.abc import Callable, Sequence
from functools import partial
from math import log2

from arccot._methods.split import estimates, summation
from arccot._methods.split.summation import Columns
from arccot._methods.split.tree import Tree
from arccot_common.arithmetic.checked import Integer
from arccot_common.engine.steps import Numbers, Step, StepFactory
from arccot_common.system.here import system

# A range summed from nothing has about sqrt(BLOCK_SCALE * bits) bits when the whole sum has `bits`:
# 8 such blocks at ten million digits, 64 at a billion. Each repeats some setting up.
BLOCK_SCALE = 1_000_000
_SHORT_BLOCK = 20_000_000  # bits a factor of D; setting up is a sixth of a block of half as many


def _one(function: Callable[..., Integer], *arguments: object) -> Numbers:
    return [function(*arguments)]


def _powers(tree: Tree, level: int, *below: Integer) -> Numbers:
    return summation.powers(tree, level, below)


def neighbours(numbers: Sequence[Integer]) -> tuple[Columns, Sequence[Integer]]:
    """From the numbers of two ranges and their level's two powers."""
    half = len(numbers) // 2 - 1
    return list(zip(numbers[:half], numbers[half:-2], strict=True)), numbers[-2:]


def _merge(tree: Tree, level: int, *numbers: Integer) -> Numbers:
    return [column[0] for column in summation.merge(tree, level, *neighbours(numbers))]


def _strip(tree: Tree, factor: Integer, *numbers: Integer) -> Numbers:
    return [column[0] for column in summation.strip(tree, [[n] for n in numbers], factor)]


def _levels_above_blocks(tree: Tree, *, joined: bool) -> int:
    """Short blocks may be `joined` while every core keeps two; or for pi, whose blocks are slower
    to set up, exactly one. A range's snapshot is the same whether it was a block or a merge, so
    resumed work finds them all by not joining any."""
    bits, cores = estimates.whole_bits(tree), system.cores()
    levels = min(round(log2(max(1, bits / BLOCK_SCALE)) / 2), 10)
    while joined and levels and 2 * bits <= _SHORT_BLOCK * tree.copies << levels:
        blocks = 1 << levels - 1
        if blocks < 2 * cores and not (blocks == cores and tree.series.shape.is_pi):
            break
        levels -= 1
    return levels


def steps(
    make: StepFactory, tree: Tree, top: int, *, joined: bool = False
) -> tuple[list[Step], Step]:
    """The ranges of the level `top`, and the powers with which they would merge."""
    bottom = max(0, min(tree.height - _levels_above_blocks(tree, joined=joined), top))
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


def root_factor(make: StepFactory, tree: Tree) -> Step:
    run, cost = partial(_one, tree.root_factor), estimates.factor(tree, tree.height)
    return make("strip", f"factor-{tree.height}", run, cost=cost)
