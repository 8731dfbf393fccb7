import os
from pathlib import Path

import pytest

from arccot_common.files import numberfile
from tests.support import oracles
from tests.support.commands import WORK, contents, falsify, run, with_fault


def number(path):
    with numberfile.opened(path) as file:
        return file.numbers()[0]


def test_it_prints_the_paths_of_read_only_files():
    out, _ = run("arccot 1k 239 5.5 [1] 239")
    paths = [Path(line) for line in out.splitlines()]
    assert [path.name for path in paths] == [f"{x}-1000.quotient" for x in (239, "11_2", 1, 239)]
    assert set(WORK.iterdir()) == set(paths)
    assert not any(path.stat().st_mode & 0o222 for path in paths)


def test_the_body_is_the_floor_with_its_integer_part_last():
    run("arccot 1000 1")
    body = (WORK / "1-1000.quotient").read_bytes()[-436:]
    assert body == int(oracles.arccot(1, 1 << 3456)).to_bytes(436, "little")


def test_bytes_do_not_depend_on_series_jobs_or_arithmetic():
    run("arccot 300k 15 79/3 --dir a --jobs 1")
    run("arccot 300k 15 79/3 --dir b --jobs 3 --series euler")
    _, err = run("arccot 300k 15 79/3", env={"ARCCOT_KERNEL": "gmp", "ARCCOT_DIR": "c"})
    assert contents("a") == contents("b") == contents("c")
    assert "GMP" in err


def test_a_longer_quotient_gives_the_bytes_of_a_shorter():
    run("arccot 5000 239")
    assert "1 reused" in run("arccot 100 239")[1]
    run("arccot 100 239 --dir fresh")
    assert contents()["239-100.quotient"] == contents("fresh")["239-100.quotient"]


def test_a_file_under_another_quotients_name_is_not_mistaken_or_lost():
    run("arccot 100 5")
    (WORK / "5-100.quotient").rename(WORK / "239-100.quotient")
    five, other = run("arccot 100 5 239")[0].split()
    assert number(Path(five)) == oracles.arccot(5, 1 << 480)
    assert number(Path(other)) == oracles.arccot(239, 1 << 480)


@pytest.mark.parametrize("method", ["split", "classic"])
@pytest.mark.parametrize("series", ["euler", "gregory"])
def test_keep_leaves_a_stripped_fraction(method, series):
    run(f"arccot 5000 239 --keep --method {method} --series {series}")
    n, d = (number(next(WORK.glob(f"*.{kind}"))) for kind in ("numerator", "denominator"))
    assert abs((n << 16_700) // d - oracles.arccot(239, 1 << 16_700)) <= 1
    assert d.bit_length() < 1.25 * 16_700  # about 1.7 times before stripping


def test_show():
    run("arccot 777 2513489/2")
    out, err = run("arccot show arccot-files/2513489_2-777.quotient")
    assert out == f"0.{oracles.arccot('2513489/2', 10**777).digits().zfill(777)}\n"
    assert "2513489/2" in err


def test_verify_tells_good_from_damaged_and_wrong():
    run("arccot 40k 1 5 7 239")
    assert run("arccot verify arccot-files/1-40000.quotient")[0].count(": ok") == 1
    falsify(WORK / "5-40000.quotient", 0)
    (WORK / "7-40000.quotient").chmod(0o644)
    os.truncate(WORK / "7-40000.quotient", 1000)
    before = contents()
    out, _ = run(f"arccot verify {' '.join(map(str, WORK.iterdir()))}", 1)
    assert "5-40000.quotient has a good checksum but a wrong value" in out
    assert "7-40000.quotient is damaged" in out
    assert out.count(": ok") == 2
    assert contents() == before


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("arccot 100", "COT"),
        ("arccot lots 5", "'lots'"),
        ("arccot 1G 5 1/2", "at least 1"),
        ("arccot 1G 5 1 --series gregory", "--series euler"),
        ("arccot 100 5 --jobs 0", "--jobs"),
        ("arccot 100 5 --method taylor --keep", "--keep"),
        ("arccot 1G 5 --dir notes/work", "notes is not a folder"),
        ("arccot show notes", "not a quotient"),
        ("arccot verify missing", "cannot read missing"),
        ("arccot stats 5 --terms 1000000000", "try fewer"),
    ],
)
def test_bad_input(command, cause):
    Path("notes").write_text("hello")
    out, err = run(command, 2)
    assert cause in err
    assert not out
    assert not WORK.exists()


@pytest.mark.parametrize("program", ["arccot", "comppi", "resume"])
def test_help_and_version(program):
    assert "Examples:" in run(f"{program} --help")[0]
    assert "GMP" in run(f"{program} --version", env={"ARCCOT_KERNEL": "gmp"})[0]


def test_list():
    assert run("arccot list")[0] == "0 quotients; arccot-files uses 0 bytes\n"
    run("arccot 2000 2513489/2 5")
    (WORK / "junk.quotient").write_text("?")
    out, err = run("arccot list")
    assert [line.split()[:2] for line in out.splitlines()[1:3]] == [
        ["5", "2,000"],
        ["2513489/2", "2,000"],
    ]
    total = sum(path.stat().st_size for path in WORK.iterdir())
    assert out.endswith(f"2 quotients; arccot-files uses {total / 1000:.3g} kB\n")
    assert "junk.quotient is damaged" in err


def test_show_reads_its_file_once_for_each_making_of_the_text():
    run("arccot 100 5")
    counting = with_fault("""
        import sys
        from arccot_common.files.numberfile import Reader
        def checked(*arguments, checked=Reader.checked):
            print("read", file=sys.stderr)
            return checked(*arguments)
        Reader.checked = checked
    """)
    assert run("arccot show -q arccot-files/5-100.quotient", env=counting)[1] == "read\n" * 2
