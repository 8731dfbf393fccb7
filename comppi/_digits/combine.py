"""Combine quotients into two values of pi, and hold each against the other."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from arccot.internal import Cotangent
from arccot_common.arithmetic.checked import Integer, checked, shift
from arccot_common.engine.steps import Numbers, Step, StepFactory
from arccot_common.errors import CheckError
from arccot_common.units import digits_in
from comppi._digits import estimates
from comppi._identities.identity import Theorem, Way, quotients, weights

BATCH = 6  # quotients in memory at once


class DisagreementError(CheckError):
    """The values cannot both be right. `args` are the message and the decimals they share."""

    def __str__(self) -> str:
        return str(self.args[0])


def radius(identity: Way) -> int:
    """Its value is within this many last places of pi: each quotient is short by under one."""
    return math.ceil(sum(map(abs, weights(identity).values()))) + 1


def margin(identities: Sequence[Way]) -> int:
    """Once the values agree, pi is within this many last places of the first.

    That holds even if one quotient is wrong, unless its weights are equal. For an error e that
    passes has |w1 - w2| e <= 2 (r1 + r2), which bounds how far, w1 e, it moves the first value.
    """
    first, last = identities[0], identities[-1]
    others = weights(last)
    pairs = [(weight, others.get(x, 0)) for x, weight in weights(first).items()]
    leverage = max((abs(a / (a - b)) for a, b in pairs if a != b), default=0)
    return radius(first) + math.ceil(2 * leverage * (radius(first) + radius(last)))


def _add(rows: Sequence[Sequence[int]], *numbers: Integer) -> Numbers:
    """Add a batch of quotients to the sums so far: for each identity a positive and a negative."""
    sums: list[Integer] = [*(numbers[len(rows) :] or [checked(0)] * 2 * len(rows[0]))]
    for quotient, row in zip(numbers, rows, strict=False):
        for index, coefficient in enumerate(row):
            if coefficient:
                sums[2 * index + (coefficient < 0)] += abs(coefficient) * quotient
    return sums


def _agree(identities: Sequence[Way], bits: int, first: Integer, last: Integer) -> Numbers:
    gap = abs(first - last)
    if gap > radius(identities[0]) + radius(identities[-1]):
        shared = digits_in(max(0, bits - gap.bit_length()))
        raise DisagreementError(
            f"the two values disagree from about decimal {shared + 1:,}", shared
        )
    return []


def _compare(identities: Sequence[Way], bits: int, below: int, *sums: Integer) -> Numbers:
    """The fractional part of the first value, less `below`."""
    values = [
        4 * (sums[2 * index] - sums[2 * index + 1]) // identity.quarters
        for index, identity in enumerate(identities)
    ]
    for identity, value in zip(identities, values, strict=True):
        if value >> bits != 3:
            raise DisagreementError(f"the integer part of pi by {identity.name} is not 3", 0)
    if values[1:]:
        _agree(identities, bits, *values)
    return [values[0] - (shift(checked(3), bits) + below)]


def lower_bound(
    make: StepFactory, identities: Sequence[Way], steps: Mapping[Cotangent, Step], bits: int
) -> tuple[Step, list[Step]]:
    """The fractional part of a lower bound of pi, whose upper bound is 2 margins more; and any
    step that must also pass before the bounds are trusted.

    A series that comes first gives the bound by itself, so its digits can be emitted while the
    second value's division leaves a core idle.
    """

    def combined(make: StepFactory, ways: Sequence[Way]) -> Step:
        everyone, terms = quotients(ways), [dict(way.terms.items()) for way in ways]
        sums: list[Step] = []
        for start in range(0, len(everyone), BATCH):
            batch = everyone[start : start + BATCH]
            run = partial(_add, [[each.get(x, 0) for each in terms] for x in batch])
            cost = estimates.adding(bits, len(batch), first=not sums)
            inputs = [*(steps[x] for x in batch), *sums]
            sums = [make("combine", f"sums-{start + len(batch)}", run, *inputs, cost=cost)]
        run = partial(_compare, ways, bits, margin(identities))
        return make("combine", "combined", run, *sums, cost=estimates.comparing(bits))

    if len(identities) == 1 or not isinstance(identities[0], Theorem):
        return combined(make, identities), []
    low = combined(make, identities[:1])
    other = combined(replace(make, prefix=f"{make.prefix}second-"), identities[1:])
    run, cost = partial(_agree, identities, bits), estimates.checking(2 * bits)
    return low, [make("combine", "agreed", run, low, other, cost=cost)]
