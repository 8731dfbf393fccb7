"""`stored/format-1-series/` has what release 1.3.0 added for the series for pi: their files, the
kinds of their steps, and the record of an extraction with an output. `format-1-series-cut/` has the
fraction of a longer sum. Never regenerate either."""

import json
import shutil
from pathlib import Path

import pytest

from arccot_common.engine import tasks
from arccot_common.engine.steps import ordered
from arccot_common.files.folder import Folder
from arccot_common.terminal.messages import Messages
from comppi import _run
from resume import _jobs
from tests.support import oracles
from tests.support.commands import ROOT, WORK, run, snapshots


@pytest.fixture(autouse=True)
def stored(empty_folder):
    for name in ("format-1-series", "format-1-series-cut"):
        shutil.copytree(ROOT / "tests" / "stored" / name, WORK, dirs_exist_ok=True)


def test_each_snapshot_is_what_its_step_still_makes(monkeypatch):
    monkeypatch.setattr(_run, "is_resumed", lambda *_: False)  # or the audit would replace some
    monkeypatch.chdir(WORK)
    folder = Folder(Path(), Messages())
    jobs = [_jobs.load(record, folder) for record in _jobs.find(folder)]
    steps = {Path(step.file.name): step for job in jobs for step in ordered(job.targets(folder))}
    assert len(snapshots(Path())) == 30
    for path in snapshots(Path()):
        made, held = tasks.evaluate(steps[path]), tasks.load(Path(), steps[path].file)
        bound = 1000 if "-of-" in path.name else 0  # an extraction's sum is only within its error
        assert all(abs(int(a) - int(b)) <= bound for a, b in zip(made, held, strict=True))


def test_its_jobs_finish():
    out, err = run("resume --quiet")
    paths = {
        n: WORK / f"{name}-{n}.quotient" for name, n in (("chudnovsky", 1200), ("ramanujan", 2000))
    }
    assert err == ""
    assert set(out.splitlines()) == {
        oracles.pi(300),
        oracles.places(391, 400),
        *map(str, paths.values()),
    }
    for digits, path in paths.items():
        assert run(f"arccot show {path}")[0] == f"0.{oracles.arccot(1, 10**digits)}\n"
    assert json.loads(Path("places.json").read_text())["digits"] == oracles.places(500, 515, 16)
