"""The work folder of a Python call that names none."""

import errno
import os
import tempfile
from pathlib import Path

import pytest

import arccot
from arccot_common.errors import ResourceError
from arccot_common.system.here import system
from arccot_common.terminal.quiet import quiet_engine
from comppi import pi_digits
from tests.support import oracles


@pytest.fixture(autouse=True)
def temporary(monkeypatch):
    Path("temporary").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", os.path.abspath("temporary"))
    return Path("temporary")


def test_it_is_removed_and_the_usual_folder_returns_even_after_an_error(temporary):
    with quiet_engine("usual", 1) as engine:
        with pytest.raises(KeyError), engine.in_temporary_folder():
            assert engine.folder.path.parent == temporary.absolute()
            (engine.folder.path / "inner").mkdir()
            (engine.folder.path / "inner" / "file").touch()
            raise KeyError
        assert engine.folder.path == Path("usual")
    assert list(temporary.iterdir()) == []


def test_a_scanner_that_holds_a_file_does_not_cost_a_call_its_result(monkeypatch, temporary):
    def unlink(path, unlink=os.unlink, **options):
        if os.fspath(path).endswith(".quotient"):
            raise PermissionError(errno.EACCES, "it is being used by another process")
        unlink(path, **options)

    expected = arccot.quotient(5, 100)
    monkeypatch.setattr(os, "unlink", unlink)
    monkeypatch.setattr(system, "remove", lambda path: os.path.lexists(path) and unlink(path))
    assert pi_digits(100) == oracles.pi(100)
    assert arccot.quotient(5, 100) == expected
    assert {path.suffix for path in temporary.glob("*/*")} == {".quotient"}


def test_a_system_with_no_place_for_it_is_reported(temporary):
    temporary.rmdir()
    with pytest.raises(ResourceError, match="cannot write a temporary folder"):
        pi_digits(100)
