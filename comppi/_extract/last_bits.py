"""Hold the last bits of a value of pi to an extraction.

A wrong term, constant or root moves the value by an amount whose bits run on to the end, so it
shows there. The value is the other witness, so the cheaper formula is enough.
"""

from dataclasses import replace
from functools import partial

from arccot_common.arithmetic.checked import Checked, low_bits
from arccot_common.engine.steps import Numbers, Step, StepFactory
from arccot_common.units import digits_in
from comppi._digits import estimates
from comppi._digits.combine import DisagreementError
from comppi._digits.emit import Interval
from comppi._extract import sums
from comppi._extract.formulae import BELLARD

COMPARED = 64  # bits above the interval's width; a random error passes about once in 2^64


def _compare(interval: Interval, last: int, guard: int, low: Checked, found: Checked) -> Numbers:
    """The extraction errs by under 1 in the value's last place, and loses under 1 more here."""
    above = (int(found) >> guard) - int(low_bits(low, last))
    if (above + 1) % (1 << last) > interval.width + 2:
        message = "the last bits disagree with their extraction"
        raise DisagreementError(message, digits_in(interval.bits))
    return [last]


def steps(make: StepFactory, low: Step, interval: Interval) -> list[Step]:
    """The extraction, which a resumed job will want again; and a step that fails unless that lies
    in the interval that starts at `low`."""
    last = min(interval.bits, COMPARED + interval.width.bit_length())
    bits = sums.precision(BELLARD, skipped := interval.bits - last, last, guard=1)
    parts = replace(make, label="extraction", prefix=f"{interval.bits}-last-{last}-")
    found = sums.step(parts, "check", BELLARD, skipped, bits)
    run, cost = partial(_compare, interval, last, bits - last), estimates.checking(interval.bits)
    return [found, make("check", "last-bits", run, low, found, cost=cost)]
