"""What a method is asked for, and what it answers with."""

from dataclasses import dataclass
from typing import NamedTuple

from arccot._cotangent import label
from arccot._series import Series
from common.steps import Maker, Step

STAGE_SECONDS = 0.1
MOST_STAGES = 1000  # so that a job of any size is planned at once


@dataclass(frozen=True)
class Request:
    """arccot(x) to `bits` fractional bits, as steps whose snapshots go in `room`."""

    series: Series
    bits: int
    room: str

    def maker(self, method: str) -> Maker:
        prefix = f"{method}-{self.series.name}-{self.bits}-"
        return Maker(label(self.series.cotangent), self.room, prefix)


class Answer(NamedTuple):
    """The first number of `value` is within `error` of arccot(x) * 2^bits.

    `fraction` has the steps whose first numbers are the stripped numerator and denominator.
    """

    value: Step
    error: int
    fraction: tuple[Step, ...] = ()


def stages(count: int, seconds: float) -> list[range]:
    """Cut a loop of `count` rounds, taking about `seconds`, into parts with snapshots between."""
    parts = max(1, min(count, MOST_STAGES, round(seconds / STAGE_SECONDS)))
    return [range(count * k // parts, count * (k + 1) // parts) for k in range(parts)]
