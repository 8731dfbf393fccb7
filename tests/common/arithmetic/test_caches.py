"""A retry starts from fresh tables and caches, wherever it happens."""

import random
from contextlib import closing
from fractions import Fraction
from pathlib import Path

import pytest
from gmpy2 import mpz

import arccot
from arccot._methods.series import Series, SeriesName
from arccot._methods.split import summation
from arccot._methods.split.tree import Tree
from arccot_common.arithmetic import caches
from arccot_common.arithmetic.backend import kernel
from arccot_common.arithmetic.checked import measured
from arccot_common.arithmetic.products import mul
from arccot_common.engine.faults import Faults
from arccot_common.errors import CheckError
from arccot_common.terminal.messages import Messages
from tests.support import flips, oracles
from tests.support.commands import ROOT, run, with_fault
from tests.support.dask_cluster import DaskCluster
from tests.support.tables import flip_table_bit, spoil, tables

needs_tables = pytest.mark.skipif(not tables(), reason="the kernel's tables cannot be found")
A, B = mpz(3) ** 100_000, mpz(7) ** 50_000


@pytest.fixture(autouse=True)
def sound_afterwards():
    yield
    caches.renew()


def spoiled_at_start():
    return with_fault(f"""
        import sys
        sys.path.append({str(ROOT)!r})
        from tests.support.tables import spoil
        spoil("top_roots")
    """)


@needs_tables
def test_both_transforms_are_right_again_after_flips_in_every_table():
    def right():
        shifts = (0, 30_000, 60_000, 100_000, 130_000)
        by_fft = all(mul(A >> n, B >> n) == (A >> n) * (B >> n) for n in shifts)
        return by_fft, kernel.long_product(A, B, 1) == A * B

    assert right() == (True, True)
    chance = random.Random(0)
    assert {flip_table_bit(chance) for _ in range(400)} == tables().keys()
    assert right() == (False, False)
    caches.renew()
    assert right() == (True, True)


@needs_tables
@pytest.mark.parametrize("table", ["top_roots", "fft_roots[2]", "primes"])
def test_work_outside_the_graph_is_repeated_with_fresh_roots(table):
    def product():
        expected = measured(A) * measured(B)
        expected.value = kernel.long_product(A, B, 1) if table == "primes" else mul(A, B)
        return expected.verify().value

    mul(A, B)
    spoil(table)
    listener = Messages(quiet=True)
    assert Faults(listener).insist("multiplying", product) == A * B
    assert listener.faults == 1


def test_a_cache_of_numbers_is_emptied():
    tree = Tree.covering(Series(Fraction(7), SeriesName.GREGORY), 10_000)
    right = int(summation._factor_at(tree, 3).value)
    flips.flip_bit(summation._factor_at(tree, 3).value, 5)
    assert summation._factor_at(tree, 3).value != right
    caches.renew()
    assert summation._factor_at(tree, 3).value == right


@needs_tables
@pytest.mark.parametrize("small_job", [0, 1e9], ids=["in workers", "in this process"])
def test_a_python_call_mends_the_tables_for_later_calls_too(small_job):
    """In a process of its own, as one that has had threads does not fork its workers."""
    Path("calls.py").write_text(
        "import arccot\n"
        "from arccot_common.engine import runner\n"
        f"runner.SMALL_JOB = {small_job}\n"
        "for _ in range(2):\n"
        "    print(arccot.quotient(7, 50_000, jobs=1).decimals()[2:])\n"
    )
    out, err = run("python calls.py", env=spoiled_at_start())
    assert out.split() == [str(oracles.arccot(7, 10**50_000))] * 2
    assert err.count("doing it again") == 1


@needs_tables
def test_so_does_a_call_that_gives_up(monkeypatch):
    monkeypatch.setattr("arccot_common.engine.faults.REPEATS", 0)
    spoil("top_roots")
    with pytest.raises(CheckError, match="failed 1 times"):
        arccot.quotient(7, 50_000)
    assert mul(A, B) == A * B


@needs_tables
@pytest.mark.slow
def test_a_worker_that_has_not_failed_yet_does_not_spoil_the_retry():
    """Each of the workers inherits the flipped bit, or flips its own."""
    out, err = run("comppi 300k --exact --jobs 4", env=spoiled_at_start())
    assert out == oracles.pi(300_000) + "\n"
    steps = [
        line.partition(": ")[2].partition(": ")[0] for line in err.splitlines() if "again" in line
    ]
    assert steps
    assert len(set(steps)) == len(steps)


@needs_tables
@pytest.mark.slow
def test_a_dask_worker_mends_its_tables(tmp_path):
    with closing(DaskCluster(tmp_path / "cluster")) as cluster:
        cluster.add_workers(1, env=spoiled_at_start())
        out, err = run(f"comppi 300k --exact --cluster {cluster.address}")
    assert out == oracles.pi(300_000) + "\n"
    assert err.count("doing it again") == 1
