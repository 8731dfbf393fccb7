"""Runs a graph of steps in a work folder, skipping those whose results are there."""

import os
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from arccot_common.arithmetic.allowance import LEAST_MEMORY, Allowance, allowing
from arccot_common.arithmetic.backend import missing_kernel_advice
from arccot_common.arithmetic.checked import Checked
from arccot_common.engine import limits, tasks
from arccot_common.engine.dispatch import Dispatcher
from arccot_common.engine.faults import Faults
from arccot_common.engine.pool import Processes, ThisProcess
from arccot_common.engine.progress import ProgressListener
from arccot_common.engine.schedule import Schedule
from arccot_common.engine.settings import Settings
from arccot_common.engine.steps import Step, ordered, seconds
from arccot_common.engine.usage import Usage
from arccot_common.engine.workers import ATTEMPTS, Workers, remove
from arccot_common.errors import DamageError, ResourceError, writing
from arccot_common.files import background, numberfile, records
from arccot_common.files.folder import Folder, UnwritableError
from arccot_common.files.records import Record
from arccot_common.system.here import system
from arccot_common.units import show_seconds

SMALL_JOB = 0.08  # seconds of work that do not repay starting workers
TIGHT_MEMORY = 200 << 20  # a budget that may not hold the longer steps that are quickest
RECORD_SECONDS = 1  # between updates of the usage in the record of a job that will report it
WORTH_SAVING = 2  # seconds of work, too many for a folder that is gone after a kill
LONG_JOB = 10  # seconds of work that would gain much from the kernel
SLOW_JOB = 300  # seconds of work that deserve a word in advance


