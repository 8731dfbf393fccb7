"""The work folder may hold a user's files, or be out of bounds."""

import ctypes
import os
import sys
from pathlib import Path

import pytest

import arccot
import comppi
from tests.support import oracles
from tests.support.commands import ROOT, WORK, contents, overwrite, run


def test_only_files_that_we_made_are_removed():
    quotient = (ROOT / "tests/stored/format-1/5-100.quotient").read_bytes()
    theirs = {
        **dict.fromkeys(["p.jpg", "job", "lock", "12-may", "1.draft", "scratch-pad_2024"], b"mine"),
        ".gitkeep": b"",
        "empty": b"",
        "5-100.quotient": quotient,
    }
    ours = {
        "split1x1-euler-99-range-0-0": quotient,
        "classic-gregory-864-sum-75": bytes(9000),
        "2024-10.quotient.draft": b"",
        "scratch-a1b2c3d4": b"",
        "scratch-" + 4 * "a1b2c3d4": b"limbs",
    }
    (album := Path("snapshots/2024-10")).mkdir(parents=True)
    for command in ("arccot 10 2024 --dir .", "resume --drop --dir ."):
        for name, data in (theirs | ours).items():
            (album / name).write_bytes(data)
        run(command)
        assert contents(album) == theirs


def obey_permissions():
    """Linux's root gives up CAP_DAC_OVERRIDE, by PR_CAPBSET_DROP."""
    if os.geteuid() == 0:
        assert ctypes.CDLL(None).prctl(24, 1, 0, 0, 0) == 0


@pytest.fixture
def read_only():
    """Options for a command in a folder that it cannot write."""
    if sys.platform != "linux":
        pytest.skip("this needs Linux's permissions")
    for name in ("here", "temporary"):
        Path(name).mkdir()
    Path("here/pi.txt").write_text(oracles.pi(1000))
    Path("here").chmod(0o555)
    env = {"TMPDIR": str(Path("temporary").absolute())}
    yield {"cwd": "here", "preexec_fn": obey_permissions, "env": env}
    assert (os.listdir("here"), os.listdir("temporary")) == (["pi.txt"], [])


def test_small_jobs_work_in_a_read_only_folder(read_only):
    assert run("comppi 30 --exact", **read_only)[0] == oracles.pi(30) + "\n"
    assert "1,000 decimals right" in run("comppi verify pi.txt", **read_only)[0]


@pytest.mark.slow
@pytest.mark.parametrize("command", ["comppi 20M", "arccot 30 5", "comppi 30 --dir named"])
def test_others_point_to_dir(read_only, command):
    _, err = run(command, 2, **read_only)
    assert "no permission" in err
    assert err.endswith("name another with --dir\n")


def test_a_tilde_is_the_home_folder(monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(Path("home").absolute()))
    comppi.pi_digits(5, "machin", "hutton", folder="~/pi")
    arccot.quotient(9, 5, folder=Path("~/pi"))
    assert "5 quotients" in run("arccot list --dir=~/pi")[0]
    assert os.listdir() == ["home"]
    Path("home").rename("~")  # as earlier releases left it
    arccot.quotient(11, 5, folder="~/pi")
    assert len(contents("~/pi")) == 6


def test_list_marks_a_quotient_that_was_cut_short_and_plan_leaves_it():
    comppi.pi_digits(100, "machin", "hutton", folder=WORK)
    sound = contents()
    overwrite(WORK / "5-100.quotient", sound["5-100.quotient"][:-4])
    overwrite(WORK / "7-100.quotient", sound["7-100.quotient"][:-4] + b"flip")
    before = contents()
    lines = run("arccot list")[0].splitlines()
    assert [line.split()[0] for line in lines if "damaged" in line] == ["5", "3"]
    assert lines[-1].startswith("3 quotients and 1 damaged;")
    commands, err = run("comppi plan 100 machin hutton")
    assert commands == "arccot 100 5 7\n"
    assert "5-100.quotient is damaged" in err
    assert contents() == before
