"""Where results go: a stream, or a file of the user's that appears only when complete.

A file is replaced only if the user meant it to be: if it still holds what it did when they
named it, or what we have written since.
"""

import errno
import hashlib
import os
import re
import stat
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple, TypeAlias

from arccot_common.errors import CheckError, FaultError, InputError, writing
from arccot_common.files import durable
from arccot_common.files.folder import belongs_to_folder, expanded
from arccot_common.system.here import system

_DESCRIPTOR = re.compile(r"/(?:dev|proc/(?:self|thread-self))/fd/(\d{1,9})")
_MOST_EXPECTED = 100  # each attempt at a report has other contents
_MOST_LINKS = 40  # as in Linux

Contents: TypeAlias = Callable[[], Iterable[bytes]]  # the same bytes each time, made afresh


class Written(NamedTuple):
    size: int
    sha256: str


class OccupiedError(InputError):
    """Something that the user did not mean to lose has taken the output's place."""


def write_all(descriptor: int, parts: Iterable[bytes]) -> None:
    """Unbuffered, so that nothing is left to fail at exit."""
    for part in parts:
        view = memoryview(part)
        while view:
            view = view[system.write(descriptor, view) :]


def _descriptor(path: str) -> int | None:
    """The number of the open file that a path such as /dev/fd/3 or /dev/stderr stands for."""
    for _ in range(_MOST_LINKS):
        folder, name = os.path.split(os.path.abspath(path))
        folder = os.path.realpath(folder).replace(f"/proc/{os.getpid()}/", "/proc/self/")
        if match := _DESCRIPTOR.fullmatch(f"{folder}/{name}"):
            return int(match[1])
        if not os.path.islink(path):
            break
        path = os.path.join(folder, os.readlink(path))
    return None


def _is_writable(descriptor: int) -> bool:
    try:
        os.write(descriptor, b"")
    except OSError as error:
        return error.errno != errno.EBADF
    return True


def measure(parts: Iterable[bytes]) -> Written:
    digest, size = hashlib.sha256(), 0
    for part in parts:
        digest.update(part)
        size += len(part)
    return Written(size, digest.hexdigest())


def _fingerprint(path: Path) -> str:
    try:
        with path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except PermissionError:
        return f"{path.stat().st_size} bytes at {path.stat().st_mtime_ns}"


