"""`format-1/` is a work folder written by release 1.0.0. It must open whole for ever: never
regenerate it."""

import os
import shutil
import textwrap
from dataclasses import replace
from pathlib import Path

import pytest

from arccot_common.files import numberfile, records
from tests.support import oracles
from tests.support.commands import ROOT, WORK, contents, run


@pytest.fixture(autouse=True)
def stored(empty_folder):
    shutil.copytree(ROOT / "tests" / "stored" / "format-1", WORK)


def test_its_jobs_finish():
    out, err = run("resume --quiet")
    assert err == ""
    lines = out.splitlines()
    lines.remove("3." + " ".join(textwrap.wrap(oracles.pi(100)[2:], 5)))
    assert len(lines) == 4
    for path in lines:
        with numberfile.opened(Path(path)) as file:
            assert file.numbers() == [
                oracles.arccot(file.header["cotangent"], 2 ** file.header["bits"])
            ]


def test_quotients_are_still_written_to_the_byte():
    run("arccot 100 3 5 7 239 --dir fresh")
    shutil.rmtree(WORK / "snapshots")
    assert contents("fresh") == contents()


@pytest.mark.parametrize("newer", [False, True])
def test_a_record_without_fingerprints_goes_by_its_own_date(newer):
    """The stored job, as release 1.0.0 would have recorded it with `-o pi.txt`."""
    (stored,) = WORK.glob("snapshots/comppi-*/job")
    record = records.load(stored)
    stored.unlink()
    record = replace(record, key={**record.key, "output": str(Path("pi.txt").absolute())})
    record.path(WORK).parent.mkdir()
    Path("pi.txt").write_text("mine")
    date = Path("pi.txt").stat().st_ctime + (-5 if newer else 5)
    os.utime(record.save(WORK), (date, date))
    run("resume 100", 2 if newer else 0)
    assert Path("pi.txt").read_text().startswith("mine" if newer else "3.14159 26535")
