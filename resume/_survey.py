"""All the unfinished work in a folder: jobs, and the snapshots that belong to none."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from arccot_common.engine.resumable import Resumable
from arccot_common.errors import Error
from arccot_common.files import locks, records
from arccot_common.files.folder import SNAPSHOTS, Folder, snapshot_directory
from resume import _jobs

# A quotient's directory, as 79_3-200 is, or one for checking that quotient.
_QUOTIENT = re.compile(r"(?:verify-)?[0-9_]+(?:~[0-9a-f]{20})?-(?P<digits>\d+)")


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
    for record in _jobs.find(folder):
        name, directory = record.parent.name, _jobs.directory_of(record)
        work = Work(
            records.short_id(name),
            f"the damaged job {name}",
            int(name.split("-")[1]),
            [directory],
            folder.is_busy(directory),
            record,
        )
        try:
            job = _jobs.load(record, folder)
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
