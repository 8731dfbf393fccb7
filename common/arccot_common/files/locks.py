"""Exclusive locks on directories, which end with the process that holds them.

The system does that where the file system has locks. Elsewhere, as on some NFS and Lustre mounts,
each contender leaves a file that names its process and then looks for others. Two may both step
back, but never both go on.
"""

import errno
import os
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path

from arccot_common.errors import ResourceError
from arccot_common.files import durable
from arccot_common.system.here import system

NAME = "lock"

# What we may meet as the last holder removes its lock and the directory. NFS tells another host
# that they are stale, and Windows denies access to them until they are gone.
_BEING_REMOVED = {errno.ENOENT, errno.ESTALE, errno.EEXIST, errno.EACCES}
_MOST_SETBACKS = 20  # with no holder in sight; by then the error is one that will last


def is_lock(name: str) -> bool:
    return name == NAME or name.startswith(f"{NAME}@")


def _host() -> str:
    from socket import gethostname

    return gethostname()


def _is_alive(owner: Path) -> bool | None:
    """None if only another machine could tell."""
    _, host, process, birth, _ = owner.name.split("@")
    return system.birth(int(process)) in (birth, "") if host == _host() else None


def _owners(directory: Path) -> list[Path]:
    return list(directory.glob(f"{NAME}@*@[0-9]*@*@*"))


def is_held(directory: Path) -> bool:
    return system.is_locked(directory / NAME) or any(
        _is_alive(owner) is not False for owner in _owners(directory)
    )


def _take_turn(directory: Path, waiting: Callable[[], object], held: ExitStack) -> None:
    """The lock on a file system that has none."""
    process = os.getpid()
    fields = (NAME, _host(), str(process), system.birth(process) or "", os.urandom(4).hex())
    ours = directory / "@".join(fields)
    held.callback(system.remove, ours)
    while True:
        ours.touch()
        others = {owner: _is_alive(owner) for owner in _owners(directory) if owner != ours}
        for owner, alive in others.items():
            if alive is None:
                raise ResourceError(
                    f"this file system has no locks, and a program on {owner.name.split('@')[1]}"
                    f" may be working in {directory}. If it has stopped, delete {owner}"
                )
            if not alive:
                system.remove(owner)
        if not any(others.values()):
            return
        system.remove(ours)
        waiting()
        time.sleep(0.05 + os.urandom(1)[0] / 1000)  # unequal, so that two do not meet again


def _tidy(directory: Path) -> None:
    with suppress(OSError):  # a directory stays for as long as it holds anything
        directory.rmdir()
        directory.parent.rmdir()


def _attempt(directory: Path, waiting: Callable[[], object]) -> ExitStack:
    with ExitStack() as held:
        durable.make_folder(directory)
        held.callback(_tidy, directory)
        try:
            held.enter_context(system.lock(directory / NAME, waiting))
        except NotImplementedError:
            if not (directory / NAME).stat().st_size:  # else it is a user's file
                system.remove(directory / NAME)
            _take_turn(directory, waiting, held)
        return held.pop_all()


def acquire(directory: Path, waiting: Callable[[], object]) -> ExitStack:
    """Make the directory and lock it, until the result is closed. `waiting` hears of a delay."""
    setbacks = 0

    def behind_a_holder() -> None:
        nonlocal setbacks
        setbacks = 0
        waiting()

    while True:
        try:
            return _attempt(directory, behind_a_holder)
        except OSError as error:
            if error.errno not in _BEING_REMOVED or setbacks == _MOST_SETBACKS:
                raise
            time.sleep(0.005 * setbacks)
            setbacks += 1
