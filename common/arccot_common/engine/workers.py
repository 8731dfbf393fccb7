"""What the engine asks of wherever tasks run."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Protocol, TypeAlias

from arccot_common.engine.budget import Budget
from arccot_common.engine.schedule import Schedule
from arccot_common.engine.steps import Step
from arccot_common.engine.tasks import Task, Timings
from arccot_common.errors import Error, ResourceError, writing
from arccot_common.system.here import system

ATTEMPTS = 3  # for a task whose worker dies, and for a job whose files decay as it runs


class WorkerLostError(ResourceError):
    """A worker died with a task in its hands."""


Outcome: TypeAlias = tuple[Task, Timings | Error | None]  # None: given up, to be planned again


class Workers(Protocol):
    @property
    def slots(self) -> int:
        """Tasks to keep in flight. 0 asks for the rest of the job to be planned again."""

    @property
    def cores(self) -> int:
        """For the running tasks to share, as threads."""

    @property
    def pieces(self) -> int:
        """Tasks to cut a job into, if it allows: more share it out better, at a file each."""

    def holds(self, step: Step) -> bool:
        """Whether the workers have this result, though the work folder may not."""

    def admit(self, schedule: Schedule) -> Budget:
        """Get ready for these tasks, or refuse them if they cannot fit."""

    def start(self, task: Task) -> None: ...

    def grant(self, task: Task, threads: int) -> bool:
        """Let a running task use this many threads until it ends, if that can be done."""

    def collect(self, timeout: float) -> list[Outcome]: ...

    def is_slow_to_keep(self, task: Task) -> bool:
        """Whether `keep` may wait for the disk."""

    def keep(self, task: Task) -> None:
        """Make a finished task's result available to others, and as safe as it is going to be."""

    def release(self, unneeded: Sequence[Step]) -> None:
        """Let go of the snapshots that kept results replace."""

    def discard(self, steps: Sequence[Step]) -> None:
        """Forget results that cannot be trusted."""

    def processes(self) -> list[int]:
        """The ids of the workers on this machine."""

    def close(self) -> None: ...


def remove(folder: Path, steps: Iterable[Step]) -> None:
    with writing(folder):
        for step in steps:
            system.remove(folder / step.file.name)
