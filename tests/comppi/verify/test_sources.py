"""Where the digits come from, theirs and ours, and where the verdict goes."""

import gzip
import io
import os
from pathlib import Path

import pytest

import comppi
from comppi._verify import pi, spool
from tests.comppi.verify.checking import PI, check, table
from tests.comppi.verify.layouts import places
from tests.support.commands import finish, run, started


def test_digits_on_the_command_line_leave_nothing_behind():
    Path("3.14").write_text("3.15")
    out, err = run("comppi verify 3.14159 3.14 1000.txt", 2)
    assert out.splitlines() == [
        "<text>: all 5 decimals right",
        "3.14: 1 of 2 decimals right; decimal 2 is 5, not 4",
    ]
    assert "cannot read 1000.txt" in err
    assert os.listdir() == ["3.14"]


@pytest.mark.parametrize("text", [PI, "3,14159", "pi = 3.14159...", "3.\n14159", "243f6a88"])
def test_python_takes_the_text_itself(text):
    assert comppi.verify(text, folder="work")


@pytest.mark.parametrize("name", ["pi-3.14", "my 3.14.txt", "runs/pi 3.14", "3.c", Path("3.14")])
def test_a_missing_file_is_not_taken_for_text(name):
    with pytest.raises(comppi.InputError, match="cannot read"):
        comppi.verify(name)


def test_python_takes_an_open_file_and_leaves_it_open():
    Path("f").write_text(f"\u03c0 = {PI[:30]}0", "utf-16")
    Path("g").write_bytes(gzip.compress(PI.encode()))
    with open("f", encoding="utf-16") as text, open("f", "rb") as data, gzip.open("g") as packed:
        assert [(x.name, x.first_wrong) for x in comppi.verify(text)] == [("f", 29)]
        assert comppi.verify(data)[0].first_wrong == 29
        assert comppi.verify(packed)
        assert not text.closed
    assert comppi.verify(io.BytesIO(PI.encode()))[0].name == "<text>"
    with pytest.raises(comppi.InputError, match=r"cannot read f: .*closed file"):
        comppi.verify(text)


@pytest.mark.parametrize(("base", "noun"), [(16, "hexadecimal"), (2, "binary")])
def test_what_extract_prints_shows_its_base(base, noun):
    for first in range(1000, 1400, 16):
        said = f"f: {noun} places {first:,} to {first + 15:,} right"
        assert check(places(base)[first - 1 : first + 15] + "\n", start=first) == (0, said)


@pytest.mark.posix
@pytest.mark.parametrize(
    ("arguments", "code"),
    [("verify 3.14 3.15 3.141", 1), ("verify 3.14 3.141", 0), ("check machin 'pi = 3[1]'", 1)],
)
def test_a_failure_is_not_lost_to_a_closed_pipe(arguments, code):
    reader, writer = os.pipe()
    os.close(reader)
    with started(f"comppi {arguments}", stdout=writer) as job:
        os.close(writer)
        finish(job, code)


def flipping(monkeypatch, times):
    """Flip a bit in the spool of our digits, just after some are put there."""
    compute, left = pi.Pi._compute, iter(range(times))

    def spoilt(self, *request):
        compute(self, *request)
        if next(left, None) is not None:
            self.spool.file.seek(self.spool.size // 2)
            byte = self.spool.file.read(1)[0]
            self.spool.file.seek(self.spool.size // 2)
            self.spool.file.write(bytes([byte ^ 1]))

    monkeypatch.setattr(pi.Pi, "_compute", spoilt)


@pytest.mark.parametrize("in_memory", [100, 10**6])
def test_a_flipped_bit_in_our_digits_is_not_blamed_on_the_file(monkeypatch, capsys, in_memory):
    monkeypatch.setattr(spool, "IN_MEMORY", in_memory)
    flipping(monkeypatch, 1)
    (verdict,) = comppi.verify(table(last=9000))
    assert verdict.message == "<text>: all 9,000 decimals right"
    assert "reading our digits: a temporary copy has changed" in capsys.readouterr().err


def test_a_bit_that_always_flips_gives_no_verdict(monkeypatch):
    flipping(monkeypatch, 100)
    with pytest.raises(comppi.CheckError, match="suspect that machine's memory"):
        comppi.verify(PI)
