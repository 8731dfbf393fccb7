import struct
import zlib
from pathlib import Path

import pytest

from tests.support import oracles
from tests.support.commands import WORK, contents, falsify, interrupt, overwrite, run, snapshots

HARM = {
    "flipped": lambda data: data[:-9] + bytes([data[-9] ^ 4]) + data[-8:],
    "cut short": lambda data: data[:-4],
    "empty": lambda data: b"",
    "zero-filled": lambda data: bytes(len(data)),
    "to Windows line ends": lambda data: data.replace(b"\n", b"\r\n"),
    "to Unix line ends": lambda data: data.replace(b"\r\n", b"\n"),
}
JOB = "comppi 1M --exact --quiet"
STEP_MEMORY = "400k"


def from_the_future(path):
    data = path.read_bytes()
    end = 16 + struct.unpack_from("<I", data, 12)[0]
    start = data[:8] + struct.pack("<I", 2) + data[12:end]
    overwrite(path, start + struct.pack("<I", zlib.crc32(start)) + data[end + 4 :])
    return path.read_bytes()


def test_damaged_quotients_are_named_set_aside_and_recomputed():
    run("comppi 2000")
    sound = contents()
    harmed = {name: harm(sound[name]) for name, harm in zip(sound, HARM.values(), strict=True)}
    for name, data in harmed.items():
        overwrite(WORK / name, data)
    out, err = run("comppi 2000 --exact --quiet")
    assert out == oracles.pi(2000) + "\n"
    assert all(f"{name} is damaged" in err for name in sound)
    (WORK / "damaged").rename("aside")
    assert contents("aside") == harmed
    assert contents() == sound


@pytest.mark.parametrize("harm", ["flipped", "zero-filled"])
@pytest.mark.usefixtures("anywhere")
def test_damaged_snapshots_are_named_and_recomputed(harm):
    interrupt(JOB)
    for quotient in WORK.glob("*.quotient"):  # after a late kill, its snapshots would go unread
        quotient.unlink()
    victims = snapshots()
    for path in victims:
        overwrite(path, HARM[harm](path.read_bytes()))
    out, err = run("resume")
    assert out == oracles.pi(1_000_000) + "\n"
    assert all(f"{path} is damaged" in err for path in victims)


def test_a_damaged_record_says_what_to_rerun_and_the_snapshots_survive():
    interrupt(JOB)
    (record,) = WORK.glob("snapshots/*/job")
    record.write_bytes(b"")
    saved = snapshots()
    assert "Repeat the command that began this job" in run("resume", 2)[1]
    assert snapshots() == saved
    assert run(JOB)[0] == oracles.pi(1_000_000) + "\n"
    assert not (WORK / "snapshots").exists()


def test_a_newer_quotient_is_refused_and_left_alone():
    run("arccot 100 239")
    path = WORK / "239-100.quotient"
    data = from_the_future(path)
    for command in ("comppi 100 machin", "arccot 100 239", f"arccot show {path}"):
        assert "format version 2" in run(command, 2)[1]
    assert contents() == {path.name: data}


@pytest.mark.parametrize("which", [snapshots, lambda: list(WORK.glob("snapshots/*/job"))])
def test_a_newer_snapshot_or_record_is_refused_and_left_alone(which):
    interrupt(JOB)
    path = which()[0]
    data = from_the_future(path)
    for command in ("resume", JOB):
        assert "format version 2" in run(command, 2)[1]
    assert path.read_bytes() == data


@pytest.mark.parametrize(
    ("cotangent", "bit", "symptom"),
    [(15, 3000, "disagree from about decimal 1,1"), (1710, 300, "disagree"), (107, 6784, "not 3")],
)
@pytest.mark.parametrize("memory", ["", "4k"])
def test_a_wrong_value_with_a_good_checksum_is_found(cotangent, bit, symptom, memory, monkeypatch):
    run("comppi 2000")
    monkeypatch.setenv("ARCCOT_STEP_MEMORY", memory)
    path = WORK / f"{cotangent}-2000.quotient"
    falsify(path, bit)
    _, err = run("comppi 2000 --exact -o pi.txt", 1)
    assert symptom in err
    assert f"At fault: {path}." in err
    assert not Path("pi.txt").exists()
    assert list(contents(WORK / "damaged")) == [path.name]
    run("resume")
    assert Path("pi.txt").read_text() == oracles.pi(2000) + "\n"


def test_an_error_too_small_to_see_costs_no_digit():
    run("comppi 730")
    falsify(WORK / "2513489_2-730.quotient", 1)
    out, _ = run("comppi 730")
    assert oracles.pi(900).startswith(out[:-1])
