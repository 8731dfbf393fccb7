"""Loads a program, and on Windows its first workers beside it.

There a worker is a new Python, and takes nearly as long to load as its program does. So a command
that will need workers starts them first of all, and this file imports as little as it can. A wrong
guess costs only time: a Python that gets no order ends with the program.
"""

import gc
import os
import re
import sys
from contextlib import suppress
from importlib import import_module
from types import ModuleType

# DIGITS of about 100,000 or more, which is where jobs begin to use workers: 250k, 1e6, 2,000,000.
_LONG_JOB = re.compile(r"[\d,_]{6,}|\d{3,}k|[\d.]+(?:[mg]|e(?:[5-9]|10))", re.I)
_LIMITS = ("-j", "--jobs", "--memory", "--cluster")  # any of which may allow fewer workers
_MOST = 4  # every job that uses workers has about so many tasks to begin with

if sys.platform == "win32":
    import msvcrt
    import subprocess

    Python = tuple[subprocess.Popen[bytes], int]  # with the pipe for its answers
    waiting: list[Python] = []  # for `Windows.start_worker` to take

    def new_python(steps: str = "arccot_common.engine.child") -> Python:
        """It loads a module, and then goes on in `Windows.work`."""
        ours, theirs = os.pipe()
        os.set_handle_inheritable(handle := msvcrt.get_osfhandle(theirs), True)
        code = (
            f"import sys; sys.path = {[str(entry) for entry in sys.path]!a};"
            f" from {__name__} import load; load({steps!a});"
            f" from {__package__}.here import system; system.work({handle}, {os.getpid()})"
        )
        # A venv's python.exe only launches the real one, whose memory and death we must see.
        python = getattr(sys, "_base_executable", sys.executable)
        venv = {"__PYVENV_LAUNCHER__": sys.executable} if python != sys.executable else {}
        try:
            return subprocess.Popen(
                [python, "-c", code],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                env=os.environ | venv,
                startupinfo=subprocess.STARTUPINFO(lpAttributeList={"handle_list": [handle]}),
                creationflags=subprocess.CREATE_NEW_PROCESS_GROUP,  # which turns Ctrl-C off
            ), ours
        finally:
            os.close(theirs)


def load(name: str) -> ModuleType:
    """Importing leaves little garbage, and looking for it would take a tenth of the time."""
    gc.disable()
    if sys.platform == "win32":
        from arccot_common.system import windows_imports

        windows_imports.install()
    try:
        return import_module(name)
    finally:
        gc.freeze()  # so that neither forked workers nor the exit look through it later
        gc.enable()


def run(program: str, steps: str = "") -> None:
    """Call the `main` of one module. Workers start early only given the module of their steps."""
    first, *rest = sys.argv[1:] or [""]
    is_long = _LONG_JOB.fullmatch(first) and not any(word.startswith(_LIMITS) for word in rest)
    if sys.platform == "win32" and steps and is_long:
        with suppress(OSError):  # the job will try again, and report it
            waiting.extend(new_python(steps) for _ in range(min(os.cpu_count() or 1, _MOST)))
    load(program).main()
