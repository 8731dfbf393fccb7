"""`format-1-release-1.1/` has the kinds of snapshot and record that release 1.1.0 added. It must
open whole for ever: never regenerate it."""

import json
import shutil
from pathlib import Path

import pytest

from arccot_common.files import numberfile
from tests.support import oracles
from tests.support.commands import ROOT, WORK, run


@pytest.fixture(autouse=True)
def stored(empty_folder):
    shutil.copytree(ROOT / "tests" / "stored" / "format-1-release-1.1", WORK)


def test_its_jobs_finish():
    out, report = run("resume --quiet")
    assert json.loads(report)["runs"][0]["started"].startswith("2026-12-19")
    lines = set(out.splitlines()) ^ {oracles.places(150, 200, 16), oracles.places(100, 120)}
    assert len(lines) == 3
    for path in lines:
        with numberfile.opened(Path(path)) as file:
            assert file.numbers() == [oracles.arccot(file.header["cotangent"], 2**10112)]
    run("arccot 3000 7 --keep --dir fresh")
    assert all(
        path.read_bytes() == (WORK / path.name).read_bytes() for path in Path("fresh").iterdir()
    )
