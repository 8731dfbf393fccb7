import shutil

import pytest

from arccot_common.engine.steps import ordered
from arccot_common.files.folder import Folder
from arccot_common.terminal.messages import Messages
from resume import _jobs
from tests.support.commands import ROOT, WORK, snapshots


@pytest.mark.parametrize("stored", ["format-1", "format-1-release-1.1"])
def test_every_snapshot_is_still_a_step_of_its_job(stored):
    shutil.copytree(ROOT / "tests" / "stored" / stored, WORK)
    folder = Folder(WORK, Messages())
    jobs = [_jobs.load(record, folder) for record in _jobs.find(folder)]
    steps = {WORK / step.file.name for job in jobs for step in ordered(job.targets(folder))}
    assert len(jobs) == 5
    unvouched = set(WORK.glob("snapshots/*/*-residue-*"))  # the audit reads each text back itself
    assert steps >= set(snapshots()) - unvouched != set()
