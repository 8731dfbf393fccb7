"""Real Dask workers on loopback, of which one goes wrong again and again."""

import re
from contextlib import closing
from pathlib import Path

import pytest

from tests.support import oracles
from tests.support.commands import ROOT, contents, run, with_fault
from tests.support.dask_cluster import DaskCluster

pytestmark = pytest.mark.slow
PI = "comppi 500k --exact --cluster "


@pytest.fixture
def cluster(tmp_path_factory):
    with closing(DaskCluster(tmp_path_factory.mktemp("cluster"))) as cluster:
        yield cluster


def address(worker):
    return re.search(r"Start worker at: +(\S+)", worker.log.read_text())[1]


def flipping(times=10**9):
    """Bad memory: a bit flips in each task's result, while it still has its residue."""
    return with_fault(f"""
        import sys
        sys.path.append({str(ROOT)!r})
        from arccot_common.engine import tasks
        from tests.support import flips

        def evaluate(*arguments, evaluate=tasks.Recipe.evaluate):
            numbers = evaluate(*arguments)
            with open("tasks", "a") as log:
                if numbers[0].value.bit_length() > 64 and log.write(".") and log.tell() <= {times}:
                    flips.flip_bit(numbers[0].value, 7)
            return numbers

        tasks.Recipe.evaluate = evaluate
    """)


@pytest.mark.parametrize(
    ("digits", "formula"), [(500_000, ""), (2_000_000, "chudnovsky ramanujan")]
)
def test_a_faulty_worker_is_shunned_and_no_step_fails_there_twice(cluster, digits, formula):
    (bad,), _ = cluster.add_workers(1, env=flipping()), cluster.add_workers(1)
    out, err = run(f"comppi {digits} {formula} --exact --cluster {cluster.address}")
    assert out == oracles.pi(digits) + "\n"
    assert re.findall(r"worker (\S+) has failed twice; going on without it", err) == [address(bad)]
    steps = re.findall(r"warning: (.*) on the worker .*doing it again", err)
    assert 2 <= len(steps) == len(set(steps)) <= 3  # one more may have been sent already
    assert len((bad.log.parent / "tasks").read_text()) == len(steps)


def test_the_only_worker_is_used_all_the_same_and_held_to_its_checks(cluster):
    cluster.add_workers(1, env=flipping(3))
    out, err = run(PI + cluster.address)
    assert out == oracles.pi(500_000) + "\n"
    assert err.count("has failed twice; using it until there is a better one") == 1
    assert err.count("doing it again") == 3


def test_the_only_worker_stops_the_job_if_it_is_never_right(cluster):
    cluster.add_workers(1, env=flipping())
    assert re.search(r"on the worker \S+ failed 4 times", run(PI + cluster.address, 1)[1])
    cluster.add_workers(1)
    assert run(f"resume --cluster {cluster.address}")[0] == oracles.pi(500_000) + "\n"


def test_a_worker_that_damages_the_results_it_holds_is_shunned(cluster):
    fault = with_fault("""
        from arccot_common.engine.cluster import remote
        def perform(*arguments, perform=remote.perform):
            contents = perform(*arguments)
            return contents[:-9] + bytes([contents[-9] ^ 1]) + contents[-8:]
        remote.perform = perform
    """)
    (bad,), _ = cluster.add_workers(1, env=fault), cluster.add_workers(1)
    out, err = run(PI + cluster.address)
    assert out == oracles.pi(500_000) + "\n"
    assert re.findall(r"worker (\S+) has failed twice; going on without it", err) == [address(bad)]


def ending_as_told():
    """Every task ends by the statement in the file `ending`."""
    return with_fault(f"""
        import asyncio, pathlib, threading
        from arccot_common.engine import tasks
        from arccot_common.errors import ResourceError

        class Unspeakable(Exception):
            __str__ = __repr__ = __reduce__ = None

        def endless():
            endless()

        def evaluate(*arguments):
            exec(pathlib.Path({str(Path("ending").absolute())!r}).read_text())

        tasks.Recipe.evaluate = evaluate
    """)


def test_the_job_learns_of_every_end_of_a_task(cluster):
    (worker,) = cluster.add_workers(1, env=ending_as_told())
    for statement, words in {
        "endless()": "RecursionError: maximum recursion depth",
        "raise SystemExit(5)": "SystemExit: 5",
        "raise KeyboardInterrupt": "KeyboardInterrupt",
        "raise asyncio.CancelledError": "CancelledError",
        "raise KeyError(threading.Lock())": "KeyError: <unlocked",
        "raise Unspeakable": "Unspeakable",
    }.items():
        Path("ending").write_text(statement)
        _, err = run(f"arccot 100 5 --cluster {cluster.address}", 3)
        assert re.search(rf"workers failed 6 times on \[5\] .*{words}", err)
    assert worker.poll() is None


@pytest.mark.parametrize("statement", ["endless()", "raise ResourceError('the disk is full')"])
def test_another_worker_takes_over_from_one_whose_tasks_raise(cluster, statement):
    Path("ending").write_text(statement)
    (bad,), _ = cluster.add_workers(1, env=ending_as_told()), cluster.add_workers(1)
    _, err = run(f"arccot 1M 7 8 9 10 11 --cluster {cluster.address}")
    assert f"failed on the worker {address(bad)}: " in err
    assert f"{address(bad)} has failed twice; going on without it" in err
    run("arccot 1M 7 8 9 10 11 --dir local")
    assert contents() == contents("local")


def test_an_end_that_dask_keeps_to_itself_is_found_by_the_roll_call(cluster):
    """Its client cannot unpickle so deep a traceback, and drops the message."""
    fault = with_fault("""
        from arccot_common.engine.cluster import remote
        def perform(*arguments):
            perform()
        remote.perform = perform
    """)
    cluster.add_workers(1, env=fault)
    assert "workers failed 6 times" in run(f"arccot 100 5 --cluster {cluster.address}", 3)[1]
