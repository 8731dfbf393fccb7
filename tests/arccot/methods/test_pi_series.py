"""Chudnovsky's and Ramanujan's series, against MPFR and against their published forms."""

from fractions import Fraction
from math import factorial
from pathlib import Path

import gmpy2
import pytest
from gmpy2 import mpq, mpz
from hypothesis import given, settings
from hypothesis import strategies as st

import arccot
from arccot._cotangent import PiSeries
from arccot._methods.request import Request
from arccot._methods.series import Series, SeriesName
from arccot._methods.split import graph, pi, ranges, summation, tree
from arccot._methods.strategy import Strategy
from arccot._quotient import Spec
from arccot_common.arithmetic.allowance import Allowance, allowing
from arccot_common.arithmetic.disk import DiskInteger, in_memory
from arccot_common.arithmetic.division import inverse_root
from arccot_common.engine.steps import ordered
from arccot_common.engine.tasks import evaluate
from tests.support import oracles

pytestmark = pytest.mark.parametrize("name", PiSeries)

PUBLISHED = {
    "chudnovsky": lambda k: mpq(
        (13591409 + 545140134 * k) * factorial(6 * k),
        factorial(3 * k) * factorial(k) ** 3 * (-640320) ** (3 * k),
    ),
    "ramanujan": lambda k: mpq((1103 + 26390 * k) * factorial(4 * k), (factorial(k) * 396**k) ** 4),
}


def check(name, digits, **options):
    spec = Spec(name, digits)
    (value,) = evaluate(Strategy().steps(spec, **options)[0])
    assert int(value) == oracles.arccot(1, mpz(1) << spec.bits)
    return value


@settings(max_examples=60)
@given(st.integers(1, 500) | st.integers(1, 40_000))
def test_random_sizes(name, digits):
    check(name, digits)


@pytest.mark.slow
@settings(max_examples=4)
@given(st.integers(200_000, 1_500_000))
def test_random_long_sizes(name, digits):
    check(name, digits)


def test_too_few_spare_bits_are_never_trusted(name):
    for digits in range(1, 300, 20):
        check(name, digits, spare=1)


def test_a_deep_tree_of_many_files(monkeypatch, name):
    monkeypatch.setattr(ranges, "BLOCK_SCALE", 50)
    monkeypatch.setattr(ranges, "_SHORT_BLOCK", 0)
    monkeypatch.setattr(tree, "LONGEST_LEAF", 15)
    check(name, 50_000)


def test_on_disk(name):
    with allowing(Allowance(20_000, Path())):
        value = check(name, 20_000).value
        assert isinstance(value, DiskInteger)
        assert in_memory(value) == check(name, 20_000).value


@pytest.mark.parametrize("terms", [1, 2, 27, 500])
def test_the_sum_is_exactly_the_published_one(monkeypatch, name, terms):
    monkeypatch.setattr(Series, "terms", lambda *_: terms)
    monkeypatch.setattr(graph, "_CUT_FROM", 99)
    series = Series.choose(name, SeriesName.AUTO)
    steps = ordered([graph.approximate(Request(series, 64, "")).value])
    over, under = (
        next(int(evaluate(step)[0]) for step in steps if step.file.name.endswith(part))
        for part in ("dividend", "divisor")
    )
    count = tree.Tree.covering(series, terms).terms
    assert mpq(over, under) == sum(map(PUBLISHED[name], range(count)))


@settings(max_examples=30)
@given(st.integers(1, 9), st.integers(1, 5), st.integers(1, 16_000))
def test_a_cut_fraction_is_within_its_bound(name, leaf, height, bits):
    whole = tree.Tree(Series.choose(name, SeriesName.AUTO), leaf, height)
    halves = [n for i in (0, 1) for n in summation.sum_range(whole, height - 1, i)]
    over, under = map(int, pi.fraction(whole, bits, *halves, *summation.powers(whole, height - 1)))
    exact = sum(map(PUBLISHED[name], range(whole.terms)))
    assert abs(mpq(over, under) - 1 / exact) * 2**bits < 1
    assert under.bit_length() < bits + 100


@settings(max_examples=40)
@given(st.integers(200, 9000))
def test_the_tail_and_the_error_are_as_small_as_promised(name, bits):
    series = Series.choose(name, SeriesName.AUTO)
    terms = [PUBLISHED[name](k) for k in range(series.terms(bits) + 10)]
    assert sum(map(abs, terms[-10:])) * 2**bits < sum(terms)
    value, error, _ = graph.approximate(Request(series, bits, ""))
    assert abs(int(evaluate(value)[0]) - oracles.arccot(1, 1 << bits)) < error


@given(st.integers(61, 3000) | st.just(300_001), st.integers(2, 2**20 - 1))
@settings(max_examples=30)
def test_the_root_is_within_its_bound(name, bits, other):
    for radicand in (Series.choose(name, SeriesName.AUTO).shape.radicand, other):
        root = gmpy2.isqrt(mpz(4) ** bits // radicand)
        assert -1 <= int(inverse_root(radicand, bits)) - root <= 2


def test_from_python_it_is_the_quotient_of_1(name):
    found = arccot.quotient(name.upper(), 100)
    assert found == arccot.quotient(1, 100)
    assert found.cotangent == Fraction(1)
