"""Identities as people write, save and paste them."""

import codecs
from contextlib import suppress
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from arccot_common.errors import InputError
from comppi._identities import arguments, identity
from tests.support.commands import ROOT
from tests.support.identities import identities, true_terms

MACHIN = {5: 16, 239: -4}


def weights(identities):
    return list(map(identity.weights, identities))


def read(text):
    return weights(identities(text))


def read_saved(data):
    Path("file").write_bytes(data)
    return weights(arguments.read(["file"]))


def frac(x):
    return rf"\frac{{{x.numerator}}}{{{x.denominator}}}"


TERMS = [
    lambda c, x: f"{c}[{x}]",
    lambda c, x: f"{c} * [ {x} ]",
    lambda c, x: f"{c} arctan({1 / x})",
    lambda c, x: f"{c}*ATAN({1 / x})",
    lambda c, x: f"({c})\u00b7arccot({x})",
    lambda c, x: f"{c}\u00a0\u00d7\u00a0acot({x})",
    lambda c, x: f"{c} ArcTan[{1 / x}]",
    lambda c, x: rf"{frac(c)}\arctan{frac(1 / x)}",
    lambda c, x: rf"{frac(c)}\cdot\tan^{{-1}}\left({frac(1 / x)}\right)",
    lambda c, x: rf"{frac(c)}\,\operatorname{{arccot}}({x})",
]
LEFTS = {
    "[1] =": 1,
    "7[1] =": 7,
    "pi =": 4,
    "\u03c0/4 =": 1,
    "3\u00b7pi/4 =": 3,
    r"\frac{\pi}{4} &=": 1,
    "": 1,
    " ": 4,
}


@settings(max_examples=200)
@given(
    true_terms(),
    st.sampled_from(TERMS),
    st.sampled_from(list(LEFTS)),
    st.sampled_from(["", " ", "\n  "]),
    st.sampled_from("-\u2212\u2013"),
    st.sampled_from(["", ".", ",", ";", "  # a note"]),
)
def test_equations_read_back(terms, term, left, gap, minus, end):
    parts = [(minus if c < 0 else "+") + term(abs(c) * LEFTS[left], x) for x, c in terms.items()]
    text = left + gap.join(parts).removeprefix("+") + end
    assert read(text) == [{x: 4 * c for x, c in terms.items()}]


@given(true_terms(), true_terms(), st.sampled_from([" ", "\t", ",", ";", " | "]), st.booleans())
def test_columns_read_back(first, second, gap, brackets):
    rows = [["", 1, 7]]
    rows += [
        [f"[{x}]" if brackets else x, first.get(x, 0), 7 * second.get(x, 0)] for x in first | second
    ]
    text = "\n".join(gap.join(map(str, row)) for row in rows)
    assert read(text) == [{x: 4 * c for x, c in each.items()} for each in (first, second)]


def test_a_spreadsheet_may_add_decimals():
    assert read("1.0,1.0\n5.0,4.0\n239.0,-1.0") == [MACHIN]


@given(true_terms(), st.sampled_from(["", "--\nname: A formula\ndiscovered:\n  year: 1706\n--\n"]))
def test_pi_files_read_back(terms, front):
    text = front + "".join(f"{4 * c}[{x}]\n" for x, c in terms.items())
    assert read(text) == [{x: 4 * c for x, c in terms.items()}]


@pytest.mark.parametrize(
    "text",
    [
        "[1] = 3[5] + [5] - [239]",
        "4[5] - [239] = pi/4",
        "pi = 4 (4 arctan 1/5 - arctan 1/239)",
        "[1] = 4 arctan(0.2) + arctan(-1/239)",
        "Machin's formula (1706)\n\n# from a book\n[1] = 4[5] - [239]",
        "Machin: pi/4 = 4 tan\u207b\u00b9(1/5) - tan\u207b\u00b9(1/239)",
        r"$$\frac\pi4 = 4\arctan\tfrac15 - \arctan\tfrac1{239}.$$",
        "\\begin{align}\n\\pi &= 16\\arctan\\frac{1}{5} \\\\\n&- 4\\cot^{-1}239\n\\end{align}",
        "[1] = 4[5] -\n  [239]",
        "In C++\npi = 16*atan(1.0/5) - 4*atan(1.0/239);",
        "frac{pi}{4} = 4 arctan frac{1}{5} - arctan frac{1}{239}",
        r"\pi = 16 \\ \arctan\frac15 - 4\arctan \\ \frac1{239}",
    ],
)
def test_other_ways_to_write_machins_formula(text):
    assert read(text) == [MACHIN]


@pytest.mark.parametrize("name", ["wetherfield.txt", "machin-hutton.txt"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_a_file_as_it_is_saved(name, end):
    clean = (ROOT / "examples" / name).read_text()
    text = "St\u00f8rmer's pair\n\n" + clean.upper().replace("  ", "\u00a0 ").replace("-", "\u2013")
    text = text.replace("\n", end)
    encodings = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
    saved = [text.encode(encoding) for encoding in encodings]
    saved += [codecs.BOM_UTF16_BE + text.encode("utf-16-be"), text.encode("cp1252") + b"\x1a"]
    for data in saved:
        assert read_saved(data) == read(clean)


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("[1] = 4[5]\n - [239", 2),
        ("[1] = 4[5]\n - [2E9]", 2),
        ("[1] = 4[5] [239]", 1),
        ("[1] = 4[5] - 239", 1),
        ("[1] = 4[5] -", 1),
        ("[1] = 4[0]", 1),
        ("[1] = 4[5/0]", 1),
        ("pi/4 = 4 arctna(1/5) - arctan(1/239)\n[1] = 2[3] + [7]", 1),
        ("l6[5]\n-4[239]", 1),
        ("[1] = 2[3] + [7]\nfour fifths of [5]", 2),
        ("1 1\n[5] 4 0\n[239] -1\n[3] 0 2", 3),
        ("1 1\n[5] 4 O\n[239] -1 0", 2),
        ("[1] = __import__('os').getcwd()", 1),
    ],
)
def test_a_mistyped_line_is_named(text, line):
    with pytest.raises(InputError, match=f"^file:{line}: expected"):
        read(text)


@pytest.mark.parametrize(
    ("make", "limit"),
    [
        (lambda: "pi = " + "+".join(f"[{n}]" for n in range(2, 1003)), "1,000 terms"),
        (lambda: f"pi = [{'9' * 1001}]", "1,000 digits"),
        (lambda: f"pi = {'9' * 900} * {'9' * 900}[5]", "1,000 digits"),
        (lambda: "pi = " + "(" * 5000 + "4[5]", "40 deep"),
        (lambda: "#\n" * 8_000_001, "16 MB"),
        (lambda: "1\n" * 200_001, "200,000 lines"),
        (lambda: "", "no identity"),
        (lambda: "\x7fELF\x02\x00\x00\x00\x01", "not a text file"),
    ],
)
def test_limits(make, limit):
    with pytest.raises(InputError, match=limit):
        read_saved(make().encode())


FRAGMENTS = [
    *'[]()+-*/=,;.{}"|:\n\t 0157',
    "pi",
    "arctan",
    r"\frac",
    "--",
    "4[5]",
    "[1]",
    "\n1 1\n",
]


@settings(max_examples=400)
@given(st.lists(st.sampled_from(FRAGMENTS), max_size=14).map("".join))
def test_any_text_gives_identities_or_a_message(text):
    with suppress(InputError):
        found = read(text)
        assert found
        assert all(isinstance(x, Fraction) and x >= 1 for each in found for x in each)
