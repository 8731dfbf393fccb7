import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import oracles
from tests.support.commands import ROOT

pytestmark = [pytest.mark.posix, pytest.mark.slow]
STEP_MEMORY = "400"
SCRIPT = ROOT / "tests" / "support" / "power_cut.py"


def cut_everywhere(command):
    """The names of the job's steps. What it leaves in `disk` is what every recovery left."""
    done = subprocess.run(
        [sys.executable, SCRIPT, *command.split()], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.usefixtures("anywhere")
def test_pi():
    steps = cut_everywhere("comppi 40 hutton --exact -o pi.txt")
    assert Path("disk/pi.txt").read_text() == oracles.pi(40) + "\n"
    for kind in ("range", "dividend", "slices", "combined", "halves", "text", "certain"):
        assert kind in steps


def test_pi_by_a_series():
    steps = cut_everywhere("comppi 40 chudnovsky --exact -o pi.txt")
    assert Path("disk/pi.txt").read_text() == oracles.pi(40) + "\n"
    for kind in ("range", "fraction", "root", "scaled", "slices", "text", "last-bits"):
        assert kind in steps


@pytest.mark.parametrize(
    ("options", "kinds"),
    [
        ("7 --keep", {"range": 2, "dividend": 1, "slices": 2}),
        ("7 --method classic", {"-sum-": 3, "stripped": 1, "slices": 2}),
        ("7 --method taylor", {"-sum-": 3}),
    ],
)
def test_a_quotient(options, kinds, monkeypatch):
    monkeypatch.setenv("ARCCOT_STEP_MEMORY", STEP_MEMORY)
    steps = cut_everywhere(f"arccot 200 {options}")
    body = Path("disk/arccot-files/7-200.quotient").read_bytes()[-104:]
    assert int.from_bytes(body, "little") == oracles.arccot(7, 2**800)
    assert all(steps.count(kind) >= least for kind, least in kinds.items()), steps
