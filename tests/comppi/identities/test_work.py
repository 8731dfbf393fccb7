"""Reading takes work in proportion to a file's length, or is given up, saying so."""

from pathlib import Path

import pytest

import comppi
from comppi._identities.identity import Unread
from comppi._identities.reading import limits, reader

TOO_SLOW = "too much work for its length"
SUM = "+".join(f"[{n}]" for n in range(2, 200))
TINY = "".join(f"[{n}]+[2]\n" for n in range(3, 900))


@pytest.fixture
def little_allowance(monkeypatch):
    monkeypatch.setattr(limits, "ALLOWANCE", 30_000)


@pytest.mark.parametrize(
    "text",
    [
        TINY,
        SUM + "=[2]" * 200,
        f"pi = ({SUM})" + "*1" * 500,
        "pi = " + "+".join(f"[9^999+{n}]" for n in range(50)),
        f"{SUM} = 9.{'1' * 900}",
        "[2]+[3] " + "a b " * 3000,
        "1 " * 500 + "\n2" + " 1" * 500,
        "[2]+[3]" + r"\\1" * 9000,
    ],
    ids=["identities", "chain", "factors", "powers", "decimals", "words", "columns", "TeX rows"],
)
def test_short_text_cannot_ask_for_long_work(text, little_allowance):
    *before, last = reader.parts(text, "file")
    assert TOO_SLOW in last.reason
    assert last.name == (before[-1].name if before else "file")


def test_what_is_given_up_is_neither_passed_nor_missing(little_allowance):
    Path("true").write_text("pi/4=[2]+[3]\n" * 900)
    *before, last = verdicts = comppi.check("true")
    assert (bool(verdicts), all(before), last.holds) == (False, True, None)
    assert comppi.check("true:2")
    with pytest.raises(comppi.InputError, match=TOO_SLOW):
        comppi.pair("true:900")


def test_a_list_of_formulae_may_be_of_any_length(little_allowance):
    line = "pi/4 = 44[57] + 7[239] - 12[682] + 24[12943]  # Lehmer 1.5860\n"
    assert [each.holds for each in comppi.check(line * 500)] == [True] * 500


def test_each_file_has_its_own_allowance(little_allowance):
    dense, light = reader.parts(TINY, "dense"), reader.parts("pi/4 = [2] + [3]\n" * 9, "light")
    next(light)
    assert isinstance(list(dense)[-1], Unread)
    assert [isinstance(part, Unread) for part in light] == [False] * 8


def test_the_longest_sum_is_within_the_allowance():
    (verdict,) = comppi.check("pi = " + "+".join(f"[{n}]" for n in range(2, 1002)))
    assert verdict.holds is False


@pytest.mark.parametrize(
    ("slip", "remark"),
    [
        ("[10^999] - [10^999+1]", "off by about 4.0e-1998"),
        (
            " ".join(f"{c:+}[10^99+{n}]" for n, c in enumerate([1, -7, 21, -35, 35, -21, 7, -1])),
            "off by less than 2^-2036",
        ),
    ],
)
def test_how_far_off_a_near_identity_is(slip, remark):
    (verdict,) = comppi.check(f"pi/4 = [2] + [3] + {slip.removeprefix('+')}")
    assert verdict.remarks == (f"its value of pi is {remark}",)
