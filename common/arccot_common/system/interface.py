"""What the rest of the code asks of an operating system, with the answers that most can share.

psutil is not needed on Linux, whose own files are quicker to read than it is to import.
"""

import ctypes
import math
import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager, ExitStack, nullcontext
from importlib import import_module
from pathlib import Path
from typing import Any, Protocol, TypeAlias


class Pipe(Protocol):
    def send(self, message: Any, /) -> None: ...
    def recv(self) -> Any: ...
    def poll(self) -> bool: ...
    def close(self) -> None: ...


class Process(Protocol):
    pid: int

    def kill(self) -> None: ...
    def wait(self) -> int: ...


Serve: TypeAlias = Callable[[Pipe], object]


class System(ABC):
    stop_signals: tuple[int, ...]  # by which a user asks a program to stop
    hang_up_signals: tuple[int, ...]  # by which it hears that its terminal has gone
    # In a number or a shift. GMP counts bits in an unsigned long, which has 32 on Windows, and
    # limbs in an int. It wants a limb to spare, and past that it aborts.
    most_bits = min(1 << 8 * ctypes.sizeof(ctypes.c_ulong), 64 << 31) - 128

    # Files

    @abstractmethod
    def sync(self, path: Path) -> None:
        """Wait until a file's bytes, or a folder's names, are on the disk. Only a file system that
        cannot do that at all is excused."""

    @abstractmethod
    def replace(self, source: Path, target: Path) -> None:
        """Rename a file, over any other. This lasts once the folder has been synced."""

    @abstractmethod
    def remove(self, path: Path) -> None:
        """Remove a file if it is there, even a read-only one."""

    @abstractmethod
    def can_write(self, path: Path) -> bool:
        """Whether we may change this file, or make files in this folder."""

    @abstractmethod
    def copy_permissions(self, old: Path, new: Path) -> None:
        """Owner, group, mode and access lists, as far as the file system and our rights allow."""

    @abstractmethod
    def lock(self, path: Path, waiting: Callable[[], object]) -> ExitStack:
        """Make a lock file and hold it, until the result is closed or this process ends.

        `waiting` hears of a delay. Raises NotImplementedError if the file system has no locks.
        """

    @abstractmethod
    def is_locked(self, path: Path) -> bool: ...

    # Descriptors

    @abstractmethod
    def opener(self, path: str, flags: int) -> int:
        """For `open` to read a file that others may rename or remove meanwhile."""

    @abstractmethod
    def reopen(self, descriptor: int) -> int:
        """Another descriptor of a file, on which `read_at` does not disturb the first."""

    @abstractmethod
    def open_scratch(self, folder: Path, prefix: str) -> int:
        """A new file that vanishes when it is closed or its process ends, however that ends."""

    @abstractmethod
    def read_at(self, descriptor: int, view: memoryview, offset: int) -> int: ...

    @abstractmethod
    def write_at(self, descriptor: int, view: memoryview, offset: int) -> int: ...

    @abstractmethod
    def write(self, descriptor: int, view: memoryview) -> int:
        """Unbuffered and untranslated. Raises BrokenPipeError if a pipe's reader has left."""

    def allow_open_files(self, count: int) -> None:  # noqa: B027
        """Raise this process's limit to so many, if it has one and may."""

    # Processes

    @abstractmethod
    def start_worker(self, serve: Serve, workers: dict[Pipe, Process]) -> Pipe:
        """Enter a new process in `workers`, under our end of a pipe. It runs `serve` on the other
        end, is deaf to Ctrl-C, and dies with this process, even if that is killed."""

    @abstractmethod
    def ready(self, pipes: Sequence[Any], timeout: float) -> list[Any]:
        """The pipes that have a message or have been closed, as soon as there are any."""

    @abstractmethod
    def birth(self, process: int) -> str | None:
        """What tells a process from a later one with its id: "" if unknown, None if it is dead."""

    # The machine

    def cores(self) -> int:
        return os.cpu_count() or 1

    def resident(self, process: int | None = None) -> int:
        """Bytes that a process holds in memory now, or 0 if it has ended."""
        import psutil

        try:
            return int(psutil.Process(process).memory_info().rss)
        except psutil.Error:
            return 0

    @abstractmethod
    def own_peak(self) -> int:
        """The most that this process has held."""

    def free_memory(self) -> int:
        """Bytes that all our processes together can still take, counting what only caches files."""
        import psutil

        return int(psutil.virtual_memory().available)

    def free_address_space(self) -> float:
        """Bytes by which any one of our processes can still grow."""
        return math.inf

    def c_function(self, name: str) -> Callable[..., int] | None:
        """One of the C library's own, if it has it."""
        return None

    def gmp_address(self, name: str) -> int:
        """Of a function in the GMP that gmpy2 uses, or 0 if it cannot be found."""
        try:
            return ctypes.cast(ctypes.CDLL(self._gmp_library())[name], ctypes.c_void_p).value or 0
        except (OSError, AttributeError):
            return 0

    def _gmp_library(self) -> str:
        """A search of gmpy2's own module goes on through the libraries that it is linked to."""
        return str(import_module("gmpy2.gmpy2").__file__)

    @abstractmethod
    def kernel_advice(self) -> str:
        """How to get the kernel, or nothing if this processor could not run it."""

    # The shell

    @abstractmethod
    def command_line(self, words: Iterable[str]) -> str:
        """Quoted for pasting into a shell."""

    @abstractmethod
    def command_on(self, words: Sequence[str], text: str) -> str:
        """The same with `text` as its last word, or on its stdin if that would be too long."""

    @abstractmethod
    def arguments(self) -> list[str]:
        """This program's, with their wildcards expanded."""

    def drops_carets(self) -> bool:
        """Whether the shell that started this program turns 10^6 into 106."""
        return False

    def enable_escapes(self, descriptor: int) -> bool:
        """Have this terminal obey ANSI's escape sequences, if it can."""
        return True

    def prepare_streams(self) -> None:  # noqa: B027
        """Give stdout and stderr the encoding that a program's readers expect."""

    def on_continue(self, callback: Callable[[], object]) -> AbstractContextManager[None]:
        """Within the block, `callback` hears when this process goes on after a stop, as by `fg`."""
        return nullcontext()

    def is_foreground(self, descriptor: int) -> bool:
        """False only if this is our controlling terminal and another job has it."""
        return True

    @abstractmethod
    def stdin_path(self) -> str:
        """A name of the file that standard input comes from, if it does."""
