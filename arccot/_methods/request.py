"""What a method is asked for, and what it returns."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

from arccot._methods.series import Series
from arccot_common.engine.steps import Step, StepFactory

STAGE_SECONDS = 0.1
MOST_STAGES = 1000  # so that a job of any size is planned at once


@dataclass(frozen=True)
class Request:
    """arccot(x) to `bits` fractional bits, as steps whose snapshots go in `directory`."""

    series: Series
    bits: int
    directory: str
    saved: Collection[str] = ()  # the names of the snapshots that are there
    frugal: bool = False  # memory matters more than time

    def factory(self, method: str) -> StepFactory:
        prefix = f"{method}-{self.series.name}-{self.bits}-"
        return StepFactory(self.series.label, self.directory, prefix)

    def has_snapshots(self, method: str) -> bool:
        return any(name.startswith(self.factory(method).prefix) for name in self.saved)


class Approximation(NamedTuple):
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
