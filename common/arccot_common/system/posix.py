"""What Linux, macOS and the BSDs have in common."""

import sys

assert sys.platform != "win32"

import ctypes
import errno
import fcntl
import math
import os
import resource
import shlex
import shutil
import signal
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, NoReturn

from arccot_common.system.interface import Pipe, Process, Serve, System

# How fsync(2) says that it has nothing to offer: EINVAL in POSIX and Linux, ENOTSUP on macOS's
# network shares, ENOSYS from FUSE. Some systems also refuse a descriptor that is not open for
# writing (EBADF) or is a folder's (EISDIR), and a folder may be writable but not readable. EIO,
# ENOSPC and EDQUOT mean lost data, and so does EROFS: a file system turns read-only after an error.
NO_SYNC = {errno.EINVAL, errno.ENOTSUP, errno.EOPNOTSUPP, errno.ENOSYS}
_NO_FOLDER_SYNC = NO_SYNC | {errno.EBADF, errno.EISDIR, errno.EACCES, errno.EPERM}
_NO_FLOCK = {errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP, errno.ENOTSUP}
_LONGEST_WORD = 100_000  # Linux passes a program none of over 128 KiB
_C_LIBRARY = ctypes.CDLL(None)


class _Child:
    def __init__(self, pid: int) -> None:
        self.pid = pid

    def kill(self) -> None:
        with suppress(ProcessLookupError):
            os.kill(self.pid, signal.SIGKILL)

    def wait(self) -> int:
        with suppress(ChildProcessError):  # a caller may ignore SIGCHLD
            return os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])
        return 0


def _if_possible(action: Callable[..., object], *arguments: object) -> None:
    with suppress(OSError):
        action(*arguments)


