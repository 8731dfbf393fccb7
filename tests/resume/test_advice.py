"""A stopped job is easy to finish: each command that a message advises is run as it was printed."""

import json
import os
import re
import subprocess
import sys
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pytest

from arccot_common.files import records
from tests.support import oracles
from tests.support.commands import (
    WORK,
    finish,
    killed,
    run,
    snapshots,
    started,
    stopping,
    until,
)

PI = oracles.pi(3000) + "\n"
JOB = "comppi 3000 --exact"


def interrupted(command, **options):
    return run(command, 130, env=stopping("signal.raise_signal(signal.SIGINT)"), **options)[1]


def advised(message):
    """The commands that end its lines."""
    return re.findall(r"(?<=: )(?:resume|comppi pair)(?: .*)?$", message, re.M)


def follow(command):
    """Paste it into a shell."""
    env = {**os.environ, "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    done = subprocess.run(command, shell=True, env=env, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    return done.stdout


def ids():
    return [line.split()[-1] for line in run("resume --list")[0].splitlines()]


def test_a_job_keeps_its_limits_until_it_is_given_others():
    killed(f"{JOB} --memory 130M -j 1")
    assert "Using --memory 130M, as before\n" in interrupted("resume -j 3")
    assert "--memory 1M is too little" in run("resume --memory 1M", 3)[1]
    out, err = run("resume")
    assert "Using --memory 130M --jobs 3, as before\n" in err
    assert out == PI


@pytest.mark.slow
def test_the_limits_that_a_job_keeps_bind_it_and_no_other():
    with started("comppi 4M -o pi.txt --report r --memory 100M -j 1"):
        until(snapshots)
    killed(JOB)
    assert run("resume")[1].count("as before") == 1
    assert json.loads(Path("r").read_text())["peak_memory_bytes"] < 100 << 20  # else about 170


def test_one_message_names_all_that_is_in_the_way():
    Path("gone").mkdir()
    killed(f"{JOB} -o 'my pi.txt' --report gone/r.json --dir 'my files'")
    Path("my pi.txt").write_text("other work")
    Path("gone").rmdir()
    _, err = run("resume --dir 'my files'", 2)
    assert "my pi.txt has changed" in err
    assert "r.json: no folder" in err
    follow(*advised(err))
    assert sorted(path.read_text() for path in Path().glob("my pi*")) == [PI, "other work"]
    assert json.loads(next(Path().glob("r-*.json")).read_text())["places_asked"] == 3000


@pytest.mark.slow
def test_the_advice_builds_on_what_was_given():
    killed(f"{JOB} -o pi.txt --report r")
    for name in ("pi.txt", "r"):
        Path(name).write_text("other work")
    assert re.search("no folder.*\n.*r has changed", run("resume -o no/where", 2)[1])
    follow(*advised(run("resume -o new.txt", 2)[1]))
    assert Path("new.txt").read_text() == PI
    assert Path("pi.txt").read_text() == Path("r").read_text() == "other work"


@pytest.mark.slow
def test_an_id_picks_one_of_several_jobs_with_the_same_digits():
    killed(f"{JOB} -o first")
    killed(f"{JOB} machin hutton -o second")
    first, second = ids()
    choices = advised(run("resume 3000 -o z", 2)[1])
    assert [command.split()[2] for command in choices] == [first, second]
    follow(choices[1])
    assert Path("z").read_text() == PI
    assert re.fullmatch("Dropped .*first: .* removed\n", run(f"resume --job {first} --drop")[1])
    assert sorted(os.listdir()) == ["arccot-files", "fault", "z"]
    assert not snapshots()


def test_an_id_may_stand_alone():
    killed(f"{JOB} -o first")
    killed(f"{JOB} machin hutton -o second")
    first, second = map(json.loads, run("resume --list --json")[0].splitlines())
    assert (first["digits"], first["state"]) == (3000, "stopped")
    assert 0 < first["done"] <= 1
    assert re.fullmatch("Dropped .*first: .* removed\n", run(f"resume --drop {first['id']}")[1])
    run(f"resume {second['id'].upper()}")
    assert sorted(os.listdir()) == ["arccot-files", "fault", "second"]
    assert Path("second").read_text() == PI


def test_an_unknown_id_is_no_count():
    assert "has the ID '159958e4'" in run("resume --drop 159958e4", 2)[1]
    assert "of 16,777,216 digits, or with that ID," in run("resume 16777216")[1]


@pytest.mark.slow
def test_an_id_that_exists_comes_before_a_count():
    killed(JOB)
    (directory,) = WORK.glob("snapshots/comppi-*")
    names = (f"comppi-3000-{n:012x}" for n in range(10_000))
    name = next(name for name in names if re.fullmatch(r"[1-9]\d+", records.short_id(name)))
    directory.rename(directory.with_name(name))
    assert "% done" in run(f"resume --list {records.short_id(name)}")[0]


@pytest.mark.slow
def test_an_id_is_the_same_wherever_the_folder_goes_and_a_wrong_one_is_refused():
    killed(JOB)
    (job,) = ids()
    WORK.rename("a stick")
    _, err = run("resume --job 2 --dir 'a stick'", 2)
    assert "--jobs" in err
    assert follow(*advised(err)).split()[-1] == job
    run(f"resume 10 --job {job} --dir 'a stick'", 2)
    assert run(f"resume --job {job} --dir 'a stick'")[0] == PI


@pytest.mark.slow
def test_work_with_no_record_is_listed_and_its_removal_told():
    killed("""python -c 'import comppi; comppi.pi_digits(3000, folder="arccot-files")'""")
    listed = re.fullmatch(
        r"work on 3000 digits .*: (.*B) of snapshots, stopped; ID \w+\n", run("resume --list")[0]
    )
    (drop,) = advised(run("resume")[1])
    assert re.fullmatch(f"Dropped work on 3000 digits .*: {listed[1]} removed\n", run(drop)[1])
    assert not (WORK / "snapshots").exists()


@pytest.mark.slow
def test_a_damaged_job_can_be_dropped_as_advised():
    killed(JOB)
    next(WORK.glob("snapshots/*/job")).write_bytes(b"")
    assert "is damaged" in run("resume -o x", 2)[1]
    follow(*advised(run("resume --list", 2)[1]))
    assert run("resume --list")[0] == ""


def test_the_hint_names_the_file_that_stdout_went_to():
    with open("my pi.txt", "w") as file:
        err = interrupted(JOB, stdout=file)
    assert follow(*advised(err)) == ""
    assert Path("my pi.txt").read_text() == PI


@pytest.mark.slow
@pytest.mark.parametrize("piped", [False, True])
def test_the_hint_replaces_no_file_that_holds_anything(piped):
    Path("pi.txt").write_text("earlier")
    with open("pi.txt", "a") as file:
        err = interrupted(JOB, stdout=subprocess.PIPE if piped else file)
    assert follow(*advised(err)) == ""
    assert sorted(path.read_text() for path in Path().glob("pi*")) == [PI, "earlier"]


def at_a_terminal(command, code, **options):
    """What it shows there, and its stderr."""
    ours, theirs = pytest.importorskip("pty").openpty()
    shown = b""
    with started(command, stdout=theirs, **options) as job:
        os.close(theirs)
        with open(ours, "rb", buffering=0) as terminal, suppress(OSError):
            while chunk := terminal.read(4096):
                shown += chunk
        return shown.decode().replace("\r", ""), finish(job, code)[1]


@pytest.mark.slow
def test_digits_fill_a_terminal_only_if_they_were_meant_to():
    with open("pi.txt", "w") as file:
        killed(JOB, stdout=file)
    shown, err = at_a_terminal("resume", 2)
    assert shown == ""
    assert advised(err)[0].endswith(" -o pi.txt")
    _, err = at_a_terminal("resume -o -", 130, env=stopping("signal.raise_signal(signal.SIGINT)"))
    assert advised(err) == ["resume"]
    assert at_a_terminal("resume", 0)[0] == PI


@pytest.mark.slow
@pytest.mark.parametrize(
    "command", ["comppi 9 '[1] = 2[3] + [7]'", "comppi check takano gauss", "comppi pair kanada"]
)
def test_the_advice_to_find_a_pair(command):
    _, err = run(command, 2 if "pair" in command else 0)
    assert "[" in follow(*advised(err))


@pytest.mark.slow
def test_a_record_that_makes_no_sense_holds_up_no_other_job():
    killed(JOB)
    (path,) = records.find(WORK)
    record = records.load(path)
    replace(record, options={**record.options, "format": "sonnet"}).save(WORK)
    killed(f"{JOB} -o pi.txt")
    assert "describes no job" in run("resume", 2)[1]
    assert Path("pi.txt").read_text() == PI
