"""Rows with text between them are read in bulk, and get the verdicts that weighing would give."""

import io
import random
import zipfile
from itertools import accumulate, pairwise

import pytest

from comppi._verify import align, pace
from tests.comppi.verify.checking import PI, check, table, verdicts
from tests.comppi.verify.layouts import places

WORDS = ["so", "far", "the", "digits", "were", "checked", "again"]


def remarked(form, width, rows, base=10):
    """A `~` in the form stands for some words, new in each row."""
    chance = random.Random(1)
    parts = table(form, last=width * rows, width=width, base=base).split("~")
    return "".join(part + " ".join(chance.choices(WORDS, k=2)) for part in parts[:-1]) + parts[-1]


@pytest.fixture
def little_weighing(monkeypatch):
    for name, value in {"ALLOWANCE": 20_000, "RATE": 0}.items():
        monkeypatch.setattr(pace, name, value)


@pytest.mark.usefixtures("little_weighing")
@pytest.mark.parametrize(
    ("form", "width", "base"),
    [
        ("{row}\n~", 1, 10),
        ("{row}\nPage {n}", 5, 10),
        ("{a}: {row}\n\n~\n", 10, 16),
        ("{row} : {b}\nPage {n}\n~", 50, 10),
        ("{row}\n{n} ~ {b} ~", 1, 10),
        ("{row} # ~\n~", 5, 10),
        ("{row}\n[{b}]\n~", 10, 10),
        ("Digits {a}-{b}\n{row}", 10, 10),
    ],
)
def test_they_are_not_weighed_one_by_one(form, width, base):
    text = remarked(form, width, 1500, base)
    (verdict,) = verdicts(text)
    assert (verdict.holds, verdict.count, len(verdict.text_lines)) == (True, 1500 * width, 1500)
    row = places(base)[70 * width : 71 * width][:10]
    lines = text.splitlines()
    at = 70 * len(lines) // 1500 + form.startswith("Digits")
    lines[at] = lines[at].replace(row, f"{int(row[0] == '0')}{row[1:]}")
    (verdict,) = verdicts("\n".join(lines))
    assert (verdict.first_wrong, verdict.count) == (70 * width + 1, 1500 * width)


@pytest.mark.parametrize(
    ("form", "old", "new", "code"),
    [
        ("{row}\n~\n\n-----", "", "", 0),
        ("{row}\nnote", "note", "no\0te", 2),
        ("{row}\nnote", "note", "12345", 1),
        ("{row}\nnote", "note", "12345 # a guess", 1),
        ("{row}\nnote", "note", "hex 1000: 49f1c09b075370", 1),
        ("{row}\nnote", "note", "x" + "7" * 30, 2),
        ("{row}\n[{b}]", "[3000]", "[3007]", 2),
        ("Digits {a}-{b}\n{row}", "-3000", "-3010", 2),
        ("{row}\nso 2.718281828459", "2.718281828459", "3.141592653580", 1),
        (f"{{row}}\nso {PI[:14]} it is", PI[:14], "3.141592653580", 1),
        ('s += "{row}";\n// more', "// more", 's += "00";', 1),
    ],
    ids=range(11),
)
def test_a_change_deep_in_the_text_is_judged_as_weighing_would(monkeypatch, form, old, new, code):
    text = remarked(form, 20, 170)
    at = len(text) * 3 // 4
    text = text[:at] + text[at:].replace(old, new, 1)
    skimmed = verdicts(text)
    assert check(text)[0] == code
    monkeypatch.setattr(align, "skim", lambda *_: ())
    assert skimmed == verdicts(text)


def test_a_heading_over_several_rows_is_still_held_to_its_range():
    text = "".join(
        f"Digits {a}-{a + 99}\n{table(first=a, last=a + 99)}" for a in range(1, 6000, 100)
    )
    assert check(text)[0] == 0
    assert "as their heading says" in check(text.replace("-5000\n", "-5050\n"))[1]


def test_the_numbers_of_cat_n_are_followed_past_text_and_blank_lines(little_weighing):
    lines = remarked("{row}\n\n~", 1, 1500).splitlines()
    text = "".join(f"{n:6}\t{line}\n" for n, line in enumerate(lines, 1))
    assert check(text) == (0, "f: all 1,500 decimals right")
    assert check(text.replace("  3001\t", "  3002\t"))[0] == 2


@pytest.mark.parametrize("form", ["{row}\nnext part", "{row} : {b}", 's += "{row}";\nPage {b}'])
@pytest.mark.parametrize("lost", [0, 1])
def test_ragged_rows_pay_for_their_weighing_however_many_they_are(monkeypatch, form, lost):
    monkeypatch.setattr(pace, "ALLOWANCE", 1500)
    digits = places(10)[:900] + places(10)[900 + lost : 30_000]
    ends = list(accumulate(random.Random(1).choices(range(30, 70), k=400), initial=0))
    rows = (form.format(row=digits[a:b], b=b) for a, b in pairwise(ends))
    (verdict,) = verdicts("3.\n" + "\n".join(rows))
    assert (verdict.holds, verdict.count) == (not lost, ends[-1])


def test_right_digits_that_must_be_weighed_are_held_to_the_bound_too(little_weighing):
    code, said = check(remarked("{row}\nas in 3.14159", 5, 1500))
    assert code == 2
    assert said.endswith("too many of the lines break the rows' pattern for the reading to go on")


def test_the_members_of_an_archive_share_one_bound(little_weighing):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for name in "abcdefghij":
            archive.writestr(name, remarked("{row}\nas in 3.14159", 5, 100))
    first, *_, last = verdicts(data.getvalue())
    assert first
    assert "for the reading to go on" in last.message


def test_a_numbered_blank_line_is_no_row_among_wrong_ones():
    lines = (table("{row}\n", last=200) + table("{row}\n", 208, 5000)).splitlines()
    (verdict,) = verdicts("".join(f"{n:6}\t{line}\n" for n, line in enumerate(lines, 1)))
    assert (verdict.first_wrong, verdict.count) == (201, 4993)
