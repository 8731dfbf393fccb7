"""Runs tasks on Dask, whose workers hold the results as the contents of number files.

When results are lost, the engine plans again from what the workers still hold and what the work
folder has. Dask's own recovery would start from nothing, as it does not know of the folder.
"""

import operator
import os
import pickle
import pkgutil
import time
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import distributed
from dask.task_spec import Task as DaskTask

from arccot_common.engine.budget import Budget, forced_allowance, require_memory
from arccot_common.engine.cluster import connection, placement, remote
from arccot_common.engine.cluster.results import Results
from arccot_common.engine.cluster.roster import Member, Roster
from arccot_common.engine.progress import ProgressListener
from arccot_common.engine.schedule import Schedule
from arccot_common.engine.steps import Step
from arccot_common.engine.tasks import Task, Timings
from arccot_common.engine.workers import ATTEMPTS, Outcome
from arccot_common.errors import DamageError, Error, FaultError, ResourceError
from arccot_common.system.here import system
from arccot_common.units import show_bytes

TASKS_PER_THREAD = 6  # fewer than for a local core, as each may have to fetch its sources
_ROLL_CALL_SECONDS = 0.5
_WORKER_PROCESS = 130 << 20  # Dask and our imports, over the share of its limit that it may use
_COPIES = 3  # of a file in the client as it passes: in the socket's frames, joined, and checked

# A checkpoint comes after a quarter of the time so far, within these limits; and never so often
# that checkpoints take more than a tenth of the time.
FIRST_CHECKPOINT, LAST_CHECKPOINT = 10, 600


@dataclass
class _Flight:
    done: Future[Timings]
    key: str
    worker: Member


def _needs(task: Task) -> float:
    """Bytes on a worker. Dask holds a task's sources and its result in memory."""
    return task.least + sum(step.cost.size for step in [*task.sources, task.result])


