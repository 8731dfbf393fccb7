"""Commits and removes snapshots while the work goes on. A sync takes milliseconds, and on a disk
that discards freed blocks at once a removal may take seconds, in which no task could be handed out.

The disk sees the same order as without this: commits take turns, and a removal waits for all the
commits before it. After a commit has failed, nothing more is done until that has been raised.
"""

import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

from arccot_common.files import durable
from arccot_common.system import system

_MOST_WAITING = 6  # commits, so that a slow disk leaves little work at risk


class _Chores(threading.local):
    """Each of the caller's threads may be running a job."""

    def __init__(self) -> None:
        self.commits: list[threading.Thread] = []
        self.removals: list[threading.Thread] = []
        self.failures: list[BaseException] = []


_chores = _Chores()


def _start(queue: list[threading.Thread], action: Callable[[], object]) -> None:
    earlier, failures = [*_chores.commits, *queue], _chores.failures

    def run() -> None:
        for thread in earlier:
            thread.join()
        earlier.clear()  # or each thread would keep all before it alive
        try:
            if not failures:
                action()
        except BaseException as error:
            failures.append(error)

    if failures:
        wait()
    try:
        (thread := threading.Thread(target=run)).start()
        queue[:] = [*queue, thread][-_MOST_WAITING:]
    except RuntimeError:  # a ulimit leaves no room for it
        run()


def commit(temporary: Path, path: Path) -> None:
    if len(_chores.commits) == _MOST_WAITING:
        _chores.commits[0].join()
    _start(_chores.commits, lambda: durable.commit(temporary, path))


def remove(paths: Sequence[Path]) -> None:
    def action() -> None:
        for path in paths:
            with suppress(OSError):  # clearing its directory will try again, and report a failure
                system.remove(path)

    if paths:
        _start(_chores.removals, action)


def wait() -> None:
    """Until all that were started are done. Raises the failure of any."""
    for thread in [*_chores.commits, *_chores.removals]:
        thread.join()
    if _chores.failures:
        raise _chores.failures.pop()
