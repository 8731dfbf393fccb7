"""An `arccot` job: see that the work folder holds these quotients."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from arccot import _cotangent, _quotient
from arccot._cotangent import Cotangent, PiSeries
from arccot._methods.series import Series
from arccot._methods.strategy import Method, Strategy
from arccot._quotient import SUFFIX, Spec
from arccot_common.arithmetic.checked import Integer
from arccot_common.engine.costs import Cost
from arccot_common.engine.resumable import Resumable
from arccot_common.engine.runner import Engine
from arccot_common.engine.steps import File, Numbers, Step, StepFactory, ordered, seconds
from arccot_common.errors import InputError
from arccot_common.files.folder import Folder, unused_name
from arccot_common.files.records import Record
from arccot_common.terminal import stdout
from arccot_common.units import plural


def supply(folder: Folder, specs: Sequence[Spec], strategy: Strategy) -> dict[Spec, Step]:
    """A step for each quotient, the slowest first: a file that is there, or how to compute it."""
    found = _quotient.find(folder, specs)
    steps = {}
    for spec in specs:
        if spec in found:
            held, name = found[spec]
            steps[spec] = Step(held.file(name, top=spec), cost=Cost(0, 0, spec.length))
        else:
            steps[spec] = strategy.steps(spec, _new_file(folder, spec), folder=folder)[0]
    return dict(sorted(steps.items(), key=lambda item: -seconds(ordered([item[1]]))))


def _new_file(folder: Folder, spec: Spec) -> File:
    """Under the usual name, unless another quotient was renamed to that."""
    return spec.file(unused_name(folder.path / (spec.stem + SUFFIX)).name)


def tally(steps: Sequence[Step]) -> str:
    reused = sum(step.run in (None, _first) for step in steps)
    return f"{len(steps) - reused} computed, {reused} reused"


def _first(number: Integer, *_: Integer) -> Numbers:
    return [number]


def _copy(spec: Spec, source: Step, file: File) -> Step:
    size = source.cost.size
    make = StepFactory(_cotangent.label(spec.cotangent), spec.directory)
    cost = Cost.of(size * 2e-9, result=8 * size, held=16 * size, largest=0, spills=True)
    return make("files", file, _first, source, cost=cost)


@dataclass(frozen=True)
class Job(Resumable):
    digits: int
    cotangents: tuple[Cotangent, ...]
    strategy: Strategy
    keep: bool = False

    def __post_init__(self) -> None:
        if self.keep and self.strategy.method is Method.TAYLOR:
            raise InputError("--method taylor has no numerator and denominator to --keep")
        self.strategy.check(self.specs, *["--keep"] * self.keep)

    @classmethod
    def from_record(cls, record: Record, folder: Path) -> "Job":
        options = record.options
        strategy = Strategy.named(options["series"], options["method"])
        cotangents = tuple(map(_cotangent.parse_any, record.key["cotangents"]))
        return cls(record.digits, cotangents, strategy, options["keep"])

    @property
    def specs(self) -> list[Spec]:
        return [Spec(cotangent, self.digits) for cotangent in dict.fromkeys(self.cotangents)]

    @property
    def record(self) -> Record:
        key = {"cotangents": [str(cotangent) for cotangent in self.cotangents]}
        return Record("arccot", self.digits, key, {**vars(self.strategy), "keep": self.keep})

    @property
    def directories(self) -> list[str]:
        return [self.record.directory, *(spec.directory for spec in self.specs)]

    def describe(self) -> str:
        return " ".join(["arccot", str(self.digits), *map(_cotangent.label, self.cotangents)])

    def targets(self, folder: Folder) -> list[Step]:
        """The quotients, and then any numerators and denominators."""
        quotients, fractions = [], []
        for spec, step in supply(folder, self.specs, self.strategy).items():
            if self.keep and not isinstance(spec.cotangent, PiSeries):
                computed, fraction = self.strategy.steps(spec, step.file, folder=folder)
                fractions += self._kept(spec, fraction)
                step = computed if step.run else step
            if step.file.about != spec.header():  # a longer quotient
                step = _copy(spec, step, _new_file(folder, spec))
            quotients.append(step)
        return quotients + fractions

    def _kept(self, spec: Spec, fraction: Sequence[Step]) -> list[Step]:
        series = Series.choose(spec.cotangent, self.strategy.series).name
        stem = f"{spec.stem}.{self.strategy.method}-{series}"
        how = {**vars(self.strategy), "series": series}
        return [
            _copy(spec, step, File(f"{stem}.{kind}", {**spec.header(kind), **how}))
            for kind, step in zip(("numerator", "denominator"), fraction, strict=True)
        ]

    def run(self, engine: Engine) -> list[Path]:
        """Return the quotient files, in the order of the cotangents."""
        record = self.record
        with engine.claim([record.directory], must_stay=True):
            targets = engine.run(
                lambda: self.targets(engine.folder),
                record,
                shared=self.directories[1:],
                advice=self.strategy.advice,
            )
        quotients, fractions = targets[: len(self.specs)], targets[len(self.specs) :]
        kept = ", ".join(step.file.name for step in fractions)
        headline = f"{plural(len(quotients), 'quotient')} of {plural(self.digits, 'digit')}"
        engine.listener.summary(headline, {"quotients": tally(quotients), "kept": kept})
        names = {step.file.header["cotangent"]: step.file.name for step in quotients}
        return [engine.folder.path / names[str(cotangent)] for cotangent in self.cotangents]

    def deliver(self, engine: Engine) -> None:
        engine.unattended = True
        stdout.paths(self.run(engine))
