"""Abandon stopped work: its records and snapshots go, and its quotients stay."""

from collections.abc import Iterator, Sequence

from arccot_common.errors import NewerFormatError, writing
from arccot_common.files.folder import Folder
from arccot_common.system.here import system
from arccot_common.units import show_bytes
from resume._jobs import Work, size


def drop(folder: Folder, chosen: Sequence[Work], everything: Sequence[Work]) -> Iterator[str]:
    """Yields a line for each that went. What other work still needs is kept."""
    for work in everything:
        if isinstance(work.error, NewerFormatError):  # there is no telling what that job needs
            raise work.error
    staying = [work for work in everything if work.is_running or work not in chosen]
    needed = {directory for work in staying for directory in work.directories}
    for work in chosen:
        if work.is_running:
            folder.listener.warn(f"{work.name} is running, so it was not dropped")
            continue
        for path in work.job.temporaries() if work.job else []:
            with writing(path):
                system.remove(path)
        freed = 0
        for directory in reversed(work.directories):  # the record goes last
            is_wanted = directory in needed or folder.is_busy(directory)
            if (folder.path / directory).is_dir() and not is_wanted:
                with folder.claim([directory]):
                    freed += size(folder, [directory])
                    folder.clear([directory])
        if freed:  # else there were only locks
            yield f"Dropped {work.name}: {show_bytes(freed)} removed"
