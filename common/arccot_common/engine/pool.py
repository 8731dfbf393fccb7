"""Where tasks run: in this process, or in worker processes on this machine."""

import math
import signal
from collections.abc import Sequence
from pathlib import Path

from arccot_common.arithmetic.allowance import Allowance
from arccot_common.engine import child, tasks
from arccot_common.engine.budget import Budget, local_budget
from arccot_common.engine.schedule import TASKS_PER_CORE, Schedule
from arccot_common.engine.steps import Step
from arccot_common.engine.tasks import Task, Timings
from arccot_common.engine.workers import Outcome, WorkerLostError, remove
from arccot_common.errors import Error, FaultError, ResourceError
from arccot_common.files import background, durable
from arccot_common.system.here import system
from arccot_common.system.interface import Pipe, Process


class ThisProcess:
    """For jobs that would be over before workers had started."""

    _has_workers = False

    def __init__(self, folder: Path, jobs: int, memory: int | None) -> None:
        self.folder, self._memory = folder, memory
        self.slots = self.cores = jobs
        self.pieces = TASKS_PER_CORE * jobs
        self._budget = Budget(jobs)
        self._tasks: list[Task] = []

    def holds(self, step: Step) -> bool:
        return False

    def admit(self, schedule: Schedule) -> Budget:
        self._budget = local_budget(schedule, self.cores, self._memory, workers=self._has_workers)
        self.slots = self._budget.slots
        return self._budget

    def start(self, task: Task) -> None:
        self._tasks.append(task)

    def grant(self, task: Task, threads: int) -> bool:
        return False

    def collect(self, timeout: float) -> list[Outcome]:
        task = self._tasks.pop()
        temporary = tasks.temporary(self.folder, task.result)
        allowance = Allowance(self._budget.allowance(task), temporary.parent)
        try:
            return [(task, task.recipe().perform_in(self.folder, temporary, allowance))]
        except Error as error:
            return [(task, error)]

    def is_slow_to_keep(self, task: Task) -> bool:
        return True

    def keep(self, task: Task) -> None:
        durable.commit(
            tasks.temporary(self.folder, task.result), self.folder / task.result.file.name
        )

    def release(self, unneeded: Sequence[Step]) -> None:
        remove(self.folder, unneeded)

    def discard(self, steps: Sequence[Step]) -> None:
        if steps:
            background.wait()
        remove(self.folder, steps)

    def processes(self) -> list[int]:
        return []

    def close(self) -> None:
        self._tasks.clear()


class Processes(ThisProcess):
    """One pipe to each worker. Unlike the standard pools, a death costs only that worker's task,
    and stopping does not wait for tasks to end."""

    _has_workers = True

    def __init__(self, folder: Path, jobs: int, memory: int | None) -> None:
        super().__init__(folder, jobs, memory)
        self._processes: dict[Pipe, Process] = {}
        self._busy: dict[Pipe, Task] = {}

    def _new_worker(self) -> Pipe:
        background.wait()  # as forking is safe only without threads
        try:
            return system.start_worker(child.serve, self._processes)
        except OSError as error:
            raise ResourceError(f"cannot start a worker: {error.strerror}") from None

    def start(self, task: Task) -> None:
        idle = [pipe for pipe in self._processes if pipe not in self._busy]
        pipe = idle[0] if idle else self._new_worker()
        self._busy[pipe] = task
        budget, temporary = self._budget, tasks.temporary(self.folder, task.result)
        held = budget.held_by(task) if budget.frugal else None
        self._send(
            pipe, child.Order(task.recipe(), self.folder, temporary, budget.allowance(task), held)
        )

    def _send(self, pipe: Pipe, message: child.Order | int) -> None:
        try:
            pipe.send(message)
        except OSError:
            self._processes[pipe].kill()  # `collect` will find it dead

    def grant(self, task: Task, threads: int) -> bool:
        self._send(next(pipe for pipe, each in self._busy.items() if each is task), threads)
        return True

    def collect(self, timeout: float) -> list[Outcome]:
        ready = system.ready(list(self._busy), timeout)
        return [
            (self._busy.pop(pipe), self._answer(pipe)) for pipe in [*self._busy] if pipe in ready
        ]

    def _answer(self, pipe: Pipe) -> Timings | Error:
        try:
            answer: Timings | Error = pipe.recv()
        except (EOFError, OSError):
            code = self._end(pipe)
            cause = signal.strsignal(-code) if code < 0 else f"exit code {code}"
            return WorkerLostError(f"a worker died ({cause})")
        if isinstance(answer, FaultError):  # the bit may have flipped in a table that it keeps
            self._end(pipe)
        return answer

    def _end(self, pipe: Pipe) -> int:
        process = self._processes.pop(pipe)
        pipe.close()
        process.kill()
        return process.wait()

    @property
    def _in_foreground(self) -> bool:
        """If scratch may need the disk at once, or a thread's address space would count."""
        return self._budget.frugal or system.free_address_space() < math.inf

    def is_slow_to_keep(self, task: Task) -> bool:
        return self._in_foreground or task.result.file.about is not None

    def keep(self, task: Task) -> None:
        """Until a snapshot has its name, other tasks read its temporary file."""
        if self.is_slow_to_keep(task):
            super().keep(task)
        else:
            path = self.folder / task.result.file.name
            background.commit(tasks.temporary(self.folder, task.result), path)

    def release(self, unneeded: Sequence[Step]) -> None:
        if self._in_foreground:
            super().release(unneeded)
        else:
            background.remove([self.folder / step.file.name for step in unneeded])

    def processes(self) -> list[int]:
        return [process.pid for process in self._processes.values()]

    def close(self) -> None:
        for process in self._processes.values():  # all first, as each takes a while to go
            process.kill()
        for pipe in list(self._processes):
            self._end(pipe)
        background.wait()
