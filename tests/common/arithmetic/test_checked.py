"""Checked numbers against GMP's, and residues against Python's."""

import math
import operator
import random
from pathlib import Path
from unittest import mock

import pytest
from gmpy2 import mpz
from hypothesis import given, settings
from hypothesis import strategies as st

from arccot_common.arithmetic import residues
from arccot_common.arithmetic.allowance import Allowance, allowing
from arccot_common.arithmetic.checked import Checked, checked, low_bits, shift
from arccot_common.arithmetic.disk import spilled
from arccot_common.arithmetic.products import mul
from arccot_common.arithmetic.residues import MODULUS
from arccot_common.errors import FaultError

ALLOWANCES = [Allowance(), Allowance(1000, Path())]
# Each for checked numbers, and for Python's.
OPERATIONS = [
    (operator.add, operator.add),
    (operator.sub, operator.sub),
    (mul, operator.mul),
    (operator.lt, operator.lt),
    (operator.eq, operator.eq),
    (lambda a, b: shift(a, 122) + shift(b, -61), lambda a, b: (a << 122) + (b >> 61)),
    (lambda a, b: low_bits(a, 500) + (b >> 900), lambda a, b: a % 2**500 + (b >> 900)),
    (lambda a, b: a // (abs(b) + 1), lambda a, b: a // (abs(b) + 1)),
    (lambda a, b: a % (abs(b) + 1), lambda a, b: a % (abs(b) + 1)),
    (lambda a, b: a.bit_length() + bool(b), lambda a, b: a.bit_length() + bool(b)),
]


def made(bits, dense, sign):
    return sign * (random.Random(bits).getrandbits(bits) if dense else (1 << bits) - 1)


integers = st.builds(made, st.integers(0, 3000), st.booleans(), st.sampled_from([1, -1]))


@pytest.mark.parametrize("allowance", ALLOWANCES, ids=["in memory", "on disk"])
@settings(max_examples=30)
@given(integers, integers, st.integers(0, 3000))
def test_a_result_is_right_or_refused(allowance, a, b, bit):
    with allowing(allowance):
        for ours, theirs in OPERATIONS:
            x, y = (Checked(spilled(mpz(n)), n) for n in (a, b))
            assert int(ours(x, y)) == theirs(a, b)
            x, y = (Checked(spilled(mpz(n ^ 1 << bit)), n) for n in (a, b))
            for operands in ((x, checked(b)), (checked(a), y)):
                try:
                    found = int(ours(*operands))
                except FaultError:
                    continue
                assert found == theirs(a, b)


def test_a_long_bare_number_cannot_slip_in():
    assert checked(1) + mpz(2**64 - 1) == 2**64
    for operation in (operator.add, mul):
        with pytest.raises(TypeError, match="no residue"):
            operation(checked(1), mpz(2**64))


@given(integers, st.integers(0, 3100), st.integers(0, 400))
def test_residues_of_numbers_and_bytes(n, bits, cut):
    assert residues.of_number(mpz(n)) == n % MODULUS
    assert residues.of_number(mpz(abs(n)), bits) == abs(n) % 2**bits % MODULUS
    data, tally = abs(n).to_bytes(n.bit_length() // 8 + 1, "little"), residues.Tally()
    tally.update(data[:cut])
    tally.update(memoryview(data)[cut:])
    assert tally.residue == abs(n) % MODULUS


@given(integers, st.sampled_from([2, 10, 16]), st.sampled_from([MODULUS, 2**61 - 1]))
def test_residues_of_texts(n, base, modulus):
    text = mpz(abs(n)).digits(base).encode()
    assert residues.of_text(text, base, modulus) == abs(n) % modulus
    for stray in (b" ", b"_", b"\0", b"A", b"0123456789abcdefg"[base : base + 1]):
        assert residues.of_text(text + stray + text, base, modulus) is None


@pytest.mark.parametrize("size", [4095, 4096, 4128, 8192, 8256, 16384, 100_001])
@pytest.mark.parametrize("dense", [True, False])
def test_residues_of_long_numbers(size, dense):
    n = made(8 * size, dense, 1)
    assert residues.of_number(mpz(n)) == n % MODULUS
    for bits in range(8 * size - 600, 8 * size, 53):
        assert residues.of_number(mpz(n), bits) == n % 2**bits % MODULUS


@pytest.mark.parametrize("kernel", [residues.kernel, None], ids=["as installed", "GMP"])
@settings(max_examples=40)
@given(
    st.integers(0, 40) | st.integers(1000, 1200) | st.just(20_001),
    *(
        st.lists(integers, min_size=least, max_size=most)
        for least, most in [(1, 3), (0, 4), (0, 3)]
    ),
)
def test_residues_of_recurrences(kernel, count, scale, weight, gain):
    def line(n):
        n = n >> max(0, n.bit_length() - 70) or 1
        return range(3 * n, (3 + 2 * count) * n, 2 * n)

    factors = [list(map(line, each)) for each in (scale, weight, gain)]
    scales, total, addend = 1, 0, 1
    for k in range(count):
        s, w, g = (math.prod(each[k] for each in lines) for lines in factors)
        scales, total, addend = (
            n % MODULUS for n in (scales * s, total * s + addend * w, addend * g)
        )
    with mock.patch.object(residues, "kernel", kernel):
        assert residues.of_recurrence(*factors) == (scales, total, addend)
