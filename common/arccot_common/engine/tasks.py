"""A task is one or more steps run together, of which only the last is written to a file."""

import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import NamedTuple, TypeAlias

from arccot_common.arithmetic import caches, disk
from arccot_common.arithmetic.allowance import Allowance, allowing, current
from arccot_common.arithmetic.checked import Checked, checked
from arccot_common.engine.costs import Cost
from arccot_common.engine.steps import File, Numbers, Step, ordered, seconds
from arccot_common.errors import DamageError, Error, FaultError, InputError, ResourceError
from arccot_common.files import durable, numberfile

Timings: TypeAlias = dict[str, float]
Loader: TypeAlias = Callable[[File], Sequence[Checked]]
SNAPSHOT_PHASE = "files"


@contextmanager
def _faults_of(step: File) -> Iterator[None]:
    """Name the step in a fault. A flipped bit may also make arithmetic itself refuse to go on."""
    try:
        try:
            yield
        except Error:
            raise
        except (ArithmeticError, ValueError) as error:
            raise FaultError(f"arithmetic failed ({error})") from error
    except FaultError as fault:
        fault.step = fault.step or step.name
        raise


class Call(NamedTuple):
    file: File
    run: Callable[..., Numbers]
    inputs: tuple[File, ...]
    phase: str
    cost: Cost


class Recipe(NamedTuple):
    """What a worker needs to know of a task. It does not drag the rest of the graph along."""

    calls: tuple[Call, ...]
    sources: tuple[File, ...]
    renewal: bytes  # of the sender's caches, after the last fault anywhere in the job

    def evaluate(self, load: Loader, timings: Timings) -> Sequence[Checked]:
        """Run the calls, holding each value only from its first use to its last.

        Under a limited allowance, values wait on the disk, and a call works there if it must.
        """
        uses = Counter(file for call in self.calls for file in call.inputs)
        values: dict[File, Sequence[Checked]] = {}
        limited, unlimited = current.allowance, replace(current.allowance, memory=Allowance.memory)
        for call in self.calls:
            on_disk = call.cost.spills and call.cost.memory - call.cost.fixed > limited.memory
            if limited != unlimited:
                for file in values:
                    move = disk.in_memory if file in call.inputs and not on_disk else disk.spilled
                    values[file] = [Checked(move(n.value), n.residue) for n in values[file]]
            with _faults_of(call.file), allowing(limited if on_disk else unlimited):
                values |= {file: load(file) for file in call.inputs if file not in values}
                start = time.perf_counter()
                values[call.file] = [
                    checked(result).verify()
                    for result in call.run(*(n for file in call.inputs for n in values[file]))
                ]
            timings[call.phase] = timings.get(call.phase, 0) + time.perf_counter() - start
            uses.subtract(call.inputs)
            values = {
                file: value for file, value in values.items() if uses[file] or file == call.file
            }
        return values[self.calls[-1].file]

    def perform(
        self,
        load: Loader,
        save: Callable[[Iterable[bytes | memoryview]], object],
        allowance: Allowance,
    ) -> Timings:
        caches.follow(self.renewal)
        start, timings, result = time.perf_counter(), Timings(), self.calls[-1].file
        try:
            with _faults_of(result), allowing(allowance):
                numbers = self.evaluate(load, timings)
                save(numberfile.encode(result.header, numbers, result.length or 0))
        except MemoryError:
            raise ResourceError(f"out of memory while computing {result.name}") from None
        timings[SNAPSHOT_PHASE] = time.perf_counter() - start - sum(timings.values())
        return timings

    def perform_in(self, folder: Path, temporary: Path, allowance: Allowance) -> Timings:
        """From files in the work folder to a temporary file with the result."""
        return self.perform(
            partial(load, folder), partial(write, self.calls[-1].file, temporary), allowance
        )


def temporary(folder: Path, step: Step) -> Path:
    return folder / step.directory / (Path(step.file.name).name + durable.TEMPORARY_SUFFIX)


def write(file: File, temporary: Path, parts: Iterable[bytes | memoryview]) -> None:
    """A finished file is read back before it gets its name; a snapshot is when it is used."""
    durable.write_temporary(temporary, parts, read_only=file.about is not None)
    if file.about is not None:
        try:
            with numberfile.opened(temporary) as reader:
                file.read(reader, only_check=True)
        except DamageError:
            raise FaultError("its file did not read back as it was written") from None


def load(folder: Path, file: File) -> Sequence[Checked]:
    """Read a file that was sound when the job was planned, or a snapshot that has been made since,
    which may still be on its way to its name."""

    def read(suffix: str = "") -> Sequence[Checked]:
        with numberfile.opened(folder / (file.name + suffix)) as reader:
            return file.read(reader)

    if not file.about:
        with suppress(InputError):
            return numberfile.twice_if_damaged(partial(read, durable.TEMPORARY_SUFFIX))
    try:
        return numberfile.twice_if_damaged(read)
    except InputError as error:
        raise DamageError(str(error)) from None


@dataclass(eq=False)
class Task:
    """It needs `memory` bytes with every number in memory, and `least` with long ones on disk."""

    steps: Sequence[Step]

    def __post_init__(self) -> None:
        self.result = self.steps[-1]
        inner = set(self.steps)
        inputs = (each for step in self.steps for each in step.inputs if each not in inner)
        self.sources = list(dict.fromkeys(inputs))
        self.seconds = seconds(self.steps)
        self.memory = max(_memories(self.steps))
        self.least = min(self.memory, max(step.cost.least for step in self.steps))
        self.fixed = max(step.cost.fixed for step in self.steps)
        self.has_long_products = any(step.cost.spills for step in self.steps)  # only those spill

    def recipe(self) -> Recipe:
        calls = tuple(
            Call(
                step.file, step.run, tuple(each.file for each in step.inputs), step.phase, step.cost
            )
            for step in self.steps
            if step.run
        )
        return Recipe(calls, tuple(source.file for source in self.sources), caches.latest)


def _memories(order: Sequence[Step]) -> Iterator[int]:
    """Bytes as each step runs: its own, and those of the values that wait for later steps."""
    last_user = {each: step for step in order for each in step.inputs}
    waiting: set[Step] = set()
    for step in order:
        waiting -= {*step.inputs}
        yield step.cost.memory + sum(each.cost.size for each in waiting)
        waiting |= {step, *(each for each in step.inputs if last_user[each] is not step)}


def evaluate(step: Step) -> Sequence[Checked]:
    """Run a whole graph here and now, with no files."""
    return Task(ordered([step])).recipe().evaluate(lambda file: load(Path(), file), {})
