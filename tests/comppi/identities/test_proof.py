import random
import shlex
from collections import Counter
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from comppi._identities.identity import Identity
from comppi._identities.proof import coprime_factors, is_true
from tests.support.commands import ROOT, run
from tests.support.identities import true_terms


def holds(terms, quarters=1):
    return is_true(Identity.of("claim", Fraction(quarters), terms))


@given(true_terms(), st.integers(1, 10**6))
def test_changing_any_one_number_makes_a_true_identity_false(terms, change):
    assert holds(terms)
    assert not holds(terms, 1 + change)
    for x, c in terms.items():
        assert not holds({**terms, x: c + change})
        p, q = x.as_integer_ratio()
        for other in (Fraction(p + change, q), Fraction(p, q + 1)):
            if other >= 1:
                assert not holds({**terms, x: Fraction(0), other: terms.get(other, 0) + c})


@pytest.mark.parametrize("seed", range(3))
def test_a_long_identity_with_high_powers_in_its_norms(seed):
    """Each [x] = [x + 1] + [x^2 + x + 1], and the angle of (n + i)^k is k[n]."""
    chance, terms = random.Random(seed), Counter({Fraction(2): 1, Fraction(3): 1})
    for x in chance.sample(range(2, 10**9), 100):
        terms.update({Fraction(x): x, Fraction(x + 1): -x, Fraction(x * x + x + 1): -x})
    for n in (57, 239, 682):
        p, q = 1, 0
        for k in range(1, 40):
            p, q = n * p - q, p + n * q
            terms.update({Fraction(p, q): k, Fraction(n): -k * k} if k > 1 else {})
    shuffled = dict(chance.sample(sorted(terms.items()), len(terms)))
    assert coprime_factors(shuffled) == []
    assert holds(shuffled)
    for x in chance.sample(sorted(terms), 5):
        assert coprime_factors(shuffled | {x: terms[x] + 1})


def test_agreement_to_two_thousand_digits_is_no_proof():
    x = Fraction(10**700)
    machin = {Fraction(5): Fraction(4), Fraction(239): Fraction(-1)}
    nearly = {x: Fraction(1), 2 * x: Fraction(-2)}
    assert not holds(machin | nearly)
    assert holds(machin | nearly | {4 * x**3 + 3 * x: Fraction(1)})


def test_the_right_tangent_in_the_wrong_turn_is_false():
    terms = {Fraction(5): Fraction(36), Fraction(239): Fraction(-9)}
    assert holds(terms, 9)
    assert not holds(terms, 1)


def test_check_prints_a_line_for_each():
    Path("mine").write_text("# two\n[1] = 4[5] - [239]\n[1] = 4[5] - [238]\n")
    lines = run("comppi check mine euler", 1)[0].splitlines()
    assert [line.split()[:4] for line in lines] == [
        ["mine:2", "true", "Lehmer", "1.8511"],
        ["mine:3", "false", "Lehmer", "1.8514"],
        ["euler", "true", "Lehmer", "5.4178"],
    ]


def test_check_says_what_a_sum_was_held_to():
    text = "5[3] - [26] + [2057]\n16[5] - 4[238]\n[3] = [5] + [8]"
    lines = run("comppi check -", 1, text=text)[0].splitlines()
    assert [(line.split()[1], line.split("  ")[-1]) for line in lines] == [
        ("true", "held to pi/2"),
        ("false", "held to pi"),
        ("true", "no pi in it"),
    ]


def test_check_names_a_pairs_blind_spots():
    out, err = run("comppi check takano gauss")
    assert "[239] is unchecked" in out
    assert "comppi pair takano" in err
    assert "unchecked" not in run("comppi check kanada")[0]


def verdicts(path, code=0):
    out, _ = run(f"comppi check {shlex.quote(str(path))}", code)
    return [" true " in line for line in out.splitlines() if "Lehmer" in line]


def test_the_examples_are_true():
    assert verdicts(ROOT / "examples" / "forms.txt") == [True] * 6


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("wetherfield.txt", [True] * 2),
        ("forms.txt", [True] * 11),
        ("false.txt", [False] * 5),
        ("machin-like/M000000001.pi", [True]),
        ("machin-like/M000000035.pi", [False]),
    ],
)
def test_public_files(collection, name, expected):
    assert verdicts(collection / name, int(not all(expected))) == expected


@pytest.mark.slow
def test_the_encyclopedia_has_two_false_formulae(collection):
    found = verdicts(collection / "machin-like" / "all.txt", 1)
    assert len(found) == 17_186
    assert [number for number, true in enumerate(found) if not true] == [35, 479]
