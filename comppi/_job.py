"""A `comppi` job: from proved identities to checked decimals."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from pathlib import Path

from arccot import _verify
from arccot._job import supply, tally
from arccot._methods import Way
from arccot._quotient import Spec
from common import limits
from common.engine import Engine
from common.errors import CheckError, FaultError
from common.folder import Folder
from common.records import Record
from common.report import Report
from common.steps import Maker, Step
from common.units import digits_in, plural
from comppi import _combine, _emit, _output, _reading
from comppi._emit import Decimals
from comppi._identity import Identity, blind_spots, cotangents
from comppi._output import Format

# Of a quotient's 128 guard bits, coefficients may use this many before it has to be longer. The
# rest leave 19 decimals past DIGITS, more than any run of nines or zeros in reach could take.
COEFFICIENT_BITS = 60


@dataclass(frozen=True)
class Job:
    digits: int
    identities: tuple[Identity, ...]
    way: Way
    exact: bool = False
    style: Format = Format.PLAIN
    output: Path | None = None
    recorded: bool = True  # false where the decimals go to the caller, whom `resume` cannot reach
    resumed: Record | None = None  # keeps the job in its room when its output has moved

    def __post_init__(self) -> None:
        self.way.check(self.specs)

    @cached_property
    def width(self) -> int:
        """Last places between the lower bound of pi and the upper."""
        return 2 * _combine.margin(self.identities)

    @cached_property
    def specs(self) -> list[Spec]:
        extra = self.width.bit_length() - COEFFICIENT_BITS
        digits = self.digits + (digits_in(extra) + 2 if extra > 0 else 0)
        return [Spec(cotangent, digits) for cotangent in cotangents(self.identities)]

    def record(self, folder: Path) -> Record:
        if self.resumed:
            return self.resumed
        identities = [
            {"quarters": each.quarters, "terms": [[str(x), c] for x, c in each.terms.items()]}
            for each in self.identities
        ]
        options = {
            **vars(self.way),
            "exact": self.exact,
            "format": self.style,
            "names": [identity.name for identity in self.identities],
            "output_from_folder": self.output and os.path.relpath(self.output, folder.resolve()),
        }
        subject = {"identities": identities, "output": self.output and str(self.output)}
        return Record("comppi" if self.recorded else "pi", self.digits, subject, options)

    @classmethod
    def from_record(cls, record: Record, folder: Path) -> "Job":
        options = record.options
        identities = tuple(
            Identity(name, each["quarters"], {Fraction(x): c for x, c in each["terms"]})
            for name, each in zip(options["names"], record.subject["identities"], strict=True)
        )
        output = record.subject["output"] and Path(record.subject["output"])
        moved = None
        if output and not output.parent.is_dir():  # perhaps it went along with the work folder
            moved = (folder / options["output_from_folder"]).resolve()
        way, style = Way.named(options["series"], options["method"]), Format(options["format"])
        job = cls(record.digits, _reading.proved(identities), way, options["exact"], style, output)
        return (
            replace(job, output=moved, resumed=record) if moved and moved.parent.is_dir() else job
        )

    def describe(self) -> str:
        names = ", ".join(identity.name for identity in self.identities)
        return f"comppi {self.digits} ({names}) to {self.output or 'stdout'}"

    def warn_of_gaps(self, report: Report) -> None:
        if len(self.identities) == 1:
            report.warn("one identity only: no second one checks these digits")
        else:
            for line in blind_spots(*self.identities):
                report.warn(line)

    def quotients(self, folder: Folder) -> dict[Spec, Step]:
        return supply(folder, self.specs, self.way)

    def targets(self, folder: Folder) -> list[Step]:
        return self.graph(folder, self.quotients(folder))

    def graph(self, folder: Folder, quotients: dict[Spec, Step]) -> list[Step]:
        bits = self.specs[0].bits
        make = Maker("pi", self.record(folder.path).room, f"{bits}-")
        by_cotangent = {spec.cotangent: step for spec, step in quotients.items()}
        low = _combine.step(make, self.identities, by_cotangent, bits)
        return [*quotients.values(), *_emit.steps(make, low, bits, self.width)]

    @contextmanager
    def computed(self, engine: Engine, *, disk: int = 0) -> Iterator[Decimals]:
        """The decimals, for as long as the block lasts. If it fails, they stay as snapshots."""
        self.warn_of_gaps(engine.report)
        quotients: dict[Spec, Step] = {}

        def build() -> list[Step]:
            quotients.clear()
            quotients.update(self.quotients(engine.folder))
            return self.graph(engine.folder, quotients)

        record = self.record(engine.folder.path)
        with engine.rooms([record.room, *(spec.room for spec in self.specs)]):
            try:
                targets = engine.run(
                    build,
                    record if self.recorded else None,
                    extra_disk=disk,
                    advice=self.way.advice,
                )
            except _combine.DisagreementError as disagreement:
                engine.folder.clear([record.room], keep_record=True)
                raise _blame(engine, quotients, disagreement) from None
            except FaultError:
                engine.folder.clear([record.room], keep_record=True)
                raise
            *texts, checked = targets[len(self.specs) :]
            sure = int(engine.load(checked)[0])
            if sure < self.digits:
                raise CheckError(f"only {sure:,} decimals are certain; ask for a few more")
            count = self.digits if self.exact else sure
            yield Decimals(engine, texts, count, tally(list(quotients.values())))

    def deliver(self, engine: Engine) -> None:
        """Compute the decimals and write them out."""
        tag, disk = Path(self.record(engine.folder.path).room).name, 0
        if self.output:
            _output.check(self.output)
            if not _output.is_stream(self.output):
                limits.require_disk(self.output.parent, disk := self.style.size(self.digits))
        with self.computed(engine, disk=disk) as result:
            _output.deliver(_output.laid_out(result.pieces(), self.style), self.output, tag)
        checked = "agreed" if self.identities[1:] else "from one identity"
        engine.report.summary(
            f"{plural(result.count, 'decimal')} {checked}",
            {
                "last ten": result.last_ten.decode(),
                "written to": str(self.output or ""),
                "quotients": result.origin,
            },
        )


def _blame(engine: Engine, quotients: dict[Spec, Step], found: CheckError) -> CheckError:
    """Recompute the quotients only as far as the disagreement, and set the wrong ones aside."""
    message, shared = found.args
    engine.report.note(f"{message.capitalize()}; looking for the quotient at fault")
    files = {engine.folder.path / step.file.name: spec for spec, step in quotients.items()}
    wrong = _verify.faults(engine, files, shared)
    for path, place in wrong.items():
        engine.folder.set_aside(path, _verify.describe(path, place))
    if wrong:
        names = ", ".join(map(str, wrong))
        return CheckError(f"{message}. At fault: {names}. Check the machine that computed it")
    return CheckError(f"{message}, though every quotient is right; check this machine's memory")
