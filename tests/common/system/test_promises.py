"""What every system must keep. Under Wine these are the quick tests."""

import errno
import os
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from gmpy2 import mpz

import arccot
import comppi
from arccot_common.arithmetic.allowance import Allowance, allowing
from arccot_common.engine import runner
from arccot_common.files import durable, locks, records
from arccot_common.files.folder import Folder
from arccot_common.system.here import system
from arccot_common.terminal.messages import Messages
from tests.support import oracles
from tests.support.commands import WORK, killed, run, started, until


def test_a_read_only_file_is_committed_replaced_and_removed():
    draft, path = Path("draft"), Path("\u03c0")
    for text in (b"one\n", b"two\n\x1a"):
        durable.write_temporary(draft, [b"left by a crash"], read_only=True)
        durable.write_temporary(draft, [text], read_only=True)
        durable.commit(draft, path)
        assert path.read_bytes() == text
        assert not path.stat().st_mode & 0o222
    system.remove(path)
    system.remove(path)
    assert os.listdir() == []


def test_a_reader_keeps_its_place_and_is_in_nobodys_way():
    Path("file").write_bytes(b"0123\r\n\x1a789")
    with open("file", "rb", buffering=0, opener=system.opener) as file:
        other, view = system.reopen(file.fileno()), memoryview(bytearray(5))
        assert file.read(2) == b"01"
        assert (system.read_at(other, view, 4), bytes(view)) == (5, b"\r\n\x1a78")
        assert file.read(2) == b"23"
        system.remove(Path("file"))
        assert system.read_at(other, view, 8) == 2
        os.close(other)
    assert os.listdir() == []


def test_a_killed_process_leaves_no_lock_and_no_scratch():
    Path("hold.py").write_text(
        "from pathlib import Path\n"
        "from arccot_common.files import locks\n"
        "from arccot_common.system.here import system\n"
        "held = locks.acquire(Path('a/b'), print)\n"
        "system.write_at(system.open_scratch(Path('a/b'), 'scratch-'), memoryview(b'x'), 9)\n"
        "print(flush=True)\n"
        "input()\n"
    )
    with started("python hold.py") as holder:
        holder.stdout.readline()
        assert locks.is_held(Path("a/b"))
        assert system.birth(holder.pid) is not None
        with locks.acquire(Path("a/b"), waiting=holder.kill):
            holder.wait(10)
            assert until(lambda: os.listdir("a/b") == ["lock"])
    assert system.birth(holder.pid) is None
    assert os.listdir() == ["hold.py"]


def test_a_users_file_named_lock_stays():
    Path("a/b").mkdir(parents=True)
    Path("a/b/lock").write_text("mine")
    locks.acquire(Path("a/b"), print).close()
    assert Path("a/b/lock").read_text() == "mine"


def test_the_machine_is_measured():
    before = system.resident()
    held = b"x" * (40 << 20)
    assert system.own_peak() >= 0.9 * system.resident() > 0.9 * before + len(held) / 2
    assert system.free_memory() > len(held)
    assert 1 <= system.cores() <= os.cpu_count()


@pytest.mark.parametrize("output", ["/home/no one/pi.txt", "C:\\Users\\me\\pi.txt"])
def test_an_output_that_means_nothing_here_needs_a_new_name(output):
    killed("comppi 3000 --exact -o pi.txt")
    record = records.load(*records.find(WORK))
    foreign = {"output": output, "output_from_folder": None}
    replace(record, options={**record.options, **foreign}).save(WORK)
    assert "-o" in run("resume", 2)[1]
    run("resume -o here.txt")
    assert Path("here.txt").read_bytes() == oracles.pi(3000).encode() + b"\n"
    assert sorted(os.listdir()) == ["arccot-files", "fault", "here.txt"]


@pytest.fixture
def most(monkeypatch):
    """A lowered limit of GMP's. An allowance remembers it, so this has one of its own."""
    monkeypatch.setattr(system, "most_bits", 80_000)
    with allowing(Allowance()):
        yield system.most_bits


@pytest.mark.parametrize("method", ["taylor", "classic"])
def test_a_method_that_cannot_use_the_disk_is_refused_past_gmps_limit(most, method):
    with pytest.raises(comppi.ResourceError, match="Use --method split"):
        arccot.quotient(239, 30_000, method=method, folder=WORK)
    assert list(WORK.iterdir()) == []


@pytest.mark.parametrize("memory", ["", "400k"])
def test_numbers_too_long_for_gmp_go_to_the_disk(monkeypatch, most, memory):
    """With an allowance, a task also moves its numbers to and fro between its steps."""
    monkeypatch.setattr(runner, "SMALL_JOB", float("inf"))
    monkeypatch.setenv("ARCCOT_STEP_MEMORY", memory)
    # What must stay in memory is as far below the limit as in a real job.
    monkeypatch.setattr("arccot._methods.split.ranges.BLOCK_SCALE", 600)
    monkeypatch.setattr("arccot._methods.split.ranges._SHORT_BLOCK", 0)
    monkeypatch.setattr("comppi._digits.emit.PIECE_SCALE", 1)
    lengths = set()

    def watch(_, event, result):
        if event == "return" and isinstance(result, mpz):
            lengths.add(result.bit_length())

    sys.setprofile(watch)
    try:
        digits = comppi.pi_digits(30_000, "machin", "chudnovsky", folder=WORK)
        quotient = arccot.quotient(239, 30_000, folder=WORK)
        decimals = quotient.decimals()
    finally:
        sys.setprofile(None)
    assert digits == oracles.pi(30_000)
    assert quotient.value == oracles.arccot(239, mpz(2) ** quotient.bits) > 2**most
    assert decimals == f"0.00{oracles.arccot(239, 10**30_000)}"
    assert most / 2 < max(lengths) <= most


def test_a_path_that_is_never_found_is_refused(monkeypatch):
    """That is how Windows reports one that is too long, or a protected folder."""
    tries = []

    def lock(path, _):
        assert len(tries) < 1000, "it would try for ever"
        tries.append(path)
        raise FileNotFoundError(errno.ENOENT, "not found")

    monkeypatch.setattr(system, "lock", lock)
    monkeypatch.setattr(locks.time, "sleep", lambda _: None)
    with pytest.raises(comppi.InputError, match=r"not found \(its path may be too long"):
        arccot.quotient(5, 10, folder=WORK)


def test_a_lock_may_pass_through_any_number_of_hands_while_we_wait(monkeypatch):
    holders = list(range(100))

    def lock(path, waiting, lock=system.lock):
        if not holders:
            return lock(path, waiting)
        waiting()
        raise FileNotFoundError(errno.ENOENT, f"holder {holders.pop()} removed it")

    monkeypatch.setattr(system, "lock", lock)
    with locks.acquire(Path("a/b"), lambda: None):
        assert locks.is_held(Path("a/b"))


def test_a_damaged_file_that_cannot_be_set_aside_is_reported(monkeypatch):
    def too_long(*_):
        raise FileNotFoundError(errno.ENOENT, "not found")

    folder = Folder(Path(), Messages())
    folder.set_aside(Path("gone"), "another program was first")
    Path("bad").touch()
    monkeypatch.setattr(system, "replace", too_long)
    with pytest.raises(comppi.ResourceError, match="cannot write damaged"):
        folder.set_aside(Path("bad"), "it is empty")
