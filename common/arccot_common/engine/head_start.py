"""Loads a program, and its first workers beside it.

Where a worker is a new Python, it takes nearly as long to load as its program does. So a command
that will need workers starts some before it has even parsed its arguments. A wrong guess costs only
time: a worker that gets no task ends with the program.
"""

import gc
import re
import sys
from contextlib import suppress
from importlib import import_module
from types import ModuleType

from arccot_common.system import system
from arccot_common.system.interface import Pipe, Process

# DIGITS of about 100,000 or more, which is where jobs begin to use workers: 250k, 1e6, 2,000,000.
_LONG_JOB = re.compile(r"[\d,_]{6,}|\d{3,}k|[\d.]+(?:[mg]|e(?:[5-9]|10))", re.I)
_LIMITS = ("-j", "--jobs", "--memory", "--cluster")  # any of which may allow fewer workers
_MOST = 4  # every job that uses workers has about so many tasks to begin with

workers: dict[Pipe, Process] = {}  # until a job takes them


def _loaded(name: str) -> ModuleType:
    """Importing leaves little garbage, and looking for it would take a tenth of the time."""
    gc.disable()
    try:
        return import_module(name)
    finally:
        gc.freeze()  # so that neither forked workers nor the exit look through it later
        gc.enable()


def _serve(pipe: Pipe) -> None:
    system.prepare_imports()
    _loaded(pipe.recv())
    _loaded("arccot_common.engine.child").serve(pipe)


def run(program: str, steps: str = "") -> None:
    """Call the `main` of one module. Workers start early only given the module of their steps."""
    system.prepare_imports()
    first, *rest = sys.argv[1:] or [""]
    is_long = _LONG_JOB.fullmatch(first) and not any(word.startswith(_LIMITS) for word in rest)
    if steps and is_long and not system.forks:
        with suppress(OSError):  # the job will try again, and report it
            for _ in range(min(system.cores(), _MOST)):
                system.start_worker(_serve, workers).send(steps)
    _loaded(program).main()
