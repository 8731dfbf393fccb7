"""`format-1/` is a work folder written by release 1.0.0. It must open whole for ever: never
regenerate it."""

import shutil
import textwrap
from pathlib import Path

import oracles
import pytest
from support import WORK, contents, run, snapshots

from common import numberfile
from common.folder import Folder
from common.report import Report
from common.steps import ordered
from resume import _jobs


@pytest.fixture(autouse=True)
def stored(empty_folder):
    shutil.copytree(Path(__file__).with_name("format-1"), WORK)


def test_every_snapshot_is_still_a_step_of_its_job():
    folder = Folder(WORK, Report())
    jobs = [_jobs.load(record, folder) for record in _jobs.find(folder, None)]
    steps = {WORK / step.file.name for job in jobs for step in ordered(job.targets(folder))}
    assert len(jobs) == 5
    assert steps >= set(snapshots()) != set()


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
