"""A formula's sum as steps."""

from functools import partial
from math import isqrt, log2

from arccot_common.arithmetic.backend import kernel
from arccot_common.arithmetic.checked import Checked
from arccot_common.arithmetic.fractions import DIGIT_BITS
from arccot_common.engine.costs import Cost
from arccot_common.engine.steps import Numbers, Step, StepFactory
from comppi._extract.formulae import Formula

# A step has about sqrt(STEP_SCALE * terms) terms: some 50 ms at place 10^8, and 5 s at 10^12.
STEP_SCALE = 1 << 18


def _part(formula: Formula, *arguments: int) -> Numbers:
    return [formula.part(*arguments)]


def _add(bits: int, left: Checked, right: Checked) -> Numbers:
    return [(int(left) + int(right)) % (1 << bits)]


def _term_seconds(skipped: int, bits: int) -> float:
    """A square for each bit of the exponent, and a step of long division for each digit."""
    if not kernel:
        return 0.3e-6 + 0.05e-9 * bits
    return 0.2e-9 * log2(skipped + 2) + 0.15e-9 * bits / DIGIT_BITS


def precision(formula: Formula, skipped: int, wanted: int, guard: int) -> int:
    """Bits that leave `guard` between those wanted and the error's, or one fewer."""
    bits = wanted + formula.error(skipped, wanted).bit_length() + guard
    return -(-bits // DIGIT_BITS) * DIGIT_BITS


def step(make: StepFactory, phase: str, formula: Formula, skipped: int, bits: int) -> Step:
    """A balanced tree, whose branches the schedule can bundle into tasks."""
    terms, size = formula.terms(skipped, bits), bits // 8
    parts = 1 + isqrt(terms // STEP_SCALE)
    cost = Cost(terms / parts * _term_seconds(skipped, bits), 100 * size, size)

    def branch(first: int, count: int) -> Step:
        name, half = f"{first}+{count}-of-{parts}", count // 2
        if not half:
            return make(
                phase, name, partial(_part, formula, skipped, bits, first, parts), cost=cost
            )
        halves = branch(first, half), branch(first + half, count - half)
        return make(phase, name, partial(_add, bits), *halves, cost=Cost(1e-5, 4 * size, size))

    return branch(0, parts)
