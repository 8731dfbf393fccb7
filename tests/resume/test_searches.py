"""Stopped searches. Of the stored work folders, `format-1-search/` has snapshots alone, and
`format-1-search-job/` a job record too. They must open whole for ever: never regenerate them."""

import json
import re
import shutil

import pytest

from arccot_common.files.folder import Folder
from arccot_common.terminal.messages import Messages
from comppi._identities.discovery.job import Search
from comppi._identities.discovery.scope import scope
from resume import _jobs
from tests.support.commands import ROOT, WORK, killed, run, snapshots, stopping

LONG = "comppi search --primes-below 182 --terms 5 --best 3"
BEST = "[1] = 127[239] + 188[515] - 120[1068] + 88[81487/2] - 144[173932]"


def files(search):
    return {WORK / step.file.name for step in search.targets(Folder(WORK, Messages()))}


def test_a_stored_search_finishes_from_its_snapshots():
    shutil.copytree(ROOT / "tests" / "stored" / "format-1-search-job", WORK)
    folder = Folder(WORK, Messages())
    (record,) = _jobs.find(folder)
    assert files(_jobs.load(record, folder)) > set(snapshots()) != set()
    out, err = run("resume")
    assert err.startswith("Resuming comppi search --primes 5,13,17,29,37,41,53,61,73,89,97,101 ")
    assert [json.loads(line)["equation"] for line in out.splitlines()] == [BEST]
    assert not (WORK / "snapshots").exists()


def test_snapshots_with_no_record_are_still_steps_of_their_search():
    shutil.copytree(ROOT / "tests" / "stored" / "format-1-search", WORK)
    assert files(Search(scope(None, None, 182, 5, 2, 3))) > set(snapshots()) != set()
    listed = json.loads(run("resume --list --json")[0])
    assert (listed["name"], listed["done"]) == ("a search with no job record", None)
    assert "repeat the `comppi search` command" in run("resume")[1]
    assert "Dropped a search" in run(f"resume --drop {listed['id']}")[1]
    assert not (WORK / "snapshots").exists()


@pytest.mark.slow
def test_a_search_goes_on_after_ctrl_c_and_after_a_kill():
    _, err = run(LONG, 130, env=stopping("signal.raise_signal(signal.SIGINT)"))
    assert err.endswith("To continue: resume\n")
    killed(LONG)
    assert len(snapshots()) > 1
    assert re.match(
        r"comppi search --primes 5,13,17,\.\.\.,181 --terms 5 .*: [1-9]\d?% done, stopped",
        run("resume --list")[0],
    )
    assert run("resume")[0].startswith(BEST)
    assert not (WORK / "snapshots").exists()
