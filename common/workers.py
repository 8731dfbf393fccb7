"""Where tasks run: in this process, or in worker processes on this machine."""

import ctypes
import os
import signal
import sys
import threading
from pathlib import Path
from typing import TYPE_CHECKING, Protocol, TypeAlias

from common import costs, limits
from common.errors import Error, ResourceError
from common.schedule import TASKS_PER_CORE
from common.tasks import Task, Timings

if TYPE_CHECKING:
    from multiprocessing.connection import Connection
    from multiprocessing.process import BaseProcess


class WorkerLostError(ResourceError):
    """A worker died with a task in its hands."""


Outcome: TypeAlias = tuple[Task, Timings | Error]


class Workers(Protocol):
    """Runs tasks, leaving each result as a draft in the work folder."""

    slots: int  # tasks to keep in flight
    pieces: int  # tasks to cut a job into, if it allows: more share it out better, at a file each

    def budget(self, largest: int) -> float:
        """Bytes for all tasks in flight. Refuses a job whose largest task cannot fit."""

    def start(self, task: Task) -> None: ...

    def collect(self, timeout: float) -> list[Outcome]: ...

    def close(self) -> None: ...


class ThisProcess:
    """For jobs that would be over before workers had started."""

    def __init__(self, folder: Path, slots: int = 1) -> None:
        self.folder, self.slots, self.pieces = folder, slots, TASKS_PER_CORE * slots
        self._tasks: list[Task] = []

    def budget(self, largest: int) -> float:
        needed, free = largest + costs.PROCESS // 4, limits.free_memory()
        limits.require("memory", needed, free)
        limits.require("address space (ulimit)", needed, limits.free_address_space())
        self.slots = max(1, min(self.slots, (free - largest) // costs.PROCESS))
        return free - self.slots * costs.PROCESS

    def start(self, task: Task) -> None:
        self._tasks.append(task)

    def collect(self, timeout: float) -> list[Outcome]:
        task = self._tasks.pop()
        try:
            return [(task, task.recipe().perform_in(self.folder, task.draft(self.folder)))]
        except Error as error:
            return [(task, error)]

    def close(self) -> None:
        self._tasks.clear()


class Processes(ThisProcess):
    """One pipe to each worker. Unlike the standard pools, a death costs only that worker's task,
    and stopping does not wait for tasks to end."""

    def __init__(self, folder: Path, slots: int) -> None:
        super().__init__(folder, slots)
        self._processes: dict[Connection, BaseProcess] = {}
        self._busy: dict[Connection, Task] = {}

    def _new_worker(self) -> "Connection":
        import multiprocessing

        ours, theirs = multiprocessing.Pipe()
        # Forking saves a tenth of a second, but is safe only on Linux and without threads.
        can_fork = sys.platform == "linux" and threading.active_count() == 1
        context = (
            multiprocessing.get_context("fork")
            if can_fork
            else multiprocessing.get_context("spawn")
        )
        process = context.Process(target=_serve, args=(theirs, os.getpid()), daemon=True)
        held = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGTERM})
        try:
            process.start()
            self._processes[ours] = process
        except OSError as error:
            raise ResourceError(f"cannot start a worker: {error.strerror}") from None
        finally:
            theirs.close()
            signal.pthread_sigmask(signal.SIG_SETMASK, held)
        return ours

    def start(self, task: Task) -> None:
        idle = [pipe for pipe in self._processes if pipe not in self._busy]
        pipe = idle[0] if idle else self._new_worker()
        self._busy[pipe] = task
        try:
            pipe.send((task.recipe(), self.folder, task.draft(self.folder)))
        except OSError:
            self._processes[pipe].kill()  # `collect` will find it dead

    def collect(self, timeout: float) -> list[Outcome]:
        from multiprocessing.connection import wait

        ready = wait(list(self._busy), timeout)
        return [
            (self._busy.pop(pipe), self._answer(pipe)) for pipe in [*self._busy] if pipe in ready
        ]

    def _answer(self, pipe: "Connection") -> Timings | Error:
        try:
            answer: Timings | Error = pipe.recv()
        except (EOFError, OSError):
            code = self._end(pipe)
            cause = signal.strsignal(-code) if code < 0 else f"exit code {code}"
            return WorkerLostError(f"a worker died ({cause})")
        return answer

    def _end(self, pipe: "Connection") -> int:
        process = self._processes.pop(pipe)
        process.kill()
        process.join()
        pipe.close()
        return process.exitcode or 0

    def close(self) -> None:
        for pipe in list(self._processes):
            self._end(pipe)


def _serve(pipe: "Connection", parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides when to stop
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_SETMASK, ())
    _die_with(parent)
    while True:
        try:
            recipe, folder, draft = pipe.recv()
            try:
                answer = recipe.perform_in(folder, draft)
            except Error as error:
                answer = error
            pipe.send(answer)
        except (EOFError, ConnectionError):
            return


def _die_with(parent: int) -> None:
    """End this process when its parent ends, even by SIGKILL."""
    if sys.platform == "linux":
        pr_set_pdeathsig = 1
        ctypes.CDLL(None).prctl(pr_set_pdeathsig, int(signal.SIGKILL))
    else:
        threading.Thread(target=_watch, args=(parent,), daemon=True).start()
    if os.getppid() != parent:
        os._exit(1)


def _watch(parent: int) -> None:
    while os.getppid() == parent:
        threading.Event().wait(0.2)
    os._exit(1)
