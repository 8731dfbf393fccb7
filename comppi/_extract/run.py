"""An extraction with its output and record: what `comppi extract` runs and `resume` continues."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from arccot_common.engine.runner import Engine
from arccot_common.engine.steps import Step
from arccot_common.files.folder import Folder
from arccot_common.files.output import Output
from arccot_common.files.records import Record
from arccot_common.units import plural
from comppi._delivery import Delivery, outputs_from
from comppi._extract.job import FORMULAE, Extraction


@dataclass
class ExtractionRun(Delivery):
    job: Extraction
    as_json: bool = False

    def __post_init__(self) -> None:
        path = self.outputs["output"].path
        self.key = self.key or self.job.key | ({"output": str(path)} if path else {})

    @property
    def directory(self) -> str:
        return Record("extract", self.job.place, self.key, {}).directory

    @property
    def directories(self) -> list[str]:
        return [self.directory]

    def record(self, folder: Path) -> Record:
        options = {"json": self.as_json, **self._stored_outputs(folder)}
        return Record("extract", self.job.place, self.key, options)

    @classmethod
    def from_record(cls, record: Record, folder: Path) -> "ExtractionRun":
        key, options = record.key, {"output": None, "json": False, **record.options}
        job = Extraction.asked(str(record.digits), str(key["count"]), key["base"])
        return cls(job, options["json"], outputs=outputs_from(options, folder), key=key)

    def redirected(self, outputs: Mapping[str, Output]) -> "ExtractionRun | None":
        return None if "report" in outputs else super().redirected(outputs)

    def describe(self) -> str:
        job, path = self.job, self.outputs["output"].path
        where = f" to {path}" if path else ""
        return f"comppi extract {job.place} --count {job.count} --base {job.base}{where}"

    def targets(self, folder: Folder) -> list[Step]:
        return self.job.graph(self.directory)

    def deliver(self, engine: Engine) -> None:
        job = self.job

        def line(digits: str) -> bytes:
            fields = {"digits": digits, "place": job.place, "base": job.base}
            return f"{json.dumps(fields) if self.as_json else digits}\n".encode()

        with self._claimed(engine):
            places = job.compute(engine, self.directory, self.record(engine.folder.path))
            made = partial(engine.faults.insist, "making the text", places)
            self._write(engine, "output", lambda: [line(made())])
        engine.listener.summary(
            f"{plural(job.count, job.radix.noun)} from {job.place:,} on agreed",
            {
                "formulae": " and ".join(formula.name for formula in FORMULAE),
                "written to": str(self.outputs["output"].path or ""),
            },
        )
