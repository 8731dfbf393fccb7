"""64-bit Windows 10 and later. docs/systems.md says what each promise rests on here."""

import sys

assert sys.platform == "win32"

import ctypes
import io
import msvcrt
import os
import signal
import weakref
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from arccot_common.system import head_start, win32, windows_shells
from arccot_common.system.interface import Pipe, Process, Serve
from arccot_common.system.windows_files import WindowsFiles
from arccot_common.system.windows_pipes import Pipes, bell

_PROCESSOR_GROUP = 64  # a process's affinity speaks of only one such group
_LONGEST_WORD = 8000  # cmd reads 8191 characters, so only PowerShell can pipe more
_LONGEST_PATH = 32_768


def _tie_to_us(process: Process) -> None:
    """Windows ends a job's processes as its last handle closes, and only we hold this one. Each
    worker has its own, as a job that holds a Python from the Microsoft Store may take no other."""
    job = win32.CreateJobObject(None, None)
    weakref.finalize(process, win32.CloseHandle, job)
    limits = win32.JobLimits(LimitFlags=win32.JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE)
    win32.SetInformationJobObject(
        job, win32.JobObjectExtendedLimitInformation, ctypes.byref(limits), ctypes.sizeof(limits)
    )
    win32.AssignProcessToJobObject(job, int(vars(process)["_handle"]))


class Windows(WindowsFiles):
    stop_signals = (signal.SIGINT, signal.SIGTERM, signal.SIGBREAK)
    hang_up_signals = ()  # closing a console ends its programs, whatever they do

    def start_worker(self, serve: Serve, workers: dict[Pipe, Process]) -> Pipe:
        """Until it is in the job it has no order, and would end on finding its pipe closed."""
        process, answers = (head_start.waiting or [head_start.new_python()]).pop(0)
        assert process.stdin
        workers[pipe := Pipes(answers, process.stdin)] = process
        with suppress(OSError):  # it would then outlive a kill, but only until its task is done
            _tie_to_us(process)
        with suppress(BrokenPipeError):  # its death will be found as any other
            pipe.send(serve)
        return pipe

    def work(self, handle: int, parent: int) -> None:
        """The new process's side of `start_worker`."""
        signal.signal(signal.SIGBREAK, signal.SIG_IGN)  # the parent decides when to stop
        with suppress(EOFError):
            pipe = Pipes(0, os.fdopen(msvcrt.open_osfhandle(handle, 0), "wb"), parent)
            pipe.recv()(pipe)
        os._exit(1)

    def ready(self, pipes: Sequence[Any], timeout: float) -> list[Any]:
        """A death rings no bell, and so shows only once the time is up."""
        win32.WaitForSingleObject(bell(os.getpid()), int(1000 * timeout))
        return [pipe for pipe in pipes if pipe.poll()]

    def birth(self, process: int) -> str | None:
        import psutil

        try:
            return f"{psutil.Process(process).create_time():.3f}"
        except psutil.NoSuchProcess:
            return None
        except psutil.Error:
            return ""

    def cores(self) -> int:
        import psutil

        count = super().cores()
        return len(psutil.Process().cpu_affinity()) if count <= _PROCESSOR_GROUP else count

    def own_peak(self) -> int:
        import psutil

        return int(psutil.Process().memory_info().peak_wset)

    def _gmp_library(self) -> str:
        """Windows searches only the library that is named. gmpy2's wheel has it in a folder."""
        folder = Path(super()._gmp_library()).parents[1] / "gmpy2.libs"
        return str(next(folder.glob("libgmp*.dll"), "libgmp-10.dll"))

    def kernel_advice(self) -> str:
        is_x86 = "AMD64" in sys.version
        if not (is_x86 and win32.IsProcessorFeaturePresent(win32.PF_AVX2_INSTRUCTIONS_AVAILABLE)):
            return ""
        return (
            "Install comppi's wheel for win_amd64, which holds the kernel, with `pip install"
            " --force-reinstall`. In a checkout on Linux or WSL, `.ci/wheels FOLDER` builds it"
        )

    def command_line(self, words: Iterable[str]) -> str:
        return " ".join(map(windows_shells.quoted, words))

    def command_on(self, words: Sequence[str], text: str) -> str:
        if len(text) > _LONGEST_WORD:
            return f"{windows_shells.quoted(text)} | {self.command_line(words)} -"
        return self.command_line([*words, text])

    def arguments(self) -> list[str]:
        return [name for word in sys.argv[1:] for name in windows_shells.expanded(word)]

    def drops_carets(self) -> bool:
        return windows_shells.in_use() == "cmd"

    def prepare_streams(self) -> None:
        """UTF-8 as elsewhere. For a file or a pipe, Python would take the ANSI code page."""
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper) and not os.environ.get("PYTHONIOENCODING"):
                stream.reconfigure(encoding="utf-8", errors=stream.errors)

    def enable_escapes(self, descriptor: int) -> bool:
        wanted = win32.ENABLE_PROCESSED_OUTPUT | win32.ENABLE_VIRTUAL_TERMINAL_PROCESSING
        with suppress(OSError):  # NUL passes for a terminal, but has no mode
            handle, mode = msvcrt.get_osfhandle(descriptor), ctypes.c_ulong()
            win32.GetConsoleMode(handle, mode)
            return bool(win32.SetConsoleMode(handle, mode.value | wanted))
        return False

    def stdin_path(self) -> str:
        name = ctypes.create_unicode_buffer(_LONGEST_PATH)
        with suppress(OSError):  # a pipe or a console has none
            win32.GetFinalPathNameByHandle(msvcrt.get_osfhandle(0), name, len(name), 0)
        return name.value
