"""Jobs that do not fit in memory."""

import gc
import math
import os
import re
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest
from gmpy2 import mpz, xmpz

import arccot
import comppi
from arccot_common.arithmetic import products
from arccot_common.engine import runner
from arccot_common.system.here import system
from tests.support import oracles
from tests.support.commands import (
    WORK,
    contents,
    finish,
    interrupt,
    killed,
    limited,
    run,
    started,
    until,
    with_fault,
)

PI = oracles.pi(1_000_000) + "\n"
ON_DISK = {"ARCCOT_STEP_MEMORY": "400k"}


def peak(job):
    most, process = 0, psutil.Process(job.pid)
    while job.poll() is None:
        with suppress(psutil.Error):
            most = max(most, sum(p.memory_info().rss for p in [process, *process.children()]))
        time.sleep(0.005)
    return most


@pytest.mark.slow
def test_the_least_budget_that_is_named_is_enough_and_is_kept():
    command = "arccot 12M 1000003 -q"
    _, err = run(f"{command} --memory 10M", 3)
    least = int(re.search(r"the least that would do is --memory (\d+)M", err)[1])
    assert list(WORK.iterdir()) == []
    run(f"{command} --memory {least - 1}M", 3)
    with started(f"{command} --memory {least}M") as job:
        assert peak(job) <= least << 20
        finish(job)
    run(f"{command} --dir unlimited")
    assert contents() == contents("unlimited")


def test_a_job_that_is_let_in_under_ulimit_fits():
    """Just above the least limit that it accepts, GMP must not abort."""
    for megabytes in range(58, 300, 4):
        with started("arccot 8M 1000003", **limited("AS", megabytes << 20)) as job:
            _, err = job.communicate()
        if "more address space" not in err:
            break
    assert megabytes > 58
    assert job.returncode == 0, err
    assert "warning" not in err


def test_short_memory_means_fewer_workers(monkeypatch):
    monkeypatch.setattr(system, "free_memory", lambda: (110 << 20) - system.resident())
    launched, start = [], system.start_worker
    monkeypatch.setattr(system, "start_worker", lambda *given: launched.append(1) or start(*given))
    assert comppi.pi_digits(500_000, jobs=8) == PI[:500_002]
    assert len(launched) == 1
    with pytest.raises(comppi.ResourceError, match="of memory, even on disk"):
        comppi.pi_digits(5 * 10**8)


@pytest.mark.slow
def test_a_job_resumes_under_another_budget_with_the_same_bytes():
    with started("comppi 1M --exact", env=ON_DISK):
        until(lambda: list(WORK.glob("*.quotient")))
    assert run("resume")[0] == PI
    Path(WORK).rename("first")
    interrupt("comppi 1M --exact")
    assert run("resume --memory 1G", env=ON_DISK)[0] == PI
    assert contents() == contents("first")


@pytest.mark.parametrize("call", [200, pytest.param(500, marks=pytest.mark.slow)])
def test_a_bit_flipped_in_a_scratch_file_never_becomes_a_digit(call):
    fault = with_fault(f"""
        import os
        from arccot_common.system.here import system
        def write_at(descriptor, data, place, write_at=system.write_at):
            with open("calls", "a") as calls:
                count = calls.tell() + calls.write(".")
            if count == {call}:
                os.environ["FAULTY_WORKER"] = "yes"
            if "FAULTY_WORKER" in os.environ and count < {call} + 20:  # some are never read again
                data = bytes([data[0] ^ 1]) + bytes(data[1:])
            return write_at(descriptor, data, place)
        system.write_at = write_at
    """)
    out, err = run("comppi 1M --exact -j 1", env=ON_DISK | fault)
    assert out == PI
    assert "failed its check; doing it again" in err


@pytest.mark.skipif(not products.kernel, reason="GMP has no transform on disk")
def test_a_full_disk_under_a_product_leaves_the_job_resumable():
    """Only the transform's scratch is this long."""
    _, err = run("comppi 1M --exact", 3, env=ON_DISK, **limited("FSIZE", 1_500_000))
    assert re.search("cannot write scratch data.*\n.*resume", err)
    assert run("resume")[0] == PI


def test_what_a_crash_left_is_removed_by_the_next_run():
    interrupt("arccot 50M 7")
    left = [WORK / "snapshots/7-50000000" / name for name in ("scratch-a1b2c3d4", "1.draft")]
    for path in left:
        path.touch()
    with started("resume"):
        assert until(lambda: not any(map(os.path.exists, left)))


@pytest.mark.parametrize("jobs", [1, 3])
def test_threads_take_idle_cores_and_no_more(jobs):
    spy = with_fault("""
        import sys
        from arccot_common.arithmetic import products
        def by_kernel(a, b, on_disk, by_kernel=products._by_kernel):
            print("threads", products.current.allowance.threads(), file=sys.stderr)
            return by_kernel(a, b, on_disk)
        products._by_kernel = by_kernel
    """)
    if not products.kernel:
        pytest.skip("GMP has no threads")
    _, err = run(f"arccot 7M 1000003 -q -j {jobs}", env=spy)
    assert max(map(int, re.findall(r"threads (\d)", err))) == jobs


def test_plan_shows_memory_and_disk_under_the_budget():
    commands, remarks = run("comppi plan 100M --memory 300M")
    assert commands.endswith("--memory 300M\n")
    assert "working on disk" in remarks
    assert all(int(size) <= 315 for size in re.findall(r"(\d+) MB of memory", remarks))
    assert "on disk" not in run("comppi plan 1M --memory 1G")[1]


def test_the_python_api_takes_a_budget():
    assert arccot.quotient(5, 10, memory="1G").value == arccot.quotient(5, 10, memory=2**30).value
    with pytest.raises(comppi.ResourceError, match="least"):
        comppi.pi_digits(10**8, memory="20M")
    with pytest.raises(comppi.InputError, match="size"):
        comppi.pi_digits(10, memory="lots")


@pytest.mark.parametrize("memory", ["", "100k"])
def test_no_number_waits_for_the_garbage_collector(monkeypatch, memory):
    """A worker makes few objects, so the collector seldom runs, and cycles would pile up there."""
    monkeypatch.setenv("ARCCOT_STEP_MEMORY", memory)
    monkeypatch.setattr(runner, "SMALL_JOB", math.inf)
    gc.collect()
    gc.set_debug(gc.DEBUG_SAVEALL)
    try:
        comppi.pi_digits(100_000)
        gc.collect()
        held = gc.get_referents(*gc.garbage)
    finally:
        gc.set_debug(0)
        gc.garbage.clear()
    assert [
        n.bit_length() for n in held if isinstance(n, mpz | xmpz) and n.bit_length() > 999
    ] == []


def test_the_series_need_no_more_memory_than_the_default_pair():
    default, series = (
        int(re.search(r"(\d+)M$", run(f"comppi 10M {names} --memory 1M", 3)[1])[1])
        for names in ("", "chudnovsky ramanujan")
    )
    assert series <= default


def test_a_remembered_tight_budget_keeps_the_blocks_short():
    job = "comppi 10M chudnovsky ramanujan --exact -o pi.txt"
    least = re.search(r"\d+M$", run(f"{job} --memory 1M", 3)[1])[0]
    killed(f"{job} --memory {least}")
    run("resume")
    assert Path("pi.txt").read_text().endswith("5348955897\n")
