"""All the unfinished work in a folder: jobs, and the snapshots that belong to none."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import arccot.internal
import comppi.internal
from arccot_common.engine.resumable import Resumable
from arccot_common.engine.steps import Step, ordered, seconds
from arccot_common.errors import DamageError, Error, InputError
from arccot_common.files import locks, records
from arccot_common.files.folder import SNAPSHOTS, Folder, snapshot_directory
from arccot_common.terminal.hints import quoted

# The kinds of job, by the program that their records name.
_PROGRAMS: dict[str, type[Resumable]] = {
    "arccot": arccot.internal.Job,
    "comppi": comppi.internal.Run,
    "extract": comppi.internal.ExtractionRun,
    "search": comppi.internal.Search,
}
# A quotient's directory, as 79_3-200 is, or one for checking that quotient.
_QUOTIENT = re.compile(r"(?:verify-)?(?:[0-9_]+(?:~\w{20})?|chudnovsky|ramanujan)-(?P<digits>\d+)")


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


@dataclass(frozen=True)
class Work:
    id: str
    name: str
    digits: int
    directories: list[str]
    is_running: bool
    record: Path | None = None
    job: Resumable | None = None
    error: Error | None = None  # why its record gives no job


def size(folder: Folder, directories: Iterable[str]) -> int:
    """Bytes of saved work. A running job may remove some meanwhile."""
    total = 0
    for directory in directories:
        for name in folder.snapshots(directory):
            with suppress(OSError):
                total += (folder.path / directory / name).stat().st_size
    return total


def _recorded(folder: Folder) -> Iterator[Work]:
    for record in find(folder):
        name, directory = record.parent.name, directory_of(record)
        work = Work(
            records.short_id(name),
            f"the damaged job {name}",
            int(name.split("-")[1]),
            [directory],
            folder.is_busy(directory),
            record,
        )
        try:
            job = load(record, folder)
        except Error as error:
            if record.exists():  # else it has just finished
                yield replace(work, error=error)
        else:
            yield replace(work, name=job.describe(), directories=job.directories, job=job)


def _unrecorded(folder: Folder, taken: set[str]) -> Iterator[Work]:
    """What checks and calls from Python leave, by its precision. A name like 2024-01 may
    be the user's own, so a directory counts only if something of ours is in it."""
    found = defaultdict(list)
    for path in sorted(folder.path.glob(f"{SNAPSHOTS}/*/")):
        match = records.DIRECTORY.fullmatch(path.name) or _QUOTIENT.fullmatch(path.name)
        if match and (directory := snapshot_directory(path.name)) not in taken:
            has_lock = any(locks.is_lock(each.name) for each in path.glob("*"))
            if has_lock or folder.snapshots(directory):
                found[int(match["digits"])].append(directory)
    for digits, directories in sorted(found.items()):
        name = f"work on {digits} digits with no job record, from a check or from Python"
        if not digits:  # only a search has no precision
            name = "a search with no job record"
        is_running = any(map(folder.is_busy, directories))
        yield Work(records.short_id(str(digits)), name, digits, directories, is_running)


def survey(folder: Folder) -> list[Work]:
    jobs = list(_recorded(folder))
    return [*jobs, *_unrecorded(folder, {each for job in jobs for each in job.directories})]
