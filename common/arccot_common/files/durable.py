"""Files that are whole or absent after a power cut. Every write to disk goes through here."""

import os
from collections.abc import Iterable
from pathlib import Path

from arccot_common.errors import writing
from arccot_common.system.here import system

TEMPORARY_SUFFIX = ".draft"


def write_temporary(
    path: Path, parts: Iterable[bytes | memoryview], *, read_only: bool = False
) -> None:
    """Write a file that `commit` will give its real name. A failure leaves nothing behind."""
    with writing(path):
        system.remove(path)
        mode = 0o444 if read_only else 0o666
        try:
            with open(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode), "wb") as stream:
                stream.writelines(parts)
        except BaseException:
            system.remove(path)
            raise


def commit(temporary: Path, path: Path) -> None:
    with writing(path):
        system.sync(temporary)
        system.replace(temporary, path)
        system.sync(path.parent)


def make_folder(path: Path) -> None:
    if not path.is_dir():
        if path.parent != path:  # else it is a missing drive
            make_folder(path.parent)
        path.mkdir(exist_ok=True)
        system.sync(path.parent)