class Cluster:
    def __init__(
        self,
        folder: Path,
        argument: str,
        memory: int | None,
        work: float,
        listener: ProgressListener,
    ) -> None:
        """`work` is the job's, in seconds."""
        self._memory, self._listener = memory, listener
        address = connection.address_of(argument)
        self._client = connection.connect(address)
        self._roster = Roster(self._client, address, work, listener)
        self._results = Results(self._client, folder)
        self._flights: dict[Task, _Flight] = {}
        self._timings: dict[str, Timings] = {}
        self._makers: dict[str, Member] = {}  # by the name of a result
        self._stuck: set[str] = set()
        self._losses: Counter[str] = Counter()
        self._kept: set[Step] = set()
        self._must_replan, self._longest_file = False, 0.0
        self._called = self._began = time.monotonic()
        self._checkpoint_at = self._began + FIRST_CHECKPOINT
        try:
            self._client.subscribe_topic(remote.TOPIC, self._hear)
            self._roster.await_workers()
        except BaseException:
            self.close()
            raise

    def _hear(self, event: tuple[float, dict[str, Any]]) -> None:
        if (key := event[1]["key"]) in self._timings:  # else it is another client's
            self._timings[key] = event[1]["timings"]

    @property
    def _threads(self) -> int:
        return sum(member.threads for member in self._roster.trusted)

    @property
    def slots(self) -> int:
        """One more than can run, so that a task's sources travel while the workers compute."""
        return 0 if self._must_replan or not self._threads else self._threads + 1

    @property
    def cores(self) -> int:
        return self.slots

    @property
    def pieces(self) -> int:
        return TASKS_PER_THREAD * max(1, self._threads)

    def holds(self, step: Step) -> bool:
        return step not in self._kept and step.file.name in self._results.held

    def admit(self, schedule: Schedule) -> Budget:
        if not self._roster.usable:
            self._roster.await_workers()
        largest = max(member.memory for member in self._roster.usable.values())
        if (needed := max(map(_needs, schedule.tasks), default=0) / remote.USABLE) > largest:
            raise ResourceError(
                f"this job needs a worker with about {show_bytes(needed + _WORKER_PROCESS)} of"
                f" memory, even on disk, and the largest has {show_bytes(largest)}"
            )
        sources = {source for task in schedule.tasks for source in task.sources}
        passing = schedule.kept | {
            step for step in sources - {*schedule.steps} if not self.holds(step)
        }
        base, longest = system.resident(), max(step.cost.size for step in passing)
        self._longest_file = (
            require_memory(base + _COPIES * longest, self._memory) - base
        ) / _COPIES
        self._kept, self._must_replan = schedule.kept, False
        self._results.keep_only(sources)
        return Budget(self.slots)

    def start(self, task: Task) -> None:
        usable = self._roster.usable.values()
        needed = min(_needs(task) / remote.USABLE, max(m.memory for m in usable))
        worker = placement.choose(task, [m for m in usable if m.memory >= needed], self._makers)
        worker.tasks[task] = max([time.monotonic(), *worker.tasks.values()]) + task.seconds
        key = f"{task.result.phase}-{os.urandom(8).hex()}"
        self._timings[key] = {}
        done = self._roster.spawn(self._perform(task, key, [worker.name]))
        self._flights[task] = _Flight(done, key, worker)

    async def _perform(self, task: Task, key: str, workers: list[str]) -> Timings:
        sources = [await self._results.send(source, workers) for source in task.sources]
        order = pickle.dumps(
            (task.recipe(), (task.memory, task.least, task.fixed), forced_allowance())
        )
        # The worker looks the function up by name, so no bytecode travels.
        function = DaskTask(None, pkgutil.resolve_name, f"{remote.__name__}:perform")
        future = self._client.submit(
            operator.call, function, key, order, *sources, key=key, workers=workers
        )
        with self._client.as_current():
            await distributed.wait(future)
        if future.status != "finished":
            await future  # raises the cause
        if task.result in self._kept:
            await self._results.fetch(task.result, future)
        self._results.held[task.result.file.name] = future
        return self._timings.pop(key)

    def grant(self, task: Task, threads: int) -> bool:
        """Idle cores serve only their own host, so `collect` shares them out."""
        return False

    def _roll_call(self) -> None:
        """Give up what depends on a worker that has gone, fallen silent or paused; and a task that
        is stuck at two calls in turn, as Dask may drop the news of its end."""
        roster, before = self._roster, (set(self._roster.usable), self._roster.reachable)
        roster.bytes_in_flight = sum(task.result.cost.size for task in self._flights)
        roster.call()
        self._called = time.monotonic()
        states = roster.ask("get_task_status", keys=[f.key for f in self._flights.values()])
        stuck = {key for key, state in states.items() if state in ("erred", "waiting")}
        if before[0] - roster.usable.keys() or before[1] - roster.reachable or stuck & self._stuck:
            self._take_stock()
        self._stuck = stuck

    def _take_stock(self) -> None:
        roster, held = self._roster, self._results.held
        keys = {name: future.key for name, future in list(held.items())}
        places = roster.ask("who_has", keys=list(keys.values()))
        safe = {key for key, where in places.items() if where and roster.reachable >= {*where}}
        self._results.forget(name for name, key in keys.items() if key not in safe)
        by_worker = roster.ask("processing")  # naming a worker would fail if it has just left
        running = {key for name in roster.usable for key in by_worker.get(name, ())}
        for task, flight in self._flights.items():
            supplied = all(source.file.name in held for source in task.sources)
            if not (supplied and flight.key in running):
                flight.done.cancel()
        self._must_replan = True

    def collect(self, timeout: float) -> list[Outcome]:
        if time.monotonic() - self._called > _ROLL_CALL_SECONDS:
            self._roll_call()
        for worker, threads in placement.shares(self._roster.usable.values()).items():
            self._roster.grant(worker, threads)
        wait([flight.done for flight in self._flights.values()], timeout, FIRST_COMPLETED)
        landed = [task for task, flight in self._flights.items() if flight.done.done()]
        return [(task, self._outcome(task, self._flights.pop(task))) for task in landed]

    def _outcome(self, task: Task, flight: _Flight) -> Timings | Error | None:
        done, name = flight.done, task.result.file.name
        doing = f"{task.result.label} ({task.result.phase})"
        del flight.worker.tasks[task]
        self._makers[name] = flight.worker
        error = None if done.cancelled() else done.exception()
        if not (error or done.cancelled()):
            return done.result()
        if isinstance(error, FaultError):
            self._roster.blame(flight.worker, error.step or name)
        if isinstance(error, Error) and not isinstance(error, DamageError):
            return error
        if isinstance(error, DamageError):
            self._damaged(error)
            self._results.forget([source.file.name for source in task.sources])
        elif isinstance(error, remote.TaskError):
            self._listener.warn(f"{doing} failed on the worker {flight.worker.name}: {error}")
            self._roster.blame(flight.worker, name)
        if not self._must_replan:
            self._roll_call()  # raises if it is the scheduler that has gone
            self._take_stock()
        self._losses[name] += 1
        if self._losses[name] < 2 * ATTEMPTS:  # some of the losses will have been others' doing
            return None
        kind = "" if isinstance(error, remote.TaskError) else f"{type(error).__name__}: "
        cause = f"{kind}{error}" if error else "is memory short?"
        return ResourceError(f"workers failed {self._losses[name]} times on {doing}; {cause}")

    def _damaged(self, damage: DamageError) -> None:
        """The file's maker gets the blame, as it has held the file longest."""
        self._listener.fault(f"{damage}; computing it again")
        if maker := self._makers.get(name := str(damage).partition(" is damaged")[0]):
            self._roster.blame(maker, name)

    def is_slow_to_keep(self, task: Task) -> bool:
        return True

    def keep(self, task: Task) -> None:
        self._results.keep(task.result, at_home=task.result in self._kept)

    def release(self, unneeded: Sequence[Step]) -> None:
        self._results.release(unneeded)
        if not self._must_replan and (start := time.monotonic()) > self._checkpoint_at:
            self._checkpoint()
            now = time.monotonic()
            usual = min(max(FIRST_CHECKPOINT, (now - self._began) / 4), LAST_CHECKPOINT)
            self._checkpoint_at = now + max(usual, 9 * (now - start))

    def _checkpoint(self) -> None:
        """Bring home each result that is still needed and fits our memory, while tasks go on."""
        for step in list(self._results.unsaved.values()):
            if step.cost.size > self._longest_file:
                continue
            done = self._roster.spawn(self._results.fetch(step, self._results.held[step.file.name]))
            while not wait([done], _ROLL_CALL_SECONDS).done:
                self._roll_call()
                if self._must_replan:
                    done.cancel()
                    return
            if done.cancelled() or (error := done.exception()):
                if not done.cancelled() and isinstance(error, ResourceError):
                    raise error
                if not done.cancelled() and isinstance(error, DamageError):
                    self._damaged(error)
                self._results.forget([step.file.name])
                self._take_stock()
                return
            self._results.commit(step)
        self._results.checkpointed()

    def discard(self, steps: Sequence[Step]) -> None:
        self._results.discard(steps)

    def processes(self) -> list[int]:
        return []

    def close(self) -> None:
        for flight in self._flights.values():
            flight.done.cancel()
        with suppress(Exception):
            self._client.close(timeout=2)
