"""Rows with text between them are read in bulk, and get the verdicts that weighing would give."""

import random

import pytest

from comppi._verify import familiar, pace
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
    for name, value in {"ALLOWANCE": 20_000, "RATE": 0, "REFUND": 0}.items():
        monkeypatch.setattr(pace, name, value)


@pytest.mark.usefixtures("little_weighing")
@pytest.mark.parametrize(
    ("form", "width", "base"),
    [
        ("{row}\n~", 1, 10),
        ("{row}\nPage {n}", 5, 10),
        ("{a}: {row}\n\n~\n", 10, 16),
        ("{row} : {b}\nPage {n}\n~", 50, 10),
    ],
)
def test_they_are_not_weighed_one_by_one(form, width, base):
    text = remarked(form, width, 1500, base)
    (verdict,) = verdicts(text)
    assert (verdict.holds, verdict.count, len(verdict.text_lines)) == (True, 1500 * width, 1500)
    row = places(base)[70 * width : 71 * width][:10]
    lines = text.splitlines()
    at = 70 * len(lines) // 1500
    lines[at] = lines[at].replace(row, f"{int(row[0] == '0')}{row[1:]}")
    (verdict,) = verdicts("\n".join(lines))
    assert (verdict.first_wrong, verdict.count) == (70 * width + 1, 1500 * width)


@pytest.mark.parametrize(
    ("form", "old", "new", "code"),
    [
        ("{row}\n~\n\n-----", "", "", 0),
        ("{row}\nnote", "note", "no\0te", 2),
        ("{row}\nnote", "note", "12345", 1),
        ("{row}\nnote", "note", "x" + "7" * 30, 2),
        ("{row}\n[{b}]", "[3000]", "[3007]", 2),
        ("Digits {a}-{b}\n{row}", "-3000", "-3010", 2),
        ("{row}\nso 2.718281828459", "2.718281828459", "3.141592653580", 1),
        (f"{{row}}\nso {PI[:14]} it is", PI[:14], "3.141592653580", 1),
        ('s += "{row}";\n// more', "// more", 's += "00";', 1),
    ],
    ids=range(9),
)
def test_a_change_deep_in_the_text_is_judged_as_weighing_would(monkeypatch, form, old, new, code):
    text = remarked(form, 20, 170)
    at = len(text) * 3 // 4
    text = text[:at] + text[at:].replace(old, new, 1)
    skimmed = verdicts(text)
    assert check(text)[0] == code
    monkeypatch.setattr(familiar.Familiar, "learn", lambda *_: None)
    assert skimmed == verdicts(text)


def test_a_heading_over_several_rows_is_still_held_to_its_range():
    text = "".join(
        f"Digits {a}-{a + 99}\n{table(first=a, last=a + 99)}" for a in range(1, 6000, 100)
    )
    assert check(text)[0] == 0
    assert "as their heading says" in check(text.replace("-5000\n", "-5050\n"))[1]
