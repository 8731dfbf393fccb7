"""NFS and macOS, by errors injected on any POSIX system."""

import errno
import os
from pathlib import Path

import pytest

from arccot_common.files import locks
from arccot_common.system.here import system

fcntl = pytest.importorskip("fcntl")

from arccot_common.system.macos import MacOS  # noqa: E402


def failing(numbers, otherwise):
    """A function that raises these errors in turn, and from then on is `otherwise`."""

    def function(*arguments):
        if numbers:
            raise OSError(numbers.pop(0), "injected")
        return otherwise(*arguments)

    return function


@pytest.mark.parametrize(
    ("module", "name", "errors"),
    [
        (fcntl, "flock", [errno.EAGAIN, errno.ESTALE]),
        (os, "fstat", [errno.ESTALE]),
        (os, "open", [errno.ESTALE]),
    ],
)
def test_a_lock_that_another_host_has_removed_is_made_again(monkeypatch, module, name, errors):
    directory = Path("snapshots/5-100")
    directory.mkdir(parents=True)
    monkeypatch.setattr(module, name, failing(errors, getattr(module, name)))
    with locks.acquire(directory, lambda: None):
        assert not errors
        assert locks.is_held(directory)
    assert os.listdir() == []


def test_a_mount_that_stays_stale_is_reported(monkeypatch):
    monkeypatch.setattr(locks.time, "sleep", lambda _: None)
    monkeypatch.setattr(fcntl, "flock", failing([errno.ESTALE] * 1000, fcntl.flock))
    with pytest.raises(OSError, match="injected"):
        locks.acquire(Path("snapshots/5-100"), lambda: None)


@pytest.mark.parametrize("path", ["file", "."])
@pytest.mark.parametrize("error", [errno.EIO, errno.ENOSPC])
def test_macos_reports_a_failed_full_sync(monkeypatch, path, error):
    Path("file").touch()
    monkeypatch.setattr(fcntl, "fcntl", failing([error], None))
    with pytest.raises(OSError, match="injected"):
        MacOS().sync(Path(path))


@pytest.mark.parametrize("error", [errno.ENOTSUP, errno.ENOTTY, errno.EINVAL])
def test_macos_falls_back_on_fsync_where_there_is_no_full_sync(monkeypatch, error):
    Path("file").touch()
    synced = []
    monkeypatch.setattr(fcntl, "fcntl", failing([error], None))
    monkeypatch.setattr(os, "fsync", synced.append)
    MacOS().sync(Path("file"))
    assert len(synced) == 1


def test_macos_measures_memory():
    assert MacOS().resident() == pytest.approx(system.resident(), rel=0.1)
    assert MacOS().resident(2**22 + 1) == 0  # no process has this id
    assert MacOS().free_memory() > 0


def test_macos_copies_the_access_list_and_no_data(monkeypatch):
    calls = []
    monkeypatch.setattr(MacOS, "c_function", lambda _, name: lambda *a: calls.append((name, *a)))
    Path("old").touch(0o600)
    Path("new").touch()
    MacOS().copy_permissions(Path("old"), Path("new"))
    assert calls == [("copyfile", b"old", b"new", None, 1)]  # COPYFILE_ACL in <copyfile.h>
    assert Path("new").stat().st_mode & 0o777 == 0o600
