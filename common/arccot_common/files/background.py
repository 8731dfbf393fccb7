"""Commits and removes snapshots while the work goes on. A sync takes milliseconds, and on a disk
that discards freed blocks at once a removal may take seconds, in which no task could be handed out.

The disk sees the same order as without this: commits take turns, and a removal waits for all the
commits before it. After a commit has failed, nothing more is done until that has been raised.
"""

import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from queue import Queue

from arccot_common.files import durable
from arccot_common.system.here import system

_MOST_WAITING = 6  # chores, so that a slow disk leaves little work at risk


class _Lane:
    """Does chores in turn, in one thread. Starting a thread takes milliseconds on busy cores."""

    def __init__(self, failures: list[BaseException], most_waiting: int = 0) -> None:
        self._chores, self._failures = Queue[Callable[[], object] | None](most_waiting), failures
        self._thread: threading.Thread | None = None

    def _work(self) -> None:
        for chore in iter(self._chores.get, None):
            try:
                if not self._failures:
                    chore()
            except BaseException as error:
                self._failures.append(error)
            self._chores.task_done()
        self._chores.task_done()

    def add(self, chore: Callable[[], object]) -> None:
        if not self._thread:
            try:
                (thread := threading.Thread(target=self._work, daemon=True)).start()
            except RuntimeError:  # a ulimit leaves no room for it
                chore()
                return
            self._thread = thread
        self._chores.put(chore)

    def finish(self) -> None:
        self._chores.join()
        if thread := self._thread:
            self._thread = None
            self._chores.put(None)
            thread.join()


class _Lanes(threading.local):
    """Each of the caller's threads may be running a job."""

    def __init__(self) -> None:
        self.failures: list[BaseException] = []
        self.commits, self.removals = _Lane(self.failures, _MOST_WAITING), _Lane(self.failures)


_lanes = _Lanes()


def commit(temporary: Path, path: Path) -> None:
    if _lanes.failures:
        wait()
    _lanes.commits.add(lambda: durable.commit(temporary, path))


def _remove(paths: Sequence[Path]) -> None:
    for path in paths:
        with suppress(OSError):  # clearing its directory will try again, and report a failure
            system.remove(path)


def remove(paths: Sequence[Path]) -> None:
    if paths:
        _lanes.commits.add(partial(_lanes.removals.add, partial(_remove, paths)))


def wait() -> None:
    """Until all that were started are done, and their threads gone. Raises the failure of any."""
    _lanes.commits.finish()
    _lanes.removals.finish()
    if _lanes.failures:
        raise _lanes.failures.pop()
