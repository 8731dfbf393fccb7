"""A job is a graph of steps, each a deterministic function from number files to a number file."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from arccot_common.arithmetic.checked import Checked, Integer
from arccot_common.engine.costs import Cost
from arccot_common.files.numberfile import Header, Reader

Numbers: TypeAlias = Sequence[Integer]


@dataclass(frozen=True)
class File:
    """A number file in the work folder. The name of a snapshot determines its contents.

    A finished file has `about` for its header and outlives the job. With `length`, numbers are
    written in that many bytes, and only that many are read from the top of longer ones.
    """

    name: str
    about: Header | None = field(default=None, compare=False)
    length: int | None = None

    @property
    def header(self) -> Header:
        return self.about or {"kind": "snapshot", "name": self.name}

    def read(self, reader: Reader, *, only_check: bool = False) -> Sequence[Checked]:
        if any(reader.header.get(key) != value for key, value in self.header.items()):
            raise reader.damage("it holds something else than its name says")
        return reader.checked(0 if only_check else self.length)


@dataclass(frozen=True, eq=False)
class Step:
    """`run` takes the `Checked` numbers of all inputs, in order, and returns others or Python's
    integers. Without `run` the file must exist."""

    file: File
    run: Callable[..., Numbers] | None = None
    inputs: tuple["Step", ...] = field(default=(), repr=False)
    cost: Cost = Cost(0, 0, 0)  # noqa: RUF009 (it is frozen)
    phase: str = ""
    label: str = ""
    directory: str = ""
    ahead: bool = False  # it should have an idle core, so it is not bundled with its user


@dataclass(frozen=True)
class StepFactory:
    """Makes the steps of one label, such as a cotangent, whose snapshots share a directory."""

    label: str
    directory: str
    prefix: str = ""

    def __call__(
        self,
        phase: str,
        file: str | File,
        run: Callable[..., Numbers],
        *inputs: Step,
        cost: Cost,
        ahead: bool = False,
    ) -> Step:
        if isinstance(file, str):
            file = File(f"{self.directory}/{self.prefix}{file}")
        return Step(file, run, inputs, cost, phase, self.label, self.directory, ahead)


def ordered(targets: Iterable[Step], done: Callable[[Step], bool] = lambda _: False) -> list[Step]:
    """The steps that the targets still need, inputs first, finishing each branch in turn."""
    order: list[Step] = []
    seen: set[Step] = set()
    stack = [(step, False) for step in reversed(list(targets))]
    while stack:
        step, ready = stack.pop()
        if ready:
            order.append(step)
        elif step not in seen:
            seen.add(step)
            if not done(step):
                stack += [(step, True), *((each, False) for each in reversed(step.inputs))]
    return order


def seconds(steps: Iterable[Step]) -> float:
    return sum(step.cost.seconds for step in steps)
