"""The JSON record of a run, by which someone else can check it."""

import json
from pathlib import Path

from arccot.internal import order
from arccot_common import __version__
from arccot_common.arithmetic.backend import BACKEND
from arccot_common.files import numberfile
from arccot_common.files.numberfile import Header
from arccot_common.files.output import Written
from comppi._digits.layout import Format
from comppi._job import Digits, Job


def _quotients(digits: Digits) -> list[Header]:
    rows: list[Header] = []
    for spec in sorted(digits.quotients, key=lambda spec: order(spec.cotangent)):
        step = digits.quotients[spec]
        with numberfile.opened(digits.engine.folder.path / step.file.name) as file:
            stored = {name: file.header[name] for name in ("cotangent", "digits", "bits", "sha256")}
        rows.append({**stored, "file": step.file.name})
    return rows


def encode(job: Job, digits: Digits, path: Path | None, style: Format, written: Written) -> bytes:
    runs = digits.engine.usage.runs()
    report = {
        "program": "comppi",
        "version": __version__,
        "kernel": BACKEND,
        "identities": [{"name": i.name, "equation": i.equation()} for i in job.identities],
        "checked": job.is_paired,
        "checks": job.checks,
        **vars(job.strategy),
        "base": job.base,
        "first_place": job.start,
        "places_asked": job.digits,
        "places_agreed": digits.agreed,
        "last_place": job.start + digits.count - 1,
        "last_digits": digits.last_ten.decode(),
        "quotients": _quotients(digits),
        "output": {
            "path": path and str(path),
            "format": style,
            "bytes": written.size,
            "sha256": written.sha256,
        },
        "resumed": len(runs) > 1,
        "seconds": round(sum(run["seconds"] for run in runs), 3),
        "peak_memory_bytes": max(run["peak_memory_bytes"] for run in runs),
        "faults": sum(run.get("faults", 0) for run in runs),
        "runs": runs,
    }
    return json.dumps(report, indent=2).encode() + b"\n"
