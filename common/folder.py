"""The work folder: finished files on top, and a locked room of snapshots for each piece of work."""

import fcntl
import os
import resource
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import count
from pathlib import Path

from common import durable
from common.errors import InputError, writing
from common.report import Report

SNAPSHOTS = "snapshots"
RECORD = "job"
_LOCK = "lock"


def room_of(name: str) -> str:
    """The path, from the work folder, of the room with this name."""
    return f"{SNAPSHOTS}/{name}"


def unused_name(path: Path) -> Path:
    """The path itself if nothing is there, else the first free one with a number in its name."""
    numbered = (path.with_stem(f"{path.stem}.{n}") for n in count(2))
    return next(p for p in numbered if not os.path.lexists(p)) if os.path.lexists(path) else path


def check_writable(path: Path, what: str) -> None:
    """Refuse a folder that can be neither written nor made."""
    nearest = next(p for p in (path, *path.absolute().parents) if os.path.lexists(p))
    if not os.path.isdir(nearest):
        raise InputError(f"cannot write {what}: {nearest} is not a folder")
    if not os.access(nearest, os.W_OK | os.X_OK):
        raise InputError(f"cannot write {what}: no permission in {nearest}")


class Folder:
    """At a `glance`, files are judged by their headers and none is moved."""

    def __init__(self, path: Path, report: Report, *, glance: bool = False) -> None:
        self.path, self.report, self.glance = path, report, glance

    def set_aside(self, path: Path, reason: object) -> None:
        """Move a bad file where no job will look for it."""
        if self.glance:
            self.report.warn(str(reason))
            return
        place = self.path / "damaged"
        with writing(place), suppress(FileNotFoundError):  # another program may have been first
            durable.make_folder(place)
            moved = path.rename(unused_name(place / path.name))
            self.report.warn(f"{reason}; set aside as {moved}")

    def is_busy(self, room: str) -> bool:
        """Whether a live process has claimed the room."""
        try:
            with (self.path / room / _LOCK).open("rb") as lock:
                fcntl.flock(lock, fcntl.LOCK_SH | fcntl.LOCK_NB)
        except OSError as error:
            return isinstance(error, BlockingIOError)
        return False

    @contextmanager
    def claim(self, rooms: Iterable[str]) -> Iterator[None]:
        """Have these rooms to ourselves. The system drops a dead process's locks.

        Everyone locks in sorted order, so no two programs can wait for each other.
        """
        check_writable(self.path, f"the work folder {self.path}")
        wanted = sorted(set(rooms))
        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        if 0 <= soft < len(wanted) + 200:
            with suppress(ValueError, OSError):
                resource.setrlimit(resource.RLIMIT_NOFILE, (len(wanted) + 200, hard))
        with ExitStack() as held:
            with writing(self.path):
                for room in wanted:
                    held.callback(self._release, self.path / room, self._lock(self.path / room))
            yield

    def _lock(self, room: Path) -> int:
        while True:
            with ExitStack() as attempt, suppress(FileNotFoundError):
                durable.make_folder(room)
                lock = os.open(room / _LOCK, os.O_RDWR | os.O_CREAT, 0o666)
                attempt.callback(os.close, lock)
                try:
                    fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                except BlockingIOError:
                    self.report.note(f"Waiting for another program that is working on {room.name}")
                    fcntl.flock(lock, fcntl.LOCK_EX)
                # Its last holder may have removed the lock file, and the room, as we waited.
                if os.path.samestat(os.fstat(lock), os.stat(room / _LOCK)):
                    attempt.pop_all()
                    return lock
                continue
            if not (room.is_dir() or self.path.is_dir()):
                raise InputError(f"cannot create the work folder {self.path}")

    def _release(self, room: Path, lock: int) -> None:
        with suppress(OSError):  # a room stays for as long as it holds anything
            (room / _LOCK).unlink()
            room.rmdir()
            room.parent.rmdir()
        os.close(lock)

    def clear(self, rooms: Iterable[str], *, keep_record: bool = False) -> None:
        """Empty claimed rooms. A record goes last, so that a cut here leaves no orphans."""
        with writing(self.path):
            files = [file for room in rooms for file in (self.path / room).iterdir()]
            for file in sorted(files, key=lambda file: file.name == RECORD):
                if file.name != _LOCK and not (keep_record and file.name == RECORD):
                    file.unlink(missing_ok=True)
