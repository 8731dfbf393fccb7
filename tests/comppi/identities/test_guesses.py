"""Only what claims to be an identity is blamed, and a guess at its meaning gets no verdict."""

from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import comppi
from comppi._identities import arguments, proof
from comppi._identities.identity import Unread
from comppi._identities.reading import reader, statements
from comppi._identities.verdicts import verdicts
from tests.comppi.identities.test_unread import outcomes, outcomes_of
from tests.comppi.identities.test_verdicts import EQUATIONS, SPELLINGS, WRAPPERS

SAMPLES = Path(__file__).with_name("guesses")
SUM, WRONG = "2*atan(1/3) + atan(1/7)", "2*atan(1/3) + atan(1/8)"


@pytest.mark.parametrize(
    ("name", "expected", "cause"),
    [
        ("thousands-point-called-false.txt", [None], "countries differ on what '11.018' means"),
        ("scaled-next-line-called-false.c", [None, None], "goes on to scale it"),
        ("ruler-of-equals.f90", [True], ""),
        ("star-bracket-comment.ml", [True], ""),
        ("arrow-for-equals.txt", [True], ""),
        ("catalogue-number-nearby.md", [True], ""),
        ("dotted-index-on-left.rexx", [True, True], ""),
    ],
)
def test_samples(name, expected, cause):
    parts = list(arguments.parts([SAMPLES / name]))
    assert outcomes(parts) == expected
    assert cause in str(parts[0])


@pytest.mark.parametrize(
    "text",
    [
        "(*pi/4 = SUM*)",
        "(* we use\n   pi/4 = SUM *)",
        "let x = 1 (* pi/4 = SUM *)",
        "{- pi/4 = SUM -}",
        "<!-- pi/4 = SUM -->",
        "pi =====\nSUM",
        "SUM\n====== pi",
        "! === pi === !\nSUM",
        'print("== pi ==")\nSUM',
        "REM -=-=-=-=- pi -=-=-=-=-\nSUM",
        "===== pi/4 = SUM =====\n!+++++++",
        "Hutton \u2192 pi/4 = SUM",
        "3 -> SUM for pi",
        "fn pi() -> f64 { 4*(SUM) }",
        "See [A000796](https://oeis.org/A000796)\npi/4 = SUM",
        "[K000042](/K000042): pi/4 = SUM [Leh38]",
        "@.10= 'pi/4 = SUM'",
        "f[2][3] = 'pi/4 = SUM'",
        '$f{2} = "pi/4 = SUM";',
        "f.1 = SUM",
        "pi = 4*(SUM)\nprint(pi)\narea = 2*pi*r",
        "pi/4 = SUM\nreturn 4*pi",
        "pi = (4*(SUM)).toFixed(4)",
        "pi/4 = SUM\nlog()\nseen.add(x)",
        "pi/4 = SUM + [4.841.182] - [4841182]",
        "pi/4 = SUM  3.279",
    ],
)
def test_what_stands_around_an_identity_leaves_it_its_verdict(text):
    assert outcomes_of(text.replace("SUM", SUM)) == [True]
    assert outcomes_of(text.replace("SUM", WRONG)) == [False]


@pytest.mark.parametrize("arrow", ["\u2192", "\u21d2", "->", "==>", r"\to", r"\Longrightarrow"])
def test_an_arrow_may_be_an_equals_sign(arrow):
    for right, wrong in [("pi/4", "pi/2"), ("\u03c0/4", "\u03c0")]:
        for layout in (f"{SUM} {arrow} {{}}", f"{{}} {arrow} {SUM}"):
            assert outcomes_of(layout.format(right)) == [True]
            assert outcomes_of(layout.format(wrong)) == [None]
    assert outcomes_of(f"pi/4 = {SUM} {arrow} pi = 4*({WRONG})") == [True, False]


