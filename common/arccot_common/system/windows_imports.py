"""Imports that open one file for each module. Python's own open four, as on Windows even `os.stat`
opens its file. But there a folder's listing gives each file's size and date for nothing."""

import sys

assert sys.platform == "win32"

import os
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import spec_from_file_location


@cache
def _listing(folder: str) -> dict[str, os.DirEntry[str] | None]:
    """By the module that each could be. Among rivals, as a.py and a.pyd are, we do not choose."""
    entries: dict[str, os.DirEntry[str] | None] = {}
    with suppress(OSError):  # as for a folder in a zip file
        for entry in os.scandir(folder):
            name = entry.name.partition(".")[0]
            entries[name] = None if name in entries else entry
    return entries


class _Loader(SourceFileLoader):
    def __init__(self, name: str, source: os.DirEntry[str]) -> None:
        super().__init__(name, source.path)
        self._status = source.stat()

    def path_stats(self, path: str) -> dict[str, float]:
        """What the module's cached bytecode is held to."""
        return {"mtime": self._status.st_mtime, "size": self._status.st_size}

    def get_data(self, path: str) -> bytes:
        """`open` would twice ask what kind of file it is."""
        file = os.open(path, os.O_RDONLY | os.O_BINARY)
        try:
            return b"".join(iter(lambda: os.read(file, 1 << 18), b""))
        finally:
            os.close(file)


def _plain_source(name: str, entry: os.DirEntry[str] | None) -> ModuleSpec | None:
    stem = name.rpartition(".")[2]
    if entry and entry.name == stem:
        entry = _listing(entry.path).get(stem := "__init__")
    if not entry or entry.name != f"{stem}.py":
        return None
    return spec_from_file_location(name, entry.path, loader=_Loader(name, entry))


class _Finder:
    """Passes the folders that lack the name. Python's own finder does all but plain source."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, _: object = None
    ) -> ModuleSpec | None:
        stem = name.rpartition(".")[2]
        for folder in sys.path if path is None else path:
            if stem in (entries := _listing(folder)) or not entries:
                spec = _plain_source(name, entries.get(stem))
                spec = spec or PathFinder.find_spec(name, [folder])
                if spec and spec.loader:  # else it is only a part of a namespace package
                    return spec
        return None


def install() -> None:
    """Only in a process that is all ours."""
    sys.meta_path.insert(sys.meta_path.index(PathFinder), _Finder())
