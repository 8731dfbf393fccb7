"""Find interrupted jobs, and see how far they got."""

from pathlib import Path

import arccot.internal
import comppi.internal
from arccot_common.engine.steps import Step, ordered, seconds
from arccot_common.errors import DamageError, InputError
from arccot_common.files import records
from arccot_common.files.folder import Folder
from arccot_common.terminal.hints import quoted

Job = arccot.internal.Job | comppi.internal.Run
_PROGRAMS: dict[str, type[Job]] = {"arccot": arccot.internal.Job, "comppi": comppi.internal.Run}


def directory_of(record: Path, folder: Folder) -> str:
    return str(record.parent.relative_to(folder.path))


def find(folder: Folder, digits: int | None) -> list[Path]:
    """The records of the jobs, oldest first; but last those that are running now."""
    found = [
        path for path in records.find(folder.path) if digits in (None, records.named_by(path)[1])
    ]
    return sorted(found, key=lambda path: folder.is_busy(directory_of(path, folder)))


def await_stopped(record: Path, folder: Folder) -> bool:
    """Wait for a program that is running the job, and say whether it left the job unfinished."""
    if folder.is_busy(directory := directory_of(record, folder)):
        with folder.claim([directory]):
            pass
    return record.exists()


def load(path: Path, folder: Folder) -> Job:
    try:
        record = records.load(path)
        return _PROGRAMS[record.program].from_record(record, folder.path)
    except DamageError as damage:
        problem = str(damage)
    except (KeyError, TypeError, AttributeError):
        problem = f"{path} is damaged: it describes no job"
    program, digits = records.named_by(path)
    start = quoted([program, digits], folder.path)
    raise InputError(
        f"{problem}. Rerun the command that began this job, `{start} ...` with"
        " the same other arguments; it will reuse the snapshots"
    )


def progress(job: Job, record: Path, folder: Folder) -> str:
    """The share of the work done, by the files that are there; no checksum is read."""

    def done(step: Step) -> bool:
        return step.run is None or (folder.path / step.file.name).exists()

    targets = job.targets(Folder(folder.path, folder.listener, headers_only=True))
    steps, pending = ordered(targets), ordered(targets, done)
    unfinished = {step.directory for step in steps}  # these may follow an older release's graph
    afresh = ordered(job.targets(Folder(folder.path / "nothing", folder.listener)))
    whole = seconds(steps) + seconds(step for step in afresh if step.directory not in unfinished)
    state = "running" if folder.is_busy(directory_of(record, folder)) else "stopped"
    following = f"{pending[0].label} {pending[0].phase}" if pending else "the output"
    return f"{1 - seconds(pending) / whole:.0%} done, {state} at {following}"
