from fractions import Fraction

import pytest

from arccot import _cotangent
from common.errors import InputError
from common.units import bits_for, digits_in, parse_digits


@pytest.mark.parametrize("text", ["2500000", "2,500,000", "2_500_000", "2.5e6", "2500k", "2.5M"])
def test_digits(text):
    assert parse_digits(text) == 2_500_000


@pytest.mark.parametrize("text", ["", "0", "-5", "1.5", "1,00", "11G", "1e99", "nan", "9" * 5000])
def test_bad_digits(text):
    with pytest.raises(InputError, match="DIGITS"):
        parse_digits(text)


@pytest.mark.parametrize("text", ["5.5", "11/2", "[11/2]", " [ 22 / 4 ] "])
def test_cotangents(text):
    assert _cotangent.parse(text) == Fraction(11, 2)


@pytest.mark.parametrize("text", ["", "0", "1/2", "-5", "5/0", "1e5", "[5", "x", "9" * 1001])
def test_bad_cotangents(text):
    with pytest.raises(InputError, match="cotangent"):
        _cotangent.parse(text)


def test_bits_cover_digits():
    for n in range(1, 3000):
        assert 2 ** (bits_for(n) - 2) < 10**n <= 2 ** bits_for(n)
        assert 10 ** digits_in(n) <= 2**n < 10 ** (digits_in(n) + 2)
