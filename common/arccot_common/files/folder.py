"""The work folder: finished files on top, and locked directories of snapshots below."""

import os
import re
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import KW_ONLY, dataclass
from functools import cache
from itertools import count
from pathlib import Path

from arccot_common.arithmetic import scratch
from arccot_common.errors import InputError, writing
from arccot_common.files import background, durable, locks, numberfile
from arccot_common.files.listener import Listener
from arccot_common.system.here import system

SNAPSHOTS = "snapshots"
RECORD = "job"
DAMAGED = "damaged"
_SUFFIXES = (".quotient", ".numerator", ".denominator")
_OTHER_FILES = 200  # open beside the locks: pipes, sockets and scratch files

# The names that we write under: job, 960-centred, classic-euler-864-sum-75, a draft, or scratch.
_OUR_NAME = re.compile(
    rf"""{RECORD} | (?:\w+-(?:euler|gregory|chudnovsky|ramanujan)-)? \d+-[\w+-]+
       | (?:{RECORD} | .*\d.*) {re.escape(durable.TEMPORARY_SUFFIX)} | {scratch.PREFIX} \w{{8}}""",
    re.X,
)
_NAMED_SCRATCH = re.compile(rf"{scratch.PREFIX}[0-9a-f]{{32}}")  # a power cut leaves it on Windows


class UnwritableError(InputError):
    """The work folder can be neither written nor made."""

    def __str__(self) -> str:
        return f"{self.args[0]}; name another with --dir"


def expanded(name: str | os.PathLike[str]) -> str:
    """A path with `~` as a shell would expand it, unless something has that very name."""
    return os.fspath(name) if os.path.lexists(name) else os.path.expanduser(name)


def snapshot_directory(name: str) -> str:
    """The path, from the work folder, of the directory with this name."""
    return f"{SNAPSHOTS}/{name}"


def unused_name(path: Path) -> Path:
    """The path itself if nothing is there, else the first free one with a number in its name."""
    numbered = (path.with_stem(f"{path.stem}.{n}") for n in count(2))
    return next(p for p in numbered if not os.path.lexists(p)) if os.path.lexists(path) else path


def check_writable(path: Path, what: str) -> None:
    """Refuse a folder that can be neither written nor made."""
    nearest = next(filter(os.path.lexists, (path, *path.absolute().parents)), None)
    if nearest is None:  # as on a missing drive
        raise UnwritableError(f"cannot write {what}: there is no {path.absolute().anchor}")
    if not os.path.isdir(nearest):
        raise UnwritableError(f"cannot write {what}: {nearest} is not a folder")
    if not system.can_write(nearest):
        raise UnwritableError(f"cannot write {what}: no permission in {nearest}")


def belongs_to_folder(path: Path, folder: Path) -> str:
    """Why a path without links is no place for a user's file, if it is not."""
    top = Path(os.path.realpath(folder))
    if path == top:
        return "it is the work folder"
    if top.is_relative_to(path) and not path.is_dir():
        return "the work folder is to be made inside it"
    inner = (Path(os.path.realpath(top / name)) for name in (SNAPSHOTS, DAMAGED))
    if any(map(path.is_relative_to, inner)) or (path.parent == top and path.suffix in _SUFFIXES):
        return "the work folder keeps its own files under that name"
    return "it holds a quotient or other saved work" if numberfile.has_magic(path) else ""


def _is_saved_work(path: Path) -> bool:
    """Whether we made this file of a snapshot directory, which may be a user's too, as
    snapshots/2024-10 may. What a power cut has left blank is known by its name."""
    if path.is_symlink() or not path.is_file() or path.suffix in _SUFFIXES:
        return False
    if _NAMED_SCRATCH.fullmatch(path.name):
        return True
    try:
        with open(path, "rb", opener=system.opener) as file:
            start = file.read(4096)
    except OSError:
        return False
    is_blank = not any(start) and _OUR_NAME.fullmatch(path.name) is not None
    return is_blank or start.startswith(numberfile.MAGIC[:4])


@dataclass(frozen=True)
class Folder:
    path: Path
    listener: Listener
    _: KW_ONLY
    dry_run: bool = False  # no file is moved
    headers_only: bool = False  # no checksum is read
    frugal: bool = False  # work in it should take less memory, at the cost of more snapshots

    def set_aside(self, path: Path, reason: object) -> None:
        """Move a bad file where no job will look for it."""
        if self.dry_run:
            self.listener.warn(str(reason))
            return
        place = self.path / DAMAGED
        with writing(place):
            try:
                durable.make_folder(place)
                system.replace(path, moved := unused_name(place / path.name))
                self.listener.warn(f"{reason}; set aside as {moved}")
            except FileNotFoundError:
                if os.path.lexists(path):  # else another program was first
                    raise

    def is_busy(self, directory: str) -> bool:
        """Whether a live process has claimed the directory."""
        return locks.is_held(self.path / directory)

    @contextmanager
    def claim(self, directories: Iterable[str]) -> Iterator[dict[str, ExitStack]]:
        """Have these directories to ourselves. Closing one's lock gives it up early.

        A job claims its own directory first and its quotients' in sorted order, so no two programs
        can wait for each other.
        """
        check_writable(self.path, f"the work folder {self.path}")
        wanted = sorted(set(directories))
        system.allow_open_files(len(wanted) + _OTHER_FILES)
        with ExitStack() as held:
            with writing(self.path):
                claimed = {name: held.enter_context(self._lock(name)) for name in wanted}
                for directory in wanted:  # what a crash left half written
                    for name in self.snapshots(directory):
                        if name.endswith(durable.TEMPORARY_SUFFIX) or name.startswith(
                            scratch.PREFIX
                        ):
                            system.remove(self.path / directory / name)
            yield claimed

    def _lock(self, directory: str) -> ExitStack:
        path = self.path / directory
        note = f"Waiting for another program that is working on {path.name}"
        try:
            return locks.acquire(path, cache(lambda: self.listener.note(note)))
        except (FileNotFoundError, PermissionError) as error:
            is_lost = isinstance(error, FileNotFoundError)
            hint = " (its path may be too long, or the folder protected)" if is_lost else ""
            raise UnwritableError(
                f"cannot write the work folder {self.path}: {error.strerror}{hint}"
            ) from None

    def snapshots(self, directory: str) -> list[str]:
        """The names of the files that we made in a directory, but for its lock."""
        try:
            return [path.name for path in (self.path / directory).iterdir() if _is_saved_work(path)]
        except OSError:
            return []

    def clear(self, directories: Iterable[str], *, keep_record: bool = False) -> None:
        """Remove our files from claimed directories. A record goes last, so that a cut here leaves
        no orphans."""
        background.wait()
        files = [self.path / each / name for each in directories for name in self.snapshots(each)]
        with writing(self.path):
            for file in sorted(files, key=lambda file: file.name == RECORD):
                if not (keep_record and file.name == RECORD):
                    system.remove(file)