class Posix(System):
    stop_signals = (signal.SIGINT, signal.SIGTERM)
    hang_up_signals = (signal.SIGHUP,)

    def sync(self, path: Path) -> None:
        try:
            descriptor = os.open(path, os.O_RDONLY)
            try:
                self._flush(descriptor)
            finally:
                os.close(descriptor)
        except OSError as error:
            if error.errno not in (NO_SYNC if os.path.isfile(path) else _NO_FOLDER_SYNC):
                raise

    def _flush(self, descriptor: int) -> None:
        os.fsync(descriptor)

    def replace(self, source: Path, target: Path) -> None:
        """Some shared folders, such as VirtualBox's, cannot rename a file while it is read."""
        for _ in range(600):
            try:
                return os.replace(source, target)
            except OSError as error:
                if error.errno != errno.ETXTBSY:
                    raise
            time.sleep(0.1)
        return os.replace(source, target)

    def remove(self, path: Path) -> None:
        path.unlink(missing_ok=True)

    def can_write(self, path: Path) -> bool:
        return os.access(path, os.W_OK | os.X_OK if os.path.isdir(path) else os.W_OK)

    def copy_permissions(self, old: Path, new: Path) -> None:
        with suppress(OSError):
            status = old.stat()
            for owner in (-1, status.st_uid):
                _if_possible(os.chown, new, owner, status.st_gid)
            shutil.copystat(old, new)
        _if_possible(os.utime, new)

    def lock(self, path: Path, waiting: Callable[[], object]) -> ExitStack:
        while True:
            with ExitStack() as held:
                lock = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
                held.callback(_if_possible, os.close, lock)
                try:
                    fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                except BlockingIOError:
                    waiting()
                    fcntl.flock(lock, fcntl.LOCK_EX)
                except OSError as error:
                    raise (NotImplementedError() if error.errno in _NO_FLOCK else error) from None
                # Closing alone would leave it with forked workers.
                held.callback(_if_possible, fcntl.flock, lock, fcntl.LOCK_UN)
                if os.path.samestat(os.fstat(lock), os.stat(path)):  # else its holder removed it
                    if not os.fstat(lock).st_size:  # else it is a user's file
                        held.callback(_if_possible, path.unlink)
                    return held.pop_all()

    def is_locked(self, path: Path) -> bool:
        try:
            with path.open("rb") as lock:
                fcntl.flock(lock, fcntl.LOCK_SH | fcntl.LOCK_NB)
        except OSError as error:
            return isinstance(error, BlockingIOError)
        return False

    def opener(self, path: str, flags: int) -> int:
        return os.open(path, flags)

    def reopen(self, descriptor: int) -> int:
        return os.dup(descriptor)

    def open_scratch(self, folder: Path, prefix: str) -> int:
        from tempfile import TemporaryFile

        with TemporaryFile(dir=folder, prefix=prefix, buffering=0) as file:
            return os.dup(file.fileno())

    def read_at(self, descriptor: int, view: memoryview, offset: int) -> int:
        return os.preadv(descriptor, [view], offset)

    def write_at(self, descriptor: int, view: memoryview, offset: int) -> int:
        return os.pwrite(descriptor, view, offset)

    def write(self, descriptor: int, view: memoryview) -> int:
        return os.write(descriptor, view)

    def allow_open_files(self, count: int) -> None:
        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        if 0 <= soft < count:
            with suppress(ValueError, OSError):
                resource.setrlimit(resource.RLIMIT_NOFILE, (count, hard))

    def start_worker(self, serve: Serve, workers: dict[Pipe, Process]) -> Pipe:
        from multiprocessing import connection

        ours, theirs = connection.Pipe()
        held = signal.pthread_sigmask(signal.SIG_BLOCK, self.stop_signals + self.hang_up_signals)
        try:
            workers[ours] = _Child(self._launch(serve, theirs.fileno()))
        finally:
            theirs.close()
            signal.pthread_sigmask(signal.SIG_SETMASK, held)
        return ours

    def _launch(self, serve: Serve, handle: int) -> int:
        """A new Python. `multiprocessing` would import the caller's main module again."""
        os.set_inheritable(handle, True)
        code = (
            f"import sys; sys.path = {[str(entry) for entry in sys.path]!a};"
            f" from {__package__}.here import system; import {serve.__module__} as module;"
            f" system.work(module.{serve.__name__}, {handle}, {os.getpid()})"
        )
        return os.posix_spawn(sys.executable, [sys.executable, "-c", code], os.environ)

    def work(self, serve: Serve, handle: int, parent: int) -> NoReturn:
        """The new process's side of `start_worker`."""
        try:
            from multiprocessing.connection import Connection

            for number in (signal.SIGINT, signal.SIGHUP):
                signal.signal(number, signal.SIG_IGN)  # the parent decides when to stop
            signal.signal(signal.SIGTERM, signal.SIG_DFL)
            signal.pthread_sigmask(signal.SIG_SETMASK, ())
            self._die_with(parent)
            if os.getppid() == parent:
                serve(Connection(handle))
        finally:
            os._exit(1)

    def _die_with(self, parent: int) -> None:
        def watch() -> None:
            while os.getppid() == parent:
                time.sleep(0.2)
            os._exit(1)

        threading.Thread(target=watch, daemon=True).start()

    def ready(self, pipes: Sequence[Any], timeout: float) -> list[Any]:
        from multiprocessing.connection import wait

        return wait(pipes, timeout)

    def birth(self, process: int) -> str | None:
        with suppress(PermissionError):
            try:
                os.kill(process, 0)
            except ProcessLookupError:
                return None
        return ""

    def own_peak(self) -> int:
        return 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss

    def free_address_space(self) -> float:
        """Under `ulimit -v` and `-d`."""
        free = math.inf
        for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA):
            if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
                free = min(free, max(0, limit - self._counted_against(kind)))
        return free

    def _counted_against(self, limit: int) -> int:
        return self.resident()

    def c_function(self, name: str) -> Callable[..., int] | None:
        return getattr(_C_LIBRARY, name, None)

    def kernel_advice(self) -> str:
        if os.uname().machine not in ("x86_64", "amd64", "aarch64", "arm64"):
            return ""
        return (
            "Install a C compiler and Python's headers (on Debian, gcc and python3-dev), then"
            " install comppi again with `pip install -v --force-reinstall --no-cache-dir`, which"
            " shows any error in the build"
        )

    def command_line(self, words: Iterable[str]) -> str:
        return shlex.join(words)

    def command_on(self, words: Sequence[str], text: str) -> str:
        if len(text) > _LONGEST_WORD:
            return f"{shlex.join(words)} - <<'END'\n{text}\nEND"
        return shlex.join([*words, text])

    def arguments(self) -> list[str]:
        return sys.argv[1:]

    @contextmanager
    def on_continue(self, callback: Callable[[], object]) -> Iterator[None]:
        with ExitStack() as restoring:
            before = signal.getsignal(signal.SIGCONT)
            if before is not None and threading.current_thread() is threading.main_thread():
                signal.signal(signal.SIGCONT, lambda *_: callback())
                restoring.callback(signal.signal, signal.SIGCONT, before)
            yield

    def is_foreground(self, descriptor: int) -> bool:
        with suppress(OSError):
            return os.tcgetpgrp(descriptor) == os.getpgrp()
        return True

    def stdin_path(self) -> str:
        return "/dev/stdin"
