"""`format-1-release-1.2-steps/` has the kinds of step that release 1.2.0 added: an extraction, a
sum of a single leaf, and an audit. It must open whole for ever: never regenerate it."""

import shutil

from arccot_common.engine.steps import ordered
from arccot_common.files import numberfile
from arccot_common.files.folder import Folder
from arccot_common.terminal.messages import Messages
from resume import _jobs
from tests.support import oracles
from tests.support.commands import ROOT, WORK, run, snapshots


def test_its_jobs_finish_from_their_snapshots():
    shutil.copytree(ROOT / "tests" / "stored" / "format-1-release-1.2-steps", WORK)
    folder, targets = Folder(WORK, Messages()), []
    for job in (_jobs.load(record, folder) for record in _jobs.find(folder)):
        targets += job.targets(folder)
    assert {WORK / step.file.name for step in ordered(targets)} >= set(snapshots()) != set()

    out, err = run("resume --quiet")
    path = WORK / "57-50.quotient"
    assert err == ""
    assert set(out.splitlines()) == {
        str(path),
        oracles.pi(60),
        oracles.places(300_000, 300_019, 16),
    }
    with numberfile.opened(path) as file:
        assert file.numbers() == [oracles.arccot(57, 2 ** file.header["bits"])]
