"""Keeps the workers busy with a schedule's tasks, within the budget and the cores."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import PurePosixPath

from arccot_common.engine.budget import Budget
from arccot_common.engine.faults import REPEATS, Faults
from arccot_common.engine.progress import ProgressListener
from arccot_common.engine.schedule import Schedule
from arccot_common.engine.steps import Step, ordered
from arccot_common.engine.tasks import Task, Timings
from arccot_common.engine.usage import Usage
from arccot_common.engine.workers import ATTEMPTS, WorkerLostError, Workers
from arccot_common.errors import Error, FaultError, ResourceError

_TICK_SECONDS = 0.05


def _describe(step: Step) -> str:
    return f"{step.label} ({step.phase}), step {PurePosixPath(step.file.name).name}"


@dataclass
class Dispatcher:
    schedule: Schedule
    workers: Workers
    budget: Budget
    listener: ProgressListener
    usage: Usage
    faults: Faults
    _threads: dict[Task, int] = field(default_factory=dict)  # of each running task
    _deaths: Counter[Task] = field(default_factory=Counter)
    _suspects: list[Step] = field(default_factory=list)

    def run(self) -> Iterator[Task]:
        """Yields each task once its result is kept. Ends when no more can start."""
        finished: list[tuple[Task, Timings]] = []
        while True:
            if not finished or self.workers.is_slow_to_keep(finished[0][0]):
                self._start_tasks()  # so that no worker waits for the disk
            if finished:
                task, timings = finished.pop(0)
                unneeded = self._keep(task, timings)
                if not finished:  # else its result may be work for the idle cores
                    self._start_tasks()
                    self._share_idle_cores()
                self.workers.release(unneeded)
                yield task
                continue
            if not self._threads:
                self.workers.discard(self._suspects)
                return
            self._share_idle_cores()
            self.usage.sample(self.workers.processes())  # now that no worker waits for us
            failure: Error | None = None
            for task, outcome in self.workers.collect(_TICK_SECONDS):
                del self._threads[task]
                if isinstance(outcome, Error):
                    failure = self._failed(task, outcome) or failure
                elif outcome is not None:
                    finished.append((task, outcome))
            if failure:
                for result in finished:
                    self.workers.release(self._keep(*result))
                raise failure
            self.listener.tick()

    def _idle_cores(self) -> int:
        return self.workers.cores - sum(self._threads.values())

    def _start_tasks(self) -> None:
        while len(self._threads) < self.workers.slots and self._idle_cores() > 0:
            if not (task := self.budget.take(self.schedule, self._threads)):
                return
            self.workers.start(task)
            self._threads[task] = 1
            self.listener.started(task.steps)

    def _share_idle_cores(self) -> None:
        takers = [task for task in self._threads if task.has_long_products]
        for _ in range(self._idle_cores() if takers else 0):
            task = min(takers, key=self._threads.__getitem__)
            self._threads[task] += self.workers.grant(task, self._threads[task] + 1)

    def _keep(self, task: Task, timings: Timings) -> list[Step]:
        """Returns the snapshots that nothing needs any more."""
        self.workers.keep(task)
        self.listener.finished(task.steps, timings)
        return self.schedule.finish(task)

    def _repeat(self, task: Task, fault: FaultError) -> None:
        """The last try starts from the finished files, as a snapshot may be what is wrong. The task
        is then left for the next plan."""
        step = next((s for s in task.steps if s.file.name == fault.step), task.result)
        if self.faults.record(fault, _describe(step)) < REPEATS:
            self.schedule.put_back(task)
        else:
            self._suspects += ordered(task.sources, lambda s: s.run is None or bool(s.file.about))

    def _failed(self, task: Task, error: Error) -> Error | None:
        """Returns the error if it ends the run."""
        if isinstance(error, FaultError):
            try:
                self._repeat(task, error)
            except Error as last:
                return last
            return None
        if not isinstance(error, WorkerLostError):
            return error
        self._deaths[task] += 1
        doing = f"{task.result.label} ({task.result.phase})"
        if self._deaths[task] == ATTEMPTS:
            return ResourceError(f"{error} {ATTEMPTS} times on {doing}; is memory short?")
        self.listener.warn(f"{error} on {doing}; trying that step again")
        self.schedule.put_back(task)
        return None
