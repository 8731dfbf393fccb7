"""`format-1-release-1.2/` has a record with the fields that release 1.2.0 added: its limits, and
that its digits were going down a pipe. It must open whole for ever: never regenerate it."""

import shutil

from arccot_common.files.folder import Folder
from arccot_common.terminal.messages import Messages
from resume._jobs import survey
from tests.support import oracles
from tests.support.commands import ROOT, WORK, run


def test_its_job_finishes_within_its_limits_and_by_the_same_id():
    shutil.copytree(ROOT / "tests" / "stored" / "format-1-release-1.2", WORK)
    (work,) = survey(Folder(WORK, Messages()))
    assert work.job.diverted == ""
    out, err = run("resume --job 787f039d")
    assert "Using --memory 200M --jobs 1, as before\n" in err
    assert out == oracles.pi(150) + "\n"
