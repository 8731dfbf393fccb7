"""Files on Windows, where one that is open or read-only can be neither removed nor replaced."""

import sys

assert sys.platform == "win32"

import ctypes
import errno
import msvcrt
import os
import stat
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from arccot_common.system import win32
from arccot_common.system.interface import System

PATIENCE = 5  # seconds, for a virus scanner or an indexer to let go of a file
_UNSUPPORTED = {win32.ERROR_INVALID_FUNCTION, win32.ERROR_NOT_SUPPORTED}
_REFUSED = {win32.ERROR_ACCESS_DENIED, win32.ERROR_WRITE_PROTECT}
_NO_FOLDER_SYNC = _UNSUPPORTED | {win32.ERROR_ACCESS_DENIED, win32.ERROR_INVALID_PARAMETER}
_LONGEST_SECURITY = 1 << 16  # bytes in a security descriptor


def _open(path: Path | str, access: int, flags: int = 0) -> int:
    """A handle that keeps nobody else from the file."""
    share, how = win32.FILE_SHARE_ALL, win32.OPEN_EXISTING
    return win32.CreateFile(str(path), access, share, None, how, flags, None)


def _to_read(handle: int) -> int:
    return msvcrt.open_osfhandle(handle, os.O_RDONLY | os.O_NOINHERIT)


@contextmanager
def _writable(path: Path) -> Iterator[None]:
    """Lift a file's read-only attribute for the time being."""
    if os.access(path, os.W_OK) or not os.path.lexists(path):  # `access` sees only that attribute
        yield
        return
    path.chmod(stat.S_IWRITE)
    try:
        yield
    finally:
        with suppress(OSError):
            path.chmod(stat.S_IREAD)


def _insist(path: Path, action: Callable[[], object]) -> None:
    """Do something to a file, though it be read-only or in another program's hands for a moment."""
    deadline = time.monotonic() + PATIENCE
    while True:
        try:
            with _writable(path):
                action()
            return
        except PermissionError:  # as Python calls a sharing violation too
            if time.monotonic() > deadline:
                raise
            time.sleep(0.01)


def _flush(path: Path) -> None:
    handle = _open(path, win32.GENERIC_WRITE, win32.FILE_FLAG_BACKUP_SEMANTICS)
    try:
        win32.FlushFileBuffers(handle)
    finally:
        win32.CloseHandle(handle)


def _try_lock(descriptor: int, kind: int, held: ExitStack) -> bool:
    """On a file's first byte. Windows is slower to drop a lock by itself than when asked to."""
    handle, flags = msvcrt.get_osfhandle(descriptor), kind | win32.LOCKFILE_FAIL_IMMEDIATELY
    try:
        win32.LockFileEx(handle, flags, 0, 1, 0, win32.OVERLAPPED())
    except OSError as error:
        if error.winerror == win32.ERROR_LOCK_VIOLATION:
            return False
        raise (NotImplementedError() if error.winerror in _UNSUPPORTED else error) from None
    held.callback(win32.UnlockFile, handle, 0, 0, 1, 0)
    return True


def _remove_if_idle(lock: Path) -> None:
    """This fails while anyone has it open, so nobody waits for a lock that has lost its name."""
    with suppress(OSError):
        if not lock.stat().st_size:  # else it is a user's file
            lock.unlink()


class WindowsFiles(System):
    def sync(self, path: Path) -> None:
        def flush() -> None:
            try:
                _flush(path)
            except OSError as error:
                if error.winerror not in (_NO_FOLDER_SYNC if path.is_dir() else _UNSUPPORTED):
                    raise

        _insist(path, flush)

    def replace(self, source: Path, target: Path) -> None:
        """Microsoft promises nothing of flushing a folder, but that flushing a file stores its
        metadata, and that this move returns only when it is on the disk."""
        flags = win32.MOVEFILE_REPLACE_EXISTING | win32.MOVEFILE_WRITE_THROUGH
        _insist(target, lambda: win32.MoveFileEx(str(source), str(target), flags))
        self.sync(target)

    def remove(self, path: Path) -> None:
        with suppress(FileNotFoundError):
            _insist(path, path.unlink)

    def can_write(self, path: Path) -> bool:
        """By trying, as `os.access` ignores access lists."""
        if path.is_dir() or path.is_file():
            try:
                win32.CloseHandle(
                    _open(path, win32.FILE_WRITE_DATA, win32.FILE_FLAG_BACKUP_SEMANTICS)
                )
            except OSError as error:
                return error.winerror not in _REFUSED
        return True

    def copy_permissions(self, old: Path, new: Path) -> None:
        security, size = ctypes.create_string_buffer(_LONGEST_SECURITY), ctypes.c_ulong()
        for part in (
            win32.OWNER_SECURITY_INFORMATION,
            win32.GROUP_SECURITY_INFORMATION,
            win32.DACL_SECURITY_INFORMATION,
        ):
            with suppress(OSError):
                win32.GetFileSecurity(str(old), part, security, len(security), size)
                win32.SetFileSecurity(str(new), part, security)

    def lock(self, path: Path, waiting: Callable[[], object]) -> ExitStack:
        with ExitStack() as held:
            lock = os.open(path, os.O_RDWR | os.O_CREAT | os.O_BINARY, 0o666)
            held.callback(_remove_if_idle, path)
            held.callback(os.close, lock)
            while not _try_lock(lock, win32.LOCKFILE_EXCLUSIVE_LOCK, held):
                waiting()
                time.sleep(0.05)  # a wait inside LockFileEx would not hear Ctrl-C
            return held.pop_all()

    def is_locked(self, path: Path) -> bool:
        with suppress(OSError, NotImplementedError), path.open("rb") as lock, ExitStack() as held:
            return not _try_lock(lock.fileno(), 0, held)
        return False

    def opener(self, path: str, flags: int) -> int:
        return _to_read(_open(path, win32.GENERIC_READ))

    def reopen(self, descriptor: int) -> int:
        """A duplicate would share the file's position, which every read moves."""
        handle = msvcrt.get_osfhandle(descriptor)
        return _to_read(win32.ReOpenFile(handle, win32.GENERIC_READ, win32.FILE_SHARE_ALL, 0))

    def open_scratch(self, folder: Path, prefix: str) -> int:
        """`tempfile` takes a refusal for a clash of names, and may try two billion more."""
        flags = os.O_RDWR | os.O_CREAT | os.O_EXCL | os.O_BINARY | os.O_TEMPORARY
        return os.open(folder / f"{prefix}{os.urandom(16).hex()}", flags, 0o600)

    def read_at(self, descriptor: int, view: memoryview, offset: int) -> int:
        with open(descriptor, "rb", buffering=0, closefd=False) as file:
            file.seek(offset)
            return file.readinto(view) or 0

    def write_at(self, descriptor: int, view: memoryview, offset: int) -> int:
        os.lseek(descriptor, offset, os.SEEK_SET)
        return os.write(descriptor, view)

    def write(self, descriptor: int, view: memoryview) -> int:
        """`os.write` would give a console our UTF-8 in its own code page."""
        try:
            with open(descriptor, "wb", buffering=0, closefd=False) as file:
                return file.write(view)
        except OSError as error:
            if error.errno == errno.EINVAL and stat.S_ISFIFO(os.fstat(descriptor).st_mode):
                raise BrokenPipeError(errno.EPIPE, os.strerror(errno.EPIPE)) from None
            raise