class Engine:
    def __init__(self, settings: Settings, listener: ProgressListener) -> None:
        if settings.cluster is not None:
            from arccot_common.engine.cluster import connection

            connection.check(settings.cluster)
        self.listener, self.folder = listener, Folder(settings.folder, listener)
        self._kernel_advice = missing_kernel_advice()
        self._unwritable: UnwritableError | None = None  # why `folder` is a temporary one
        self.start(settings)

    def start(self, settings: Settings) -> None:
        """Forget the last job, before running another in the same folder."""
        self.settings, self.jobs = settings, settings.jobs or system.cores()
        self.folder = replace(self.folder, frugal=0 < (settings.memory or 0) < TIGHT_MEMORY)
        self.unattended = False  # whether the job should outlive its terminal
        self.record: Path | None = None  # where `resume` would find this job
        self.resume_flags: Callable[[], list[str]] = list  # what `resume` would have to be given
        self.usage, self.faults = Usage(self.listener), Faults(self.listener)
        self.listener.restart()

    @contextmanager
    def claim(self, directories: Sequence[str], *, must_stay: bool = False) -> Iterator[None]:
        """Lock snapshot directories, and empty them if the block succeeds or its reader leaves.

        If the default folder cannot be written, a temporary one serves for a small job, unless its
        results `must_stay` or it has saved work.
        """
        with ExitStack() as held:
            try:
                held.enter_context(self.folder.claim(directories))
            except UnwritableError as refusal:
                is_begun = any(map(self.folder.snapshots, directories))
                if must_stay or is_begun or not self.settings.folder_is_default:
                    raise
                try:
                    held.enter_context(self.in_temporary_folder())
                except ResourceError:
                    raise refusal from None
                self._unwritable = refusal
                held.enter_context(self.folder.claim(directories))
            try:
                yield
            except BrokenPipeError:
                self.folder.clear(directories)
                raise
            self.folder.clear(directories)

    @contextmanager
    def in_temporary_folder(self) -> Iterator[None]:
        """Work in a new folder, and then remove it. What cannot be removed, as when a virus
        scanner keeps a file open, is left to the system: the result matters more."""
        from shutil import rmtree
        from tempfile import mkdtemp

        with writing("a temporary folder"):
            path = Path(mkdtemp(prefix="arccot-"))
        usual, self.folder = self.folder, replace(self.folder, path=path)
        try:
            yield
        finally:
            self.folder, self._unwritable = usual, None
            with suppress(OSError):
                for file in filter(Path.is_file, list(path.rglob("*"))):
                    system.remove(file)  # which waits a while for a scanner, as `rmtree` does not
            rmtree(path, ignore_errors=True)

    def save(self, record: Record, *, has_worked: bool = True) -> None:
        """Store the job's record, with its limits and its usage so far."""
        if not self.record and (path := record.path(self.folder.path)).exists():
            with suppress(DamageError):
                self.usage.earlier = records.load(path).options.get("runs", [])
        runs = self.usage.runs() if has_worked else self.usage.earlier
        options = {**record.options, **self.settings.limits, "runs": runs}
        self.record = replace(record, options=options).save(self.folder.path)

    def streaming(self, directory: str) -> AbstractContextManager[None]:
        """For a pass over long numbers in this process: they stay on the disk."""
        return allowing(Allowance(LEAST_MEMORY, self.folder.path / directory))

    def load(self, step: Step) -> Sequence[Checked]:
        return tasks.load(self.folder.path, step.file)

    def integers(self, step: Step) -> list[int]:
        """A finished step's numbers, as Python's own."""
        return self.faults.insist("reading a result", lambda: list(map(int, self.load(step))))

    def body(self, step: Step) -> bytes:
        """Or the bytes that they are stored as."""

        def read() -> bytes:
            with numberfile.opened(self.folder.path / step.file.name) as reader:
                return reader.body()

        return self.faults.insist("reading a result", lambda: numberfile.twice_if_damaged(read))

    def run(
        self,
        build: Callable[[], Sequence[Step]],
        record: Record | None = None,
        *,
        shared: Sequence[str] = (),
        extra_disk: int = 0,
        advice: str = "",
    ) -> Sequence[Step]:
        """Make the files of the steps that `build` returns, and return those steps.

        The record is saved once the job is known to fit. The `shared` directories are held, and
        then emptied, only until their steps are done, as other programs may be waiting for them.
        `extra_disk` is what the caller will write afterwards, and `advice` is for a slow job.
        """

        def attempt() -> Sequence[Step]:
            with self.folder.claim(shared) as held:
                self._run(targets := build(), record, held, extra_disk, advice)
                return targets

        for _ in range(ATTEMPTS - 1):
            try:
                return attempt()
            except DamageError as damage:  # planning again will find the file and replace it
                self.listener.warn(f"{damage}; looking over the work folder again")
        return attempt()

    def _is_done(self, step: Step) -> bool:
        path = self.folder.path / step.file.name
        if step.run is None or not os.path.lexists(path):
            return step.run is None
        try:
            with numberfile.opened(path) as reader:
                step.file.read(reader, only_check=True)
        except DamageError as damage:
            if step.file.about:
                self.folder.set_aside(path, damage)
            else:
                self.listener.warn(f"{damage}; computing it again")
                remove(self.folder.path, [step])
            return False
        return True

    def _workers(self, work: float) -> Workers:
        folder, memory = self.folder.path, self.settings.memory
        if self.settings.cluster is not None and work:
            from arccot_common.engine.cluster.cluster import Cluster

            return Cluster(folder, self.settings.cluster, memory, work, self.listener)
        if work < SMALL_JOB:
            return ThisProcess(folder, 1, memory)
        return Processes(folder, self.jobs, memory)  # even one: signals need not wait for GMP

    def _run(
        self,
        targets: Sequence[Step],
        record: Record | None,
        held: dict[str, ExitStack],
        extra_disk: int,
        advice: str,
    ) -> None:
        pending = set(ordered(targets, self._is_done))
        if self._unwritable and seconds(pending) > WORTH_SAVING:
            raise self._unwritable
        if record and self.settings.cluster is not None:  # resumable even if nothing answers
            self.save(record)
        with closing(self._workers(seconds(pending))) as workers:
            while True:
                schedule = Schedule(
                    targets, lambda step: step not in pending, workers.pieces, workers.cores or 1
                )
                budget = workers.admit(schedule)
                limits.require_disk(self.folder.path, budget.disk(schedule, extra_disk))
                if record:
                    self.save(record)
                self._advise(schedule, workers, advice)
                dispatcher = Dispatcher(
                    schedule, workers, budget, self.listener, self.usage, self.faults
                )
                if self._follow(dispatcher, record, held):
                    return
                background.wait()  # the next plan must see what is really there
                pending.clear()  # a cluster has lost some results, or a step has failed too often
                pending.update(ordered(targets, lambda s: workers.holds(s) or self._is_done(s)))

    def _advise(self, schedule: Schedule, workers: Workers, advice: str) -> None:
        work = seconds(schedule.steps)
        if work > SLOW_JOB and advice:
            estimate = show_seconds(work / max(1, min(workers.slots, len(schedule.tasks))))
            self.listener.warn(f"this will take about {estimate}; {advice}")
        elif work > LONG_JOB and self._kernel_advice and self.settings.cluster is None:
            self.listener.note(self._kernel_advice)
            self._kernel_advice = ""

    def _follow(
        self, dispatcher: Dispatcher, record: Record | None, held: dict[str, ExitStack]
    ) -> bool:
        """Release directories as their steps are done, and say whether all were."""
        schedule, saved = dispatcher.schedule, time.monotonic()
        left = Counter(step.directory for step in schedule.steps)
        self._release(held, left)
        with self.listener.progress(schedule.everything, schedule.steps):
            for task in dispatcher.run():
                left.subtract(step.directory for step in task.steps)
                self._release(held, left)
                is_due = time.monotonic() > saved + RECORD_SECONDS
                if is_due and record and "report" in record.options:
                    self.save(record)
                    saved = time.monotonic()
        return not left.total()

    def _release(self, held: dict[str, ExitStack], left: Counter[str]) -> None:
        for directory in [name for name in held if not left[name]]:
            self.folder.clear([directory])
            held.pop(directory).close()
