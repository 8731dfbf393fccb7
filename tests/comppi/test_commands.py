import os
import shlex
import textwrap
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from comppi._digits.layout import Format, laid_out
from tests.support import oracles
from tests.support.commands import ROOT, WORK, finish, run, snapshots, started, with_fault

EXAMPLES = shlex.quote(str(ROOT / "examples"))


def table(decimals):
    rows = textwrap.wrap(decimals, 50)
    return "\n".join(["3.", *(" ".join(textwrap.wrap(row, 10)) for row in rows)]) + "\n"


def test_digits_go_to_stdout_and_the_summary_to_stderr():
    out, err = run(f"comppi 1000 {EXAMPLES}/wetherfield.txt")
    assert out == oracles.pi(len(out) - 3) + "\n"
    assert f"{len(out) - 3:,} decimals agreed" in err
    assert len(out) > 1003
    assert out[-11:-1] in err
    assert "\x1b" not in err
    assert run("comppi 1000 --quiet") == (out, "")


def test_the_familiar_table():
    out, err = run("comppi 1000 machin --method taylor --format table --exact")
    assert out == table(oracles.pi(1000)[2:])
    assert "no second one" in err


@given(st.lists(st.text("0123456789", max_size=120), min_size=1).filter(any))
def test_layouts_do_not_depend_on_where_pieces_end(pieces):
    def text(style):
        return b"".join(laid_out([piece.encode() for piece in pieces], style, b"3.")).decode()

    decimals = "".join(pieces)
    assert text(Format.PLAIN) == f"3.{decimals}\n"
    assert text(Format.GROUPS) == f"3.{' '.join(textwrap.wrap(decimals, 5))}\n"
    assert text(Format.TABLE) == table(decimals)


def test_longer_and_renamed_quotients_are_reused():
    run("arccot 3000 5 239 3")
    (WORK / "5-3000.quotient").rename(WORK / "from the laptop.bin")
    out, err = run(f"comppi 2000 {EXAMPLES}/machin-hutton.txt --exact")
    assert out == oracles.pi(2000) + "\n"
    assert "1 computed, 3 reused" in err


def test_an_identity_from_stdin():
    out, _ = run("comppi 50 - hutton --exact", text="pi/4 = 4 atan(1/5) - atan(1/239)")
    assert out == oracles.pi(50) + "\n"


def test_a_blind_pair_is_warned_of():
    _, err = run("comppi 50 takano gauss --quiet")
    assert [line for line in err.splitlines() if "unchecked" in line and "[239]" in line]
    assert "[57]" not in err


def test_a_false_identity_computes_nothing():
    out, err = run("comppi 1G - machin", 1, text="[1] = 4[5] - [238]")
    assert "<stdin>:1" in err
    assert "off by about 7.0e-05" in err
    assert not out
    assert not WORK.exists()


def test_a_closed_pipe_ends_quietly():
    with started("comppi 200k --quiet") as job:
        assert job.stdout.read(50) == oracles.pi(48)
        job.stdout.close()
        assert job.stderr.read() == ""
        assert job.wait() == 0
    assert not snapshots()


@pytest.mark.posix
def test_output_replaces_the_file_that_a_link_points_to():
    Path("old.txt").write_text("old")
    Path("link").symlink_to("old.txt")
    assert run("comppi 20 --exact -o link")[0] == ""
    assert Path("old.txt").read_text() == oracles.pi(20) + "\n"
    assert sorted(os.listdir()) == ["arccot-files", "link", "old.txt"]


def test_a_terminal_shows_bars():
    ours, theirs = pytest.importorskip("pty").openpty()
    shown = b""
    with started("comppi 2M -o '[bold]pi'", stderr=theirs, env={"TERM": "xterm"}) as job:
        os.close(theirs)
        with suppress(OSError):
            while chunk := os.read(ours, 4096):
                shown += chunk
        finish(job)
    os.close(ours)
    for expected in (b"[2513489/2]", b"waiting", b" left", b"[bold]pi"):
        assert expected in shown


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("", "DIGITS"),
        ("0", "DIGITS"),
        ("1G machine", "did you mean machin?"),
        ("1G machin hutton euler", "euler is a third"),
        ("1G typo.txt", "typo.txt:2: expected"),
        ("1G .", "cannot read ."),
        ("1G -o missing/pi.txt", "no folder"),
        ("1G -o .", "it is a folder"),
        ("1G -o typo.txt/pi.txt", "cannot write"),
        ("1G --format wide", "--format"),
    ],
)
def test_bad_input_is_refused_before_any_work(arguments, cause):
    Path("typo.txt").write_text("[1] = 2[3] + [7]\n[1] = 4[5 - [239]\n")
    out, err = run(f"comppi {arguments}", 2)
    assert cause in err
    assert not out
    assert not WORK.exists()


def test_list_has_every_name_and_its_credit():
    out, _ = run("comppi list")
    assert "wetherfield  cost 1.00" in out
    assert "John Machin" in out


@pytest.mark.parametrize("identities", ["machin", "takano gauss", "'pi = 16[5] - 4[239]'"])
def test_the_pair_command_that_a_warning_offers_works(identities):
    offered = run(f"comppi 50 {identities} -q")[1].partition("For a sound pair: ")[2]
    assert run("comppi 50 - --exact -q", text=run(offered)[0]) == (oracles.pi(50) + "\n", "")


@pytest.mark.parametrize("digits", ["1000", "3M"])
def test_a_long_job_says_once_that_the_kernel_was_not_built(digits):
    unbuilt = with_fault("""
        import sys
        sys.modules["arccot_common.arithmetic._kernel"] = None
        from arccot_common.engine import runner
        from arccot_common.system.here import system
        system.kernel_advice, runner.LONG_JOB = lambda: "Get it thus", 0.2
    """)
    _, err = run(f"arccot {digits} 1000003", env=unbuilt | {"ARCCOT_KERNEL": ""})
    assert err.count("Get it thus") == (digits == "3M")
