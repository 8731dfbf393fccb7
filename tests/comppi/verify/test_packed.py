"""Compressed files, archives, y-cruncher's files, and the limits on all input."""

import bz2
import gzip
import io
import lzma
import tarfile
import zipfile
from itertools import repeat
from pathlib import Path
from types import SimpleNamespace

import pytest

from arccot_common.errors import InputError
from comppi import _textfile
from comppi._verify import spool
from comppi._verify.pi import Pi
from comppi._verify.reader import Reader
from comppi._verify.spool import Spool
from comppi._verify.text import cleaned
from tests.comppi.verify.checking import PI, check, ours, table
from tests.comppi.verify.layouts import places

DATA = PI.encode()
RIGHT = "all 1,000 decimals right"


def zipped(**members):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return file.getvalue()


def tarred(data):
    with tarfile.open(fileobj=(file := io.BytesIO()), mode="w:gz") as archive:
        entry = tarfile.TarInfo("pi")
        entry.size = len(data)
        archive.addfile(entry, io.BytesIO(data))
    return file.getvalue()


STREAMS = [gzip.compress, bz2.compress, lzma.compress]
PACKERS = [*STREAMS, tarred, lambda data: zipped(pi=data)]


@pytest.mark.parametrize("pack", PACKERS)
def test_packed_whole_and_cut_short(pack):
    code, said = check(pack(DATA))
    assert (code, said.partition(": ")[2]) == (0, RIGHT)
    code, said = check(pack(DATA)[:-6])
    assert code == 2
    assert "cannot unpack" in said


@pytest.mark.parametrize("pack", STREAMS)
def test_a_damaged_second_stream_is_not_the_end(pack):
    first, second = pack(DATA[:500]), pack(DATA[500:])
    assert check(first + second) == (0, f"f: {RIGHT}")
    assert check(first + b"?" + second[1:])[0] == 2


def test_each_member_has_a_verdict():
    notes = []
    assert check(zipped(a=DATA, readme="Enjoy", b=gzip.compress(b"3.15")), notes) == (
        1,
        f"f/a: {RIGHT}\nf/b: 1 of 2 decimals right; decimal 2 is 5, not 4",
    )
    assert notes == ["f/readme: no digits found; expected 3.14159..."]
    assert check(zipped(readme="Enjoy")) == (2, "f: no digits found in its 1 member")


@pytest.mark.parametrize("header", [1, 2])
@pytest.mark.parametrize("damage", [b"?", bytes(512), None], ids=["changed", "zeroed", "cut"])
def test_a_damaged_tar_header_is_not_the_end(header, damage):
    with tarfile.open(fileobj=(file := io.BytesIO()), mode="w") as archive:
        for name in "abc":
            (entry := tarfile.TarInfo(name)).size = 100
            archive.addfile(entry, io.BytesIO(DATA[:100]))
    data, at = file.getvalue(), 1024 * header
    assert check(data)[0] == 0
    code, said = check(data[:at] + (damage + data[at + len(damage) :] if damage else b""))
    assert (code, said.count("all 98 decimals right")) == (2, header)
    assert said.endswith(f"damaged or cut short after {'abc'[header - 1]!r}")


def test_other_packings_are_named():
    assert "zstd" in check(b"\x28\xb5\x2f\xfd....")[1]
    data = DATA
    for _ in range(5):
        data = gzip.compress(data)
    assert check(data) == (2, "f is packed more than 4 times over")


def ycd(base=10, size=100, block=0, total=0, first=None):
    width = {10: 19, 16: 16}[base]
    digits = places(base)[block * size : total or None][:size]
    header = (
        f"#Compressed Digit File\n\nFileVersion:\t1.1.0\n\nBase:\t{base}\n\n"
        f"FirstDigits:\t{first or '3.' + places(base)[:50]}\n\nTotalDigits:\t{total:020}\n\n"
        f"Blocksize:\t{size}\nBlockID:\t{block}\n\nEndHeader\n\n\0"
    )
    words = [
        int(digits[i : i + width].ljust(width, "0"), base) for i in range(0, len(digits), width)
    ]
    return header.replace("\n", "\r\n").encode() + b"".join(w.to_bytes(8, "little") for w in words)


