"""Where a worker is a new Python, it takes nearly as long to load as its program does. So a command
that will need workers starts some before anything else, and they all load side by side.

This runs before the command line is parsed. A wrong guess costs only time: a worker that gets no
task ends with the program.
"""

import re
import sys
from contextlib import suppress
from importlib import import_module

from arccot_common.system import system
from arccot_common.system.interface import Pipe, Process

# DIGITS of about 100,000 or more, which is where jobs begin to use workers: 250k, 1e6, 2,000,000.
_LONG_JOB = re.compile(r"[\d,_]{6,}|\d{3,}k|[\d.]+(?:[mg]|e(?:[5-9]|10))", re.I)
_LIMITS = ("-j", "--jobs", "--memory", "--cluster")  # any of which may allow fewer workers
_MOST = 4  # every job that uses workers has about so many tasks to begin with

workers: dict[Pipe, Process] = {}  # until a job takes them


def _serve(pipe: Pipe) -> None:
    from arccot_common.engine import child

    import_module(pipe.recv())
    child.serve(pipe)


def start_workers(module: str) -> None:
    """They import this module, which has the code of the job's steps."""
    first, *rest = sys.argv[1:] or [""]
    if system.forks or not _LONG_JOB.fullmatch(first) or any(w.startswith(_LIMITS) for w in rest):
        return
    with suppress(OSError):  # the job will try again, and report it
        for _ in range(min(system.cores(), _MOST)):
            system.start_worker(_serve, workers).send(module)
