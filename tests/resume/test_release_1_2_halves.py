"""`format-1-release-1.2-halves/` has runs of digits that were split in halves: with their residues
for 120 digits, and by release 1.1.1 without them for 130. Never regenerate it."""

import shutil
from pathlib import Path

import pytest

from tests.support import oracles
from tests.support.commands import ROOT, WORK, falsify, run, with_fault

SHORT_PIECES = "from comppi._digits import emit; emit.PIECE_SCALE, emit.LEAF = 1, 60"


@pytest.mark.parametrize("harmed", [False, True])
@pytest.mark.parametrize("digits", [120, 130])
def test_its_jobs_finish_from_their_halves_unless_those_are_wrong(digits, harmed):
    shutil.copytree(ROOT / "tests" / "stored" / "format-1-release-1.2-halves", WORK)
    if harmed:
        falsify(max(Path(WORK).glob(f"snapshots/comppi-{digits}-*/*-halves-*")), 120)
    out, err = run(f"resume {digits}", env=with_fault(SHORT_PIECES))
    assert out == oracles.pi(digits) + "\n"
    assert ("doing it again" in err) == harmed