@pytest.mark.parametrize(
    ("data", "code", "expected"),
    [
        (ycd(16), 0, "f: all 100 hexadecimal places right"),
        (ycd(block=3) + bytes(4000), 0, "f: decimals 301 to 400 right"),
        (ycd(16, block=9, total=937), 0, "f: hexadecimal places 901 to 937 right"),
        (gzip.compress(ycd(size=1000, total=500)), 0, "f: all 500 decimals right"),
        (ycd(first="3.15"), 1, "f (FirstDigits): 1 of 2 decimals right"),
        (ycd()[:-9], 2, "cut short at decimal 77; its header promises all up to 100"),
        (ycd()[:-8] + b"\xff" * 8, 2, "the word at decimal 96 is damaged"),
        ((ycd() + b"more" * 1000)[:4096], 0, "f: all 100 decimals right"),
        ((ycd() + b"more" * 1000)[:4097], 2, "goes on after decimal 100"),
        (ycd().replace(b"Base:\t10", b"Base:\t12"), 2, "no Base"),
        (ycd(block=2, total=200), 2, "leaves block 2 without digits"),
        (ycd()[:100], 2, "header has no end"),
    ],
    ids=range(12),
)
def test_ycd(data, code, expected):
    found, said = check(data)
    assert found == code
    assert expected in said


def test_options_may_not_contradict_a_header():
    assert check(ycd(), base=16) == (2, "f: its header makes --base 10, not 16")


def read_all(source, **options):
    pi = Pi(ours, lambda _: 10**6, print, Spool(Path("work")))
    for verdict in Reader(pi, **options).verdicts(source):
        if verdict.holds is None:
            raise InputError(verdict.message)


@pytest.mark.parametrize("pack", [bytes, *PACKERS])
def test_the_limit_counts_unpacked_bytes(pack):
    Path("f").write_bytes(pack(DATA + b"0" * 10**6))
    with pytest.raises(InputError, match="larger than the limit of 300 kB"):
        read_all("f", limit=300_000)


@pytest.mark.parametrize(
    ("start", "unit", "expected"),
    [
        (DATA, b"1", "larger than the limit of 3 MB"),
        (b"", b"yes" * 40 + b"\n", "no digits found in the first 1 MB"),
        (DATA, b"\n" + b"yes" * 40, "no digits in the last 1 MB"),
        (b"", b"\0", "not a text file"),
    ],
    ids=range(4),
)
def test_endless_input_is_refused(monkeypatch, start, unit, expected):
    chunks, starts = repeat(unit * (_textfile.CHUNK // len(unit))), [start] * bool(start)
    buffer = SimpleNamespace(
        read=lambda _: starts.pop() if starts else next(chunks), fileno=io.BytesIO().fileno
    )
    monkeypatch.setattr("sys.stdin", SimpleNamespace(buffer=buffer))
    with pytest.raises(InputError, match=expected):
        read_all("-", limit=3 * 10**6)


def test_many_digits_wait_on_disk_and_leave_nothing(monkeypatch):
    monkeypatch.setattr(spool, "IN_MEMORY", 100)
    assert check(zipped(pi=table(last=5000))) == (0, "f/pi: all 5,000 decimals right")
    assert list(Path("work").iterdir()) == []


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_chunks_may_end_anywhere(encoding):
    data = "3.14\r\r\n15\u00a0\x1b[1;31m92\r\n6\r5\u2026\x1a".encode(encoding)
    for cut in range(2, len(data)):
        assert (
            "".join(_textfile.decoded([data[:cut], data[cut:]])) == "3.14\n15\u00a092\n6\n5\u2026"
        )


def test_markup_may_be_cut_anywhere():
    page = '<p>3.14<b class="a b">15</b>&nbsp;92<!-- 6 -->\\u001b[1m5\\n0x35, 0x89</p>'
    for cut in range(3, len(page)):
        text = "".join(cleaned(iter([page[:cut], page[cut:]])))
        assert text == "\r3.1415 92\r//  6 \r5\r35, 89\r"
