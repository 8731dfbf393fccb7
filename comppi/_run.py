"""A job with its outputs and its record: what the `comppi` command runs and `resume` continues."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from pathlib import Path

from arccot.internal import PiSeries, Strategy, tally
from arccot_common.engine import limits
from arccot_common.engine.resumable import Resumable
from arccot_common.engine.runner import Engine
from arccot_common.engine.steps import Step
from arccot_common.errors import InputError
from arccot_common.files.folder import Folder
from arccot_common.files.numberfile import Header
from arccot_common.files.output import Contents, OccupiedError, Output, Written
from arccot_common.files.records import Record, short_id
from arccot_common.system import system
from arccot_common.units import plural
from comppi import _elsewhere, _report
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
class Run(Resumable):
    job: Job
    outputs: dict[str, Output]  # the digits' "output", and perhaps a "report"
    style: Format = Format.PLAIN
    ranged: bool = False  # a range of places has no integer part before it
    inputs: list[str] = field(default_factory=list)  # the identity files
    key: Header = field(default_factory=dict)  # stays, with the snapshots, if the output moves
    named_now: set[str] = field(default_factory=set)  # the outputs on this command line
    diverted: str | None = None  # if stdout had the digits and was no terminal: its file, or ""

    def __post_init__(self) -> None:
        path = self.outputs["output"].path
        self.key = self.key or {**self.job.key, "output": path and str(path)}

    @property
    def directory(self) -> str:
        return Record("comppi", self.job.digits, self.key, {}).directory

    @property
    def directories(self) -> list[str]:
        return [self.directory, *(spec.directory for spec in self.job.specs)]

    def _tag(self, name: str) -> str:
        return Path(self.directory).name + ("" if name == "output" else f"-{name}")

    def temporaries(self) -> list[Path]:
        paths = (output.temporary(self._tag(name)) for name, output in self.outputs.items())
        return [path for path in paths if path]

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
        for name, output in self.outputs.items():
            options[name] = output.path and str(output.path)
            options[f"{name}_expected"] = output.expected
            options[f"{name}_from_folder"] = output.seen_from(folder)
        return Record("comppi", self.job.digits, self.key, options)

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
        outputs = {}
        for name in {"output", "report"} & options.keys():
            output = Output(
                options[name] and Path(options[name]), options.get(f"{name}_expected", [])
            )
            outputs[name] = output.found_again(folder, options.get(f"{name}_from_folder"))
        if "output_expected" not in options:  # release 1.0.0 kept only the record's own date
            outputs["output"].accept_present(record.path(folder).stat().st_mtime)
        inputs = options.get("inputs", [name.rpartition(":")[0] for name in options["names"]])
        style, ranged = Format(options["format"]), options.get("range", False)
        return cls(job, outputs, style, ranged, inputs, key, diverted=options.get("diverted"))

    def redirected(self, outputs: Mapping[str, Output]) -> "Run":
        return replace(self, outputs={**self.outputs, **outputs}, named_now=set(outputs))

    def describe(self) -> str:
        job = self.job
        names = ", ".join(identity.name for identity in job.identities)
        flags = f" --from {job.start}" * self.ranged + f" --base {job.base}" * (job.base != 10)
        return f"comppi {job.digits}{flags} ({names}) to {self.outputs['output']}"

    def targets(self, folder: Folder) -> list[Step]:
        resumed = is_resumed(folder, self.directory)
        return self.job.graph(self.job.quotients(folder), self.directory, resumed=resumed)

    def _obstacles(self, folder: Path) -> dict[str, str]:
        """Why each output cannot go where it was meant to, if it cannot."""
        found = {}
        for name, output in sorted(self.outputs.items()):
            try:
                output.check(folder, self.inputs)
                if name not in self.named_now:
                    output.check_unchanged()
            except InputError as error:
                found[name] = str(error)
        output = self.outputs["output"]
        if self.diverted is not None and output.is_terminal and "output" not in self.named_now:
            meant = self.diverted or "a file or a pipe"
            found["output"] = f"these digits were going to {meant}, and would fill this terminal"
        return found

    def _resume_flags(self, folder: Path) -> list[str]:
        """A file for each output that is in the way, or open only in this process."""
        flags, obstacles, job_id = [], self._obstacles(folder), short_id(Path(self.directory).name)
        for name, flag, usual in (
            ("output", "-o", self.diverted or "pi.txt"),
            ("report", "--report", "pi.json"),
        ):
            if output := self.outputs.get(name):
                is_inherited = output.descriptor is not None and not output.is_terminal
                if name in obstacles or is_inherited:
                    meant = output.file or Path(usual)
                    flags += [flag, _elsewhere.free_name(meant, job_id, folder)]
        return flags

    def _check_named(self, folder: Path) -> None:
        """Refuse a mistake on the command line before anything is made."""
        if self.named_now and self.named_now & (obstacles := self._obstacles(folder)).keys():
            raise InputError("\n".join(obstacles.values()))
        if (report := self.outputs.get("report")) and report.is_same(self.outputs["output"]):
            raise InputError(f"the digits and the report cannot both go to {report}")

    def _settle_outputs(self, engine: Engine) -> None:
        """Once the job is ours: the user means to replace what was named now, and nothing else."""
        for name in self.named_now:
            self.outputs[name].accept_present()
        obstacles, output = self._obstacles(folder := engine.folder.path), self.outputs["output"]
        self.named_now = set()
        if "output" not in obstacles:
            self.diverted = None if output.path or output.is_terminal else _elsewhere.stdout_file()
        if obstacles:  # the record takes what was given, so that the advice need not repeat it
            engine.save(self.record(folder), has_worked=False)
            raise InputError("\n".join(obstacles.values()))

    def _write(self, engine: Engine, name: str, contents: Contents) -> Written:
        folder = engine.folder.path
        try:
            write = partial(
                self.outputs[name].write,
                contents,
                self._tag(name),
                lambda: engine.save(self.record(folder)),
            )
            return engine.faults.insist(f"writing {self.outputs[name]}", write)
        except OccupiedError as error:
            obstacles = {name: str(error)} | self._obstacles(folder)
            raise InputError("\n".join(obstacles.values())) from None

    def deliver(self, engine: Engine) -> None:
        """Compute the digits and write them out."""
        job, output, folder = self.job, self.outputs["output"], engine.folder.path
        self._check_named(folder)
        engine.unattended = not output.is_terminal
        engine.resume_flags = lambda: self._resume_flags(folder)
        job.warn_of_gaps(engine.listener)
        with engine.claim([self.directory]):
            self._settle_outputs(engine)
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
