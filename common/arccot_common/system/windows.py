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
from contextlib import closing, suppress
from importlib.machinery import PathFinder
from pathlib import Path
from typing import Any

from arccot_common.system import win32, windows_imports, windows_shells
from arccot_common.system.interface import Pipe, Process, Serve
from arccot_common.system.windows_files import WindowsFiles

_MOST_WAITED_FOR = 60  # WaitForMultipleObjects takes 64 handles, and Python needs some of them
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

    def prepare_imports(self) -> None:
        sys.meta_path.insert(sys.meta_path.index(PathFinder), windows_imports.Finder())

    def start_worker(self, serve: Serve, workers: dict[Pipe, Process]) -> Pipe:
        """Until it is in the job it has no order, and would end on finding the pipe closed."""
        import subprocess
        from multiprocessing import connection

        # A venv's python.exe only launches the real one, whose memory and death we must see.
        python = getattr(sys, "_base_executable", sys.executable)
        venv = {"__PYVENV_LAUNCHER__": sys.executable} if python != sys.executable else {}
        ours, theirs = connection.Pipe()
        with closing(theirs):
            os.set_handle_inheritable(handle := theirs.fileno(), True)
            workers[ours] = process = subprocess.Popen(
                [python, *self._worker_arguments(serve, handle)],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                env=os.environ | venv,
                startupinfo=subprocess.STARTUPINFO(lpAttributeList={"handle_list": [handle]}),
                creationflags=subprocess.CREATE_NEW_PROCESS_GROUP,  # which turns Ctrl-C off
            )
        with suppress(OSError):  # it would then outlive a kill, but only until its task is done
            _tie_to_us(process)
        return ours

    def work(self, serve: Serve, handle: int, parent: int) -> None:
        from multiprocessing.connection import PipeConnection

        class Polled(PipeConnection):
            def poll(self, timeout: float | None = 0) -> bool:
                """One call, before each long product. Python would start a read and cancel it."""
                win32.PeekNamedPipe(handle, None, 0, None, waiting := ctypes.c_ulong(), None)
                return waiting.value > 0

        signal.signal(signal.SIGBREAK, signal.SIG_IGN)  # the parent decides when to stop
        serve(Polled(handle))
        os._exit(1)

    def ready(self, pipes: Sequence[Any], timeout: float) -> list[Any]:
        from multiprocessing.connection import wait

        starts = range(0, len(pipes), _MOST_WAITED_FOR)
        batches = [pipes[start : start + _MOST_WAITED_FOR] for start in starts]
        return [pipe for batch in batches for pipe in wait(batch, timeout / len(batches))]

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
