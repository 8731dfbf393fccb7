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


def _compare(identities: Sequence[Way], bits: int, below: int | None, *sums: Integer) -> Numbers:
    """The fractional part of the first value, less `below`; or without that, nothing."""
    values = [
        4 * (sums[2 * index] - sums[2 * index + 1]) // identity.quarters
        for index, identity in enumerate(identities)
    ]
    for identity, value in zip(identities, values, strict=True):
        if value >> bits != 3:
            raise DisagreementError(f"the integer part of pi by {identity.name} is not 3", 0)
    gap = abs(values[0] - values[-1])
    if gap > radius(identities[0]) + radius(identities[-1]):
        shared = digits_in(max(0, bits - gap.bit_length()))
        raise DisagreementError(
            f"the two values disagree from about decimal {shared + 1:,}", shared
        )
    return [] if below is None else [values[0] - below - shift(checked(3), bits)]


def _step(
    make: StepFactory,
    identities: Sequence[Way],
    steps: Mapping[Cotangent, Step],
    bits: int,
    below: int | None,
) -> Step:
    everyone, terms = quotients(identities), [dict(each.terms.items()) for each in identities]
    sums: list[Step] = []
    for start in range(0, len(everyone), BATCH):
        batch = everyone[start : start + BATCH]
        rows = [[each.get(x, 0) for each in terms] for x in batch]
        cost = estimates.adding(bits, len(batch), first=not sums)
        inputs = [*(steps[x] for x in batch), *sums]
        sums = [
            make("combine", f"sums-{start + len(batch)}", partial(_add, rows), *inputs, cost=cost)
        ]
    cost = estimates.comparing(bits)
    return make("combine", "combined", partial(_compare, identities, bits, below), *sums, cost=cost)


def lower_bound(
    make: StepFactory, identities: Sequence[Way], steps: Mapping[Cotangent, Step], bits: int
) -> tuple[Step, list[Step]]:
    """The fractional part of a lower bound of pi, whose upper bound is 2 margins more; and any
    step that must also pass before the bounds are trusted.

    A series that comes first gives the bound by itself, so its digits can be emitted while the
    second value's division leaves a core idle.
    """
    below = margin(identities)
    if len(identities) == 1 or not isinstance(identities[0], Theorem):
        return _step(make, identities, steps, bits, below), []
    both = _step(replace(make, prefix=f"{make.prefix}both-"), identities, steps, bits, None)
    return _step(make, identities[:1], steps, bits, below), [both]
