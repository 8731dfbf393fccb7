"""A job whose digits go to outputs: what they may replace, and where they go when it is resumed."""

import os
import stat
from abc import abstractmethod
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Self

from arccot_common.engine.resumable import Resumable
from arccot_common.engine.runner import Engine
from arccot_common.errors import InputError
from arccot_common.files.folder import unused_name
from arccot_common.files.numberfile import Header
from arccot_common.files.output import Contents, OccupiedError, Output, Written
from arccot_common.files.records import Record, short_id


def outputs_from(options: Header, folder: Path) -> dict[str, Output]:
    """Those that a record's options describe."""
    outputs = {}
    for name in {"output", "report"} & options.keys():
        output = Output(options[name] and Path(options[name]), options.get(f"{name}_expected", []))
        outputs[name] = output.found_again(folder, options.get(f"{name}_from_folder"))
    return outputs


def _stdout_file() -> str:
    """The file that stdout alone was redirected to, if it is in the current folder."""
    with suppress(OSError):
        ours = os.fstat(1)
        if stat.S_ISREG(ours.st_mode) and not os.path.sameopenfile(1, 2):
            with os.scandir(os.getcwd()) as entries:
                for entry in entries:
                    if entry.inode() == ours.st_ino and os.path.samestat(ours, os.stat(entry)):
                        return entry.path
    return ""


def _free_name(meant: Path, job_id: str, folder: Path) -> str:
    """A name that can be written and replaces nothing: `meant` if that is empty, as `> pi.txt`
    leaves it; else one that no other job is advised, beside it, here or in the work folder."""
    name = f"{meant.stem}-{job_id}{meant.suffix}"
    places = [unused_name(place / name) for place in (meant.parent, Path(), folder)]
    if os.path.isfile(meant) and not os.path.getsize(meant):
        places.insert(0, meant)
    for path in places:
        with suppress(InputError):
            Output.named(path).check(folder)
            break
    here = Path.cwd()
    return str(path.relative_to(here) if path.is_relative_to(here) else path)


@dataclass(kw_only=True)
class Delivery(Resumable):
    outputs: dict[str, Output]  # the digits' "output", and perhaps a "report"
    inputs: list[str] = field(default_factory=list)  # the identity files
    key: Header = field(default_factory=dict)  # stays, with the snapshots, if the output moves
    named_now: set[str] = field(default_factory=set)  # the outputs on this command line
    diverted: str | None = None  # if stdout had the digits and was no terminal: its file, or ""

    @property
    @abstractmethod
    def directory(self) -> str: ...

    @abstractmethod
    def record(self, folder: Path) -> Record: ...

    def _stored_outputs(self, folder: Path) -> dict[str, object]:
        options: dict[str, object] = {}
        for name, output in self.outputs.items():
            options[name] = output.path and str(output.path)
            options[f"{name}_expected"] = output.expected
            options[f"{name}_from_folder"] = output.seen_from(folder)
        return options

    def _tag(self, name: str) -> str:
        return Path(self.directory).name + ("" if name == "output" else f"-{name}")

    def temporaries(self) -> list[Path]:
        paths = (output.temporary(self._tag(name)) for name, output in self.outputs.items())
        return [path for path in paths if path]

    def redirected(self, outputs: Mapping[str, Output]) -> "Self | None":
        return replace(self, outputs={**self.outputs, **outputs}, named_now=set(outputs))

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
                    flags += [flag, _free_name(meant, job_id, folder)]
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
            self.diverted = None if output.path or output.is_terminal else _stdout_file()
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

    @contextmanager
    def _claimed(self, engine: Engine) -> Iterator[None]:
        """The job's directory is ours, and its outputs are free to be written."""
        folder = engine.folder.path
        self._check_named(folder)
        engine.unattended = not self.outputs["output"].is_terminal
        engine.resume_flags = lambda: self._resume_flags(folder)
        with engine.claim([self.directory]):
            self._settle_outputs(engine)
            yield
