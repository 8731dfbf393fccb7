"""The time and memory that a job has used, over all the programs that have worked on it."""

import time
from collections.abc import Iterable

from arccot_common.engine.progress import ProgressListener
from arccot_common.files.numberfile import Header
from arccot_common.system.here import system

_MOST_RUNS = 1000  # kept in a record, whose header has a limit
_SAMPLING_SHARE = 0.02  # of the time, at most: a sample takes from 0.2 ms to 10 ms, by the system


class Usage:
    def __init__(self, listener: ProgressListener) -> None:
        self.earlier: list[Header] = []
        self._listener, self._peak, self._next_sample = listener, 0, 0.0
        self._started, self._clock = time.gmtime(), time.monotonic()

    def sample(self, workers: Iterable[int]) -> None:
        """Add up the resident memory of this process and its workers."""
        if (start := time.monotonic()) >= self._next_sample:
            self._peak = max(self._peak, sum(map(system.resident, [None, *workers])))
            self._next_sample = start + (time.monotonic() - start) / _SAMPLING_SHARE

    def runs(self) -> list[Header]:
        """A run that was cut short counts as far as its record was last saved."""
        this = {
            "started": time.strftime("%Y-%m-%dT%H:%M:%SZ", self._started),
            "seconds": round(time.monotonic() - self._clock, 3),
            "work_seconds": {name: round(t, 3) for name, t in self._listener.timings.items()},
            "faults": self._listener.faults,
            "peak_memory_bytes": max(self._peak, system.own_peak()),
        }
        return [*self.earlier[-_MOST_RUNS:], this]