@pytest.mark.parametrize(
    "text",
    [
        "pi/4 = 12[49] + 32[57] - 5[239] + 12[110.443]",
        "1\n49;12\n57;32\n239;-5\n110.443;12",
        "pi/8 = 0,500[2] + 0,500[3]",
        f"pi = {SUM}; pi *= 4;",
        f"pi := {SUM};\nwrite(1);\npi := 4 * pi;",
        f"PI = {SUM}\nPI = 4.D0*PI",
        f"self.pi = {SUM}\nself.pi <<= 2",
        f"pi = {SUM}\nprint(pi*4)",
        "x = 12*atan(1/18) + 8*atan(1/57)\nx -= 5*atan(1/239)",
        "x = 12*atan(1/18) + 8*atan(1/57)\nx = x - 5*atan(1/239)",
        "pi = 16*atan(1/5);\npi = pi - 4*atan(1/239);",
        "pi := 8*atan(1/5) - 2*atan(1/239);\npi := 2*pi;",
        f"pi = {SUM}\npi = pi << 2",
        f"pi = {SUM};\npi = pi.multiply(4);",
        f"pi = {SUM}\nlog()\npi = FOUR.times(pi)",
        f"pi = ({SUM}).mul(4)",
        f"pi/2 = ({SUM})\n    .mul(2);",
        "return atan(1/7) + atan(1/3).mul(2)",
        "x = 12*atan(1/18) + 8*atan(1/57)\nx = x.subtract(y)",
        f"pi/2 ==== {SUM}",
        f"x[1] = {SUM}",
        "16[5]\n-4[Z39]",
    ],
)
def test_a_guess_gets_no_verdict(text):
    assert set(outcomes_of(text)) == {None}


PROSE = "He walked a distance of 3 miles[12], and 1/2 of it in the rain.\n" * 10


@settings(max_examples=60)
@given(*map(st.sampled_from, (SPELLINGS, [*EQUATIONS, "{sum}"], WRAPPERS)), st.integers(1, 2))
def test_an_identity_is_found_deep_in_a_text(term, equation, wrapper, c):
    total = f"{term.format(c=c, p=3, q=1)} + {term.format(c=1, p=7, q=1)}"
    text = f"The formula\n{wrapper.format(equation.format(k=1, sum=total))}\nis Hutton's"
    parts = reader.parts(f"{PROSE}{text}\n{PROSE}", "file")
    assert [proof.is_true(p) for p in parts if not isinstance(p, Unread)] == [c == 2]


@pytest.mark.parametrize(
    "slip",
    ["4 arctna(1/5) - arctna(1/239)", "pi/4 = 4(5) - (239)", "4[5} - {239]", "1\n5 4\n239 -1"],
)
def test_a_misspelt_identity_far_from_any_other_is_reported(slip):
    gap = "Words\n" * 10
    assert set(outcomes_of(f"pi/4 = {SUM}\n{gap}{slip}\n{gap}")) == {True, None}


def test_text_with_nothing_like_an_identity_is_not_weighed(monkeypatch):
    monkeypatch.setattr(statements, "tokens", lambda *_: pytest.fail("a line was weighed"))
    (part,) = reader.parts(PROSE + '<p class="x">a[0] = 1</p>', "file")
    assert part.reason.startswith("no identity found")


def test_the_first_verdicts_do_not_wait_for_the_last():
    parts = reader.parts("[2]+[3]\n" * 10, "file")
    assert next(verdicts(parts)).holds
    assert len(list(parts)) == 7


@pytest.mark.parametrize(
    ("text", "cause"),
    [("pi = k\n" * 6000, "over 5,000 parts"), ("2 1\n" * 10_001, "at most 10,000 rows")],
    ids=["parts", "rows"],
)
def test_a_file_of_something_else_is_given_up(text, cause):
    *_, last = reader.parts(text, "file")
    assert cause in last.reason


def test_a_credit_may_follow_a_method():
    assert comppi.check("pi/4 = (1.0/2.0).atan() + (1.0/3.0).atan() (Euler, 1738)")
