"""Find interrupted jobs, and see how far they got."""

from pathlib import Path

import arccot.internal
import comppi.internal
from arccot_common.engine.resumable import Resumable
from arccot_common.engine.steps import Step, ordered, seconds
from arccot_common.errors import DamageError, Error, InputError
from arccot_common.files import records
from arccot_common.files.folder import Folder, snapshot_directory
from arccot_common.terminal.hints import quoted

# The kinds of job, by the program that their records name.
_PROGRAMS: dict[str, type[Resumable]] = {
    "arccot": arccot.internal.Job,
    "comppi": comppi.internal.Run,
    "extract": comppi.internal.ExtractionRun,
    "search": comppi.internal.Search,
}


def directory_of(record: Path) -> str:
    return snapshot_directory(record.parent.name)


def find(folder: Folder) -> list[Path]:
    """The records of the jobs, oldest first; but last those that are running now."""
    return sorted(records.find(folder.path), key=lambda path: folder.is_busy(directory_of(path)))


def await_stopped(record: Path, folder: Folder) -> bool:
    """Wait for a program that is running the job, and say whether it left the job unfinished."""
    if folder.is_busy(directory := directory_of(record)):
        with folder.claim([directory]):
            pass
    return record.exists()


def load(path: Path, folder: Folder) -> Resumable:
    try:
        record = records.load(path)
        return _PROGRAMS[record.program].from_record(record, folder.path)
    except DamageError as damage:
        problem = str(damage)
    except Error:
        raise
    except (KeyError, TypeError, AttributeError, ValueError):
        problem = f"{path} is damaged: it describes no job"
    drop = quoted(["resume", "--job", records.short_id(path.parent.name), "--drop"], folder.path)
    raise InputError(
        f"{problem}. Repeat the command that began this job, and it will reuse the snapshots."
        f"\nTo abandon it: {drop}"
    )


def progress(job: Resumable, folder: Folder) -> tuple[float, str]:
    """The share of the work done, by the files that are there, and what comes next."""

    def done(step: Step) -> bool:
        return step.run is None or (folder.path / step.file.name).exists()

    targets = job.targets(Folder(folder.path, folder.listener, dry_run=True, headers_only=True))
    steps, pending = ordered(targets), ordered(targets, done)
    unfinished = {step.directory for step in steps}  # these may follow an older release's graph
    afresh = ordered(job.targets(Folder(folder.path / "nothing", folder.listener)))
    whole = seconds(steps) + seconds(step for step in afresh if step.directory not in unfinished)
    following = f"{pending[0].label} {pending[0].phase}" if pending else "the output"
    return 1 - seconds(pending) / whole, following