@dataclass
class Output:
    path: Path | None  # None is standard output
    expected: list[str] = field(default_factory=list)  # fingerprints that may be written over

    @classmethod
    def named(cls, argument: str | os.PathLike[str] | None) -> "Output":
        """Where an option points, through any links."""
        if argument is None or (text := expanded(argument)) == "-":
            return cls(None)
        if not text or text.endswith(("/", os.sep)):
            raise InputError(f"cannot write {text!r}: it names no file")
        if (descriptor := _descriptor(text)) is not None:
            return cls(None if descriptor == 1 else Path(f"/dev/fd/{descriptor}"))
        output = cls(Path(text).absolute())
        return cls(Path(os.path.realpath(text))) if output.file else output

    def seen_from(self, folder: Path) -> str | None:
        """Its path from the work folder, if there is one, in a form that every system reads."""
        if self.path:
            with suppress(ValueError):  # it is on another drive
                return Path(os.path.relpath(self.path, folder.resolve())).as_posix()
        return None

    def found_again(self, folder: Path, seen_from: str | None) -> "Output":
        """Where it is now, if its folder has gone along with the work folder, perhaps to another
        operating system."""
        if not (self.path and seen_from and self.descriptor is None):
            return self
        if self.path.is_absolute() and self.path.parent.is_dir():
            return self
        moved = (folder / seen_from).resolve()
        return Output(moved, self.expected) if moved.parent.is_dir() else self

    def __str__(self) -> str:
        return str(self.path or "stdout")

    @property
    def descriptor(self) -> int | None:
        match = _DESCRIPTOR.fullmatch(self.path.as_posix() if self.path else "/dev/fd/1")
        return int(match[1]) if match else None

    @property
    def file(self) -> Path | None:
        """The path, unless it is an open file, a device or a pipe, which are never replaced."""
        path = self.path
        if path is None or self.descriptor is not None or not path.is_absolute():
            return None
        special = os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path))
        return None if special else path

    @property
    def is_terminal(self) -> bool:
        return self.descriptor is not None and os.isatty(self.descriptor)

    def _status(self) -> os.stat_result | None:
        with suppress(OSError):
            return os.stat(str(self.path) if self.descriptor is None else self.descriptor)
        return None

    def _present(self) -> str | None:
        """The fingerprint of what writing would touch, if that could do harm."""
        status = self._status()
        if status is None or not (self.path and stat.S_ISREG(status.st_mode)):
            return None
        return _fingerprint(self.path) if self.file else f"inode {status.st_dev}:{status.st_ino}"

    def accept_present(self, unchanged_since: float = float("inf")) -> None:
        """The user means to write over what is there now, unless it came after this time."""
        status, present = self._status(), self._present()
        if status and present and max(status.st_mtime, status.st_ctime) <= unchanged_since:
            self.expected = [present]

    def is_same(self, other: "Output") -> bool:
        """Whether both name one file."""
        ours, theirs = self._status(), other._status()
        if ours and theirs:
            return stat.S_ISREG(ours.st_mode) and os.path.samestat(ours, theirs)
        return self.path == other.path

    def check(self, work_folder: Path, inputs: Iterable[str] = ()) -> None:
        """Refuse now what could not, or should not, be written at the end."""
        try:
            problem = self._problem(work_folder, inputs)
        except OSError as error:
            problem = error.strerror or str(error)
        if problem:
            raise InputError(f"cannot write {self}: {problem}")

    def _problem(self, work_folder: Path, inputs: Iterable[str]) -> str:
        if not self.path:
            return ""
        if any(self.is_same(Output(Path(source))) for source in inputs):
            return "it holds this job's identities"
        if self.descriptor is not None:
            return "" if _is_writable(self.descriptor) else "it is not open for writing"
        if not self.path.is_absolute():
            return "it is a path of another operating system"
        if self.file and (problem := belongs_to_folder(self.file, work_folder)):
            return problem
        with suppress(FileNotFoundError):
            if stat.S_ISDIR(mode := self.path.stat().st_mode):
                return "it is a folder"
            if (self.file and not mode & 0o222) or not system.can_write(self.path):
                return "it is read-only"
        if self.file:
            if not os.path.lexists(self.file.parent):
                return f"no folder {self.file.parent} to create it in"
            os.close(system.open_scratch(self.file.parent, "."))
        return ""

    def check_unchanged(self) -> None:
        if (present := self._present()) and present not in self.expected:
            raise OccupiedError(f"{self} has changed since this job began, so it was left alone")

    def temporary(self, tag: str) -> Path | None:
        """`tag` names the job, so that resuming it replaces the temporary file that it left."""
        return self.file and self.file.with_name(f".{tag}.partial")

    def write(self, contents: Contents, tag: str, remember: Callable[[], object]) -> Written:
        """The bytes as written are held to a second making of them, before a file gets its name.

        `remember` must store `expected`, so that after a cut the new file is known as ours.
        """
        path, temporary = self.file, self.temporary(tag)
        if not (path and temporary):
            return self._stream(contents)
        try:
            durable.write_temporary(temporary, contents())
            with writing(path):
                if (ours := _fingerprint(temporary)) != (meant := measure(contents())).sha256:
                    raise FaultError("it did not read back as it was meant to be")
            self.check_unchanged()
            with writing(path):
                system.copy_permissions(path, temporary)
                ours = ours if os.access(temporary, os.R_OK) else _fingerprint(temporary)
            self.expected = [*self.expected[-_MOST_EXPECTED:], ours]
            remember()
            durable.commit(temporary, path)
            return meant
        finally:
            with suppress(OSError):
                system.remove(temporary)

    def _stream(self, contents: Contents) -> Written:
        """It cannot be taken back, so a fault is final. Each part is compared once written."""

        def once_written(write: Callable[[bytes], object]) -> Iterator[bytes]:
            for part, meant in zip_longest(contents(), contents(), fillvalue=b""):
                write(part)
                yield meant
                if part != meant:
                    raise CheckError(
                        f"what went to {self} failed its check:"
                        " discard it, and test the machine's memory"
                    )

        with writing(self.path or "to standard output"):
            if (descriptor := self.descriptor) is not None:
                return measure(once_written(lambda part: write_all(descriptor, [part])))
            with open(str(self.path), "wb") as stream:
                return measure(once_written(stream.write))
