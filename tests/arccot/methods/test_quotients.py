"""The mathematics of every method, against MPFR."""

import math
import subprocess
import sys
from fractions import Fraction
from itertools import product
from pathlib import Path

import gmpy2
import pytest
from gmpy2 import mpz
from hypothesis import given, settings
from hypothesis import strategies as st

import arccot
from arccot._methods import classic, divide
from arccot._methods.request import Request
from arccot._methods.series import Series, SeriesName
from arccot._methods.split import graph, primes, ranges, tree
from arccot._methods.strategy import Method, Strategy
from arccot._quotient import Spec
from arccot_common.arithmetic.allowance import Allowance, allowing
from arccot_common.arithmetic.checked import measured
from arccot_common.arithmetic.disk import DiskInteger, in_memory
from arccot_common.engine.tasks import evaluate
from tests.support import oracles
from tests.support.commands import contents

BOTH = [SeriesName.EULER, SeriesName.GREGORY]
parts = st.integers(1, 60) | st.integers(1, 10**6) | st.integers(1, 10**90)
rationals = st.builds(lambda a, b: Fraction(max(a, b), min(a, b)), parts, parts)
cotangents = rationals.filter(lambda x: x > Fraction(11, 10))


def check(cotangent, digits, series=SeriesName.AUTO, method=Method.SPLIT, **options):
    spec = Spec(Fraction(cotangent), digits)
    (value,) = evaluate(Strategy(series, method).steps(spec, **options)[0])
    assert int(value) == oracles.arccot(cotangent, mpz(1) << spec.bits)


@settings(max_examples=200)
@given(rationals, st.integers(1, 20_000))
def test_random_rational_cotangents(cotangent, digits):
    check(cotangent, digits)


@settings(max_examples=30)
@given(cotangents, st.integers(1, 700))
def test_all_methods_and_series_write_the_same_bytes(tmp_path_factory, cotangent, digits):
    written = []
    for series, method in product(BOTH, Method):
        folder = tmp_path_factory.mktemp("way")
        result = arccot.quotient(cotangent, digits, series=series, method=method, folder=folder)
        assert result.value == oracles.arccot(cotangent, 1 << result.bits)
        written.append(contents(folder))
    assert written == [written[0]] * 6


@pytest.mark.parametrize("method", Method)
@pytest.mark.parametrize(
    "cotangent", [1, 2, 3, "3/2", "1001/1000", 2**61 - 1, 2**64, 2**999, 10**999 + 1]
)
def test_extreme_cotangents(cotangent, method):
    for digits in (1, 19, 300, 1500):
        check(cotangent, digits, method=method)


@pytest.mark.parametrize("method", Method)
@pytest.mark.parametrize("series", BOTH)
def test_too_few_spare_bits_are_never_trusted(series, method):
    for digits in range(1, 300, 10):
        check(239, digits, series, method, spare=1)


@pytest.mark.parametrize("series", BOTH)
@pytest.mark.parametrize("cotangent", [2, 15, "2513489/2", "79/3"])
def test_a_deep_tree_of_many_files(monkeypatch, series, cotangent):
    monkeypatch.setattr(ranges, "BLOCK_SCALE", 50)
    monkeypatch.setattr(ranges, "_SHORT_BLOCK", 0)
    monkeypatch.setattr(tree, "LONGEST_LEAF", 7)
    check(cotangent, 60_000, series)


@given(cotangents, st.sampled_from(BOTH), st.integers(1, 2000))
def test_the_tail_is_as_small_as_promised(cotangent, name, bits):
    series = Series(cotangent, name)
    n, d, *_ = classic.advance(series, range(1, series.terms(bits)), *classic.begin(series))
    assert abs((n << bits + 40) // d - oracles.arccot(cotangent, 1 << bits + 40)) <= 1 << 40


@given(st.integers(1, 2**900), st.integers(1, 2**900), st.integers(1, 700), st.integers(1, 300))
def test_long_division_in_slices_of_any_width(a, b, bits, width):
    n, d = sorted(map(mpz, (a, b)))
    inverse = divide.estimator(measured(d), width)
    found, _ = divide.divide(
        0, measured(n), measured(d), inverse, bits=bits, start=0, stop=bits, width=width
    )
    assert abs(int(found) * d - (n << bits)) < divide.ERROR * d


@pytest.mark.parametrize("terms", [1, 2, 5, 13, 14, 100, 365, 6545])
@pytest.mark.parametrize("series", BOTH)
@pytest.mark.parametrize("cotangent", [18, "79/3"])
def test_both_ways_of_stripping_leave_the_least_common_multiple(
    monkeypatch, terms, series, cotangent
):
    series = Series(Fraction(cotangent), series)
    monkeypatch.setattr(Series, "terms", lambda *_: terms)
    whole = tree.Tree.covering(series, terms)
    count = whole.leaf << whole.height
    older = [f"split{whole.leaf}x{whole.height}s5-{series.name}-64-range"]
    n, d, *_ = classic.advance(series, range(1, count), *classic.begin(series))
    for saved in ((), older):
        fraction = graph.approximate(Request(series, 64, "", saved)).fraction
        assert ("s5" in fraction[0].file.name) == bool(saved)
        numerator, denominator = (int(evaluate(step)[0]) for step in fraction)
        assert numerator * d == denominator * n
        lcm = math.lcm(*range(1, 2 * count, 2))
        assert denominator == lcm * series.shape.first.denominator * mpz(whole.v) ** (count - 1)


@pytest.mark.parametrize("numpy_from", [0, math.inf])
@pytest.mark.parametrize("limit", [1, 3, 8, 9, 10, 121, 20_000])
def test_the_sieves_give_the_odd_part_of_a_factorial(monkeypatch, numpy_from, limit):
    monkeypatch.setattr(primes, "NUMPY_FROM", numpy_from)
    monkeypatch.setattr(primes, "SEGMENT", 3000 if limit > 200 else 2)
    assert primes.prime_product(limit, lambda k: k) == gmpy2.remove(gmpy2.fac(limit), 2)[0]


def test_only_a_large_job_loads_numpy():
    code = "import arccot, sys; arccot.quotient(239, 20_000); sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@pytest.mark.parametrize("series", BOTH)
@pytest.mark.parametrize("cotangent", [2, "79/3", 10**200 + 1])
def test_the_same_mathematics_on_disk(monkeypatch, series, cotangent):
    monkeypatch.setattr(ranges, "BLOCK_SCALE", 50)
    monkeypatch.setattr(ranges, "_SHORT_BLOCK", 0)
    spec = Spec(Fraction(cotangent), 20_000)
    quotient, fraction = Strategy(series).steps(spec)
    with allowing(Allowance(20_000, Path())):
        found = [evaluate(step)[0].value for step in (quotient, *fraction)]
        assert all(isinstance(number, DiskInteger) for number in found)
        value, numerator, denominator = map(in_memory, found)
    assert value == oracles.arccot(cotangent, mpz(1) << spec.bits)
    assert [numerator, denominator] == [evaluate(step)[0].value for step in fraction]
