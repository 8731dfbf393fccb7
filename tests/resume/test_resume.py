"""Real processes, stopped in every way that we can arrange."""

import os
import random
import re
import signal
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from arccot_common.files import records
from tests.support import oracles
from tests.support.commands import (
    WINDOWS,
    WORK,
    contents,
    finish,
    interrupt,
    is_dead,
    parent,
    run,
    snapshots,
    started,
    until,
    workers,
)

JOB = "comppi 1M --exact -o pi.txt"
STEP_MEMORY = "400k"
PI = oracles.pi(1_000_000) + "\n"


def assert_finished(folder=WORK, output="pi.txt"):
    assert Path(output).read_text() == PI
    assert [path.suffix for path in folder.iterdir()] == [".quotient"] * 6


def test_nothing_to_resume():
    assert "Nothing to resume" in run("resume")[1]
    assert os.listdir() == []


@pytest.mark.usefixtures("anywhere")
@pytest.mark.parametrize("seed", [0, pytest.param(1, marks=pytest.mark.slow)])
def test_killed_again_and_again(seed):
    chance = random.Random(seed)
    interrupt(JOB)
    for _ in range(6):
        with started(f"resume --jobs {chance.randint(1, 3)}"):
            time.sleep(chance.uniform(0.1, 0.5))
        assert not Path("pi.txt").exists() or Path("pi.txt").read_text() == PI
    run("resume")
    assert_finished()
    assert sorted(os.listdir()) == ["arccot-files", "pi.txt"]


@pytest.mark.parametrize("method", ["classic", "taylor"])
@pytest.mark.slow
def test_the_slow_methods_resume(method):
    with started(f"arccot 100k 57 --method {method}"):
        until(lambda: [path for path in snapshots() if not path.name.endswith("-0")])
    assert not re.search(r": 0% done", run("resume --list")[0])
    assert run("resume")[0] == f"{WORK / '57-100000.quotient'}\n"
    run("arccot 100k 57 --dir fresh")
    assert contents() == contents("fresh")


def test_the_record_holds_the_identities_and_options():
    Path("mine").write_text("[1] = 4[5] - [239]\n[1] = 2[3] + [7]")
    command = "comppi 1M mine --format groups"
    interrupt(command)
    Path("mine").rename("gone")
    resumed, _ = run("resume")
    assert resumed.replace(" ", "").startswith(PI[:-1])
    Path("gone").rename("mine")
    assert resumed == run(command)[0]


def test_repeating_the_command_continues():
    with started(JOB):
        until(lambda: list(WORK.glob("*.quotient")))
    assert "0 reused" not in run(f"{JOB} --jobs 1")[1]
    assert_finished()


def test_list_and_pick_by_precision():
    interrupt("arccot 20M 7")
    with started(JOB):
        until(lambda: list(WORK.glob("*.quotient")))
    first, second = run("resume --list")[0].splitlines()
    assert re.match(r"arccot 20000000 \[7\]: \d+% done, stopped", first)
    assert re.match(r"comppi 1000000 .*pi.txt: [1-9]\d% done, stopped", second)
    run("resume 1M")
    assert Path("pi.txt").read_text() == PI
    assert run("resume --list")[0].splitlines() == [first]


def test_the_work_folder_may_move():
    interrupt(JOB)
    WORK.rename("a stick")
    run("resume --dir '../a stick'", cwd="a stick")
    assert_finished(Path("a stick"))


def test_the_output_follows_when_its_folder_moved_too():
    Path("old").mkdir()
    with started(JOB, cwd="old"):
        until(lambda: snapshots("old" / WORK))
    Path("old").rename("new")
    run("resume", cwd="new")
    assert_finished("new" / WORK, "new/pi.txt")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.posix
def test_a_signal_stops_it_and_says_how_to_continue(number):
    with started(f"{JOB} --dir 'my files'") as job:
        until(lambda: snapshots(Path("my files")))
        os.killpg(job.pid, number)
        _, err = finish(job, 130)
    assert err.endswith("To continue: resume --dir 'my files'\n")
    assert not Path("pi.txt").exists()
    run(err.partition("To continue: ")[2])
    assert_finished(Path("my files"))


def test_no_worker_outlives_its_parent():
    with started("arccot 50M 7 --jobs 2") as job:
        if WINDOWS:  # where a worker that is still being created is in no job yet
            until(snapshots)
        orphans = until(lambda: workers(job))
        parent(job).kill()
        assert until(lambda: all(map(is_dead, orphans)))


def test_a_dead_workers_step_is_retried():
    with started(JOB) as job:
        until(lambda: workers(job))[0].kill()
        assert "trying that step again" in finish(job)[1]
    assert_finished()


def test_a_step_that_keeps_killing_workers_is_reported():
    with started("arccot 50M 7 --jobs 1") as job:
        while job.poll() is None:
            for worker in workers(job):
                time.sleep(0.3 * WINDOWS)  # Wine shows a process before it has finished making it
                with suppress(psutil.NoSuchProcess):
                    worker.kill()
                until(lambda worker=worker: is_dead(worker))
            time.sleep(0.05)
        assert re.search(r"a worker died .* 3 times .*\n.*resume", finish(job, 3)[1])


def test_programs_share_a_folder():
    with (
        started(JOB) as first,
        started(JOB) as twin,
        started("comppi 1M --exact --series euler") as other,
        started("arccot 1M 1710 15") as last,
    ):
        assert finish(other)[0] == PI
        for job in (first, twin, last):
            assert "warning" not in finish(job)[1]
    assert_finished()


def test_a_program_goes_on_as_soon_as_the_quotient_that_it_needs_is_ready():
    with started("comppi 1M --exact") as slow:  # nobody reads its stdout, so it cannot end
        until(snapshots)
        assert "1 reused" in run("arccot 1M 103697")[1]
        assert slow.poll() is None


def test_drop_keeps_quotients_and_what_other_jobs_need():
    run("arccot 100 5")
    interrupt("arccot 20M 7")
    others = snapshots()
    with started(JOB):
        until(lambda: set(snapshots()) - set(others))
    (WORK / "snapshots/2024-01").mkdir()
    (WORK / "snapshots/2024-01/notes").write_text("mine")
    assert "Dropped comppi 1000000" in run("resume 1M --drop")[1]
    assert set(snapshots()) == {*others, WORK / "snapshots/2024-01/notes"}
    assert "Dropped arccot" in run("resume --drop")[1]
    assert os.listdir(WORK / "snapshots") == ["2024-01"]
    assert (WORK / "5-100.quotient").exists()


def test_drop_spares_a_running_job():
    with started("comppi 1M --exact") as job:
        until(snapshots)
        assert "is running" in run("resume --drop")[1]
        assert finish(job)[0] == PI


def test_a_new_output_takes_exactly_one_job_and_is_remembered():
    assert "no interrupted comppi job" in run("resume -o x", 2)[1]
    interrupt("comppi 30M -o big.txt")
    with started(JOB):
        until(lambda: list(WORK.glob("snapshots/comppi-1000000-*/job")))
    assert "2 comppi jobs" in run("resume -o x", 2)[1]
    with started("resume 1M -o new.txt"):
        (record,) = WORK.glob("snapshots/comppi-1000000-*/job")
        until(lambda: records.load(record).options["output"].endswith("new.txt"))
    run("resume 1M")
    assert Path("new.txt").read_text() == PI
    assert not Path("pi.txt").exists()
