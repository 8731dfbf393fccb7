"""What follows when work fails its check: it is counted, told of, and done again afresh."""

from collections import Counter
from collections.abc import Callable
from typing import TypeVar

from arccot_common.arithmetic import caches
from arccot_common.engine.progress import ProgressListener
from arccot_common.errors import CheckError, FaultError

REPEATS = 3  # of any one step, however many others have failed

T = TypeVar("T")


class Faults:
    def __init__(self, listener: ProgressListener) -> None:
        self._listener, self._counts = listener, Counter[str]()

    def record(self, fault: FaultError, step: str) -> int:
        """Returns how often the step has failed now. Raises if that is too often."""
        caches.renew()  # even then, for the sake of this process's later jobs
        self._counts[step] += 1
        where = step + (f" on the worker {fault.worker}" if fault.worker else "")
        if self._counts[step] > REPEATS:
            raise CheckError(
                f"{where} failed {self._counts[step]} times: {fault}; suspect that machine's memory"
            )
        self._listener.fault(f"{where}: {fault}; doing it again")
        return self._counts[step]

    def insist(self, doing: str, action: Callable[[], T]) -> T:
        """The same, for work that this process does outside the graph."""
        try:
            while True:
                try:
                    return action()
                except FaultError as fault:
                    self.record(fault, doing)
        finally:
            del self._counts[doing]
