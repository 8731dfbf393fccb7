"""A job with its outputs and its record: what the `comppi` command runs and `resume` continues."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from arccot.internal import PiSeries, Strategy, tally
from arccot_common.engine import limits
from arccot_common.engine.runner import Engine
from arccot_common.engine.steps import Step
from arccot_common.files.folder import Folder
from arccot_common.files.records import Record
from arccot_common.system.here import system
from arccot_common.units import plural
from comppi import _report
from comppi._delivery import Delivery, outputs_from
from comppi._digits.layout import Format, laid_out
from comppi._identities import arguments
from comppi._identities.identity import Identity, Theorem, Way
from comppi._job import Job, is_resumed


def input_files(identities: Iterable[arguments.Source]) -> list[str]:
    """The files among IDENTITY arguments, with the one that stdin may have been redirected from."""
    paths = (system.stdin_path() if each == "-" else each for each in arguments.files(identities))
    return [os.path.realpath(path) for path in paths if os.path.isfile(path)]


def _stored(name: str, quarters: int, terms: list[tuple[str, int]]) -> Way:
    if terms and (series := PiSeries.named(str(terms[0][0]))):
        return Theorem(series)
    return Identity(name, quarters, {Fraction(x): c for x, c in terms})


@dataclass
class Run(Delivery):
    job: Job
    style: Format = Format.PLAIN
    ranged: bool = False  # a range of places has no integer part before it

    def __post_init__(self) -> None:
        path = self.outputs["output"].path
        self.key = self.key or {**self.job.key, "output": path and str(path)}

    @property
    def directory(self) -> str:
        return Record("comppi", self.job.digits, self.key, {}).directory

    @property
    def directories(self) -> list[str]:
        return [self.directory, *(spec.directory for spec in self.job.specs)]

    def record(self, folder: Path) -> Record:
        options = {
            **vars(self.job.strategy),
            "exact": self.job.exact,
            "format": self.style,
            "range": self.ranged,
            "names": [identity.name for identity in self.job.identities],
            "inputs": self.inputs,
            "diverted": self.diverted,
        }
        return Record("comppi", self.job.digits, self.key, options | self._stored_outputs(folder))

    @classmethod
    def from_record(cls, record: Record, folder: Path) -> "Run":
        key, options = record.key, {"output": record.key["output"], **record.options}
        identities = tuple(
            _stored(name, **each)
            for name, each in zip(options["names"], key["identities"], strict=True)
        )
        job = Job(
            record.digits,
            arguments.proved(identities),
            Strategy.named(options["series"], options["method"]),
            options["exact"],
            key.get("base", 10),
            key.get("from", 1),
        )
        outputs = outputs_from(options, folder)
        if "output_expected" not in options:  # release 1.0.0 kept only the record's own date
            outputs["output"].accept_present(record.path(folder).stat().st_mtime)
        inputs = options.get("inputs", [name.rpartition(":")[0] for name in options["names"]])
        style, ranged = Format(options["format"]), options.get("range", False)
        diverted = options.get("diverted")
        return cls(job, style, ranged, outputs=outputs, inputs=inputs, key=key, diverted=diverted)

    def describe(self) -> str:
        job = self.job
        names = ", ".join(identity.name for identity in job.identities)
        flags = f" --from {job.start}" * self.ranged + f" --base {job.base}" * (job.base != 10)
        return f"comppi {job.digits}{flags} ({names}) to {self.outputs['output']}"

    def targets(self, folder: Folder) -> list[Step]:
        resumed = is_resumed(folder, self.directory)
        return self.job.graph(self.job.quotients(folder), self.directory, resumed=resumed)

    def deliver(self, engine: Engine) -> None:
        """Compute the digits and write them out."""
        job, output, folder = self.job, self.outputs["output"], engine.folder.path
        with self._claimed(engine):
            job.warn_of_gaps(engine.listener)
            disk = self.style.size(job.digits - job.start + 1) if output.file else 0
            if output.file:
                limits.require_disk(output.file.parent, disk)
            digits = job.compute(engine, self.directory, self.record(folder), disk)
            whole = b"" if self.ranged else job.integer_part
            written = self._write(
                engine, "output", lambda: laid_out(digits.pieces(), self.style, whole)
            )
            if "report" in self.outputs:
                report = _report.encode(job, digits, output.path, self.style, written)
                self._write(engine, "report", lambda: [report])
        first, *second = job.identities
        one = "series" if isinstance(first, Theorem) else "identity"
        checked = "agreed" if second else f"from one {one}"
        engine.listener.summary(
            f"{plural(digits.count, job.radix.noun)} {checked}",
            {
                "last ten": digits.last_ten.decode(),
                "checked by": " and ".join(job.checks),
                "written to": str(output.path or ""),
                "report": str(self.outputs.get("report", "")),
                "quotients": tally(list(digits.quotients.values())),
            },
        )
