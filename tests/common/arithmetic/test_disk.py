"""Integers on disk against GMP's in memory."""

import operator
import os
import random
from pathlib import Path

import pytest
from gmpy2 import mpz
from hypothesis import given
from hypothesis import strategies as st

from arccot_common.arithmetic import disk, products
from arccot_common.arithmetic.allowance import Allowance, allowing
from arccot_common.arithmetic.checked import measured
from arccot_common.arithmetic.disk import DiskInteger, in_memory, spilled
from arccot_common.arithmetic.division import Divisor, reciprocal
from arccot_common.arithmetic.residues import MODULUS
from arccot_common.errors import FaultError
from arccot_common.system.here import system
from tests.support.commands import WINDOWS

TINY = Allowance(1000, Path())  # chunks of 24 bytes, and no more than 50 in memory


def made(bits, kind, sign):
    dense = random.Random(bits).getrandbits(bits)
    return sign * mpz([dense, (1 << bits) - 1, 1 << bits, (2**61 - 1) << bits][kind])


sizes = st.integers(0, 2500) | st.sampled_from([191, 192, 193, 384, 400, 401, 576, 960])
integers = st.builds(made, sizes, st.integers(0, 3), st.sampled_from([1, -1]))


@given(integers, integers)
def test_two_operands(a, b):
    with allowing(TINY):
        for x, y in [
            (spilled(a), spilled(b)),
            (a, spilled(b)),
            (spilled(a), b),
            (spilled(a), spilled(a + 1)),
        ]:
            p, q = in_memory(x), in_memory(y)
            assert [in_memory(each) for each in (x + y, x - y, products.mul(x, y))] == [
                p + q,
                p - q,
                p * q,
            ]
            for compare in (operator.eq, operator.lt, operator.ge):
                assert compare(x, y) == compare(p, q)
            if q:
                assert tuple(map(in_memory, divmod(x, abs(y)))) == divmod(p, abs(q))


@given(integers, sizes)
def test_one_operand(a, bits):
    with allowing(TINY):
        x = spilled(a)
        assert isinstance(x, DiskInteger) == (a.bit_length() > 400)
        found = x, disk.shift(x, bits), x >> bits, disk.low_bits(x, bits), x * -(10**70)
        assert list(map(in_memory, found)) == [a, a << bits, a >> bits, a % 2**bits, a * -(10**70)]
        assert (x.bit_length(), disk.residue(x)) == (a.bit_length(), a % MODULUS)
        assert disk.residue(x, bits) == a % 2**bits % MODULUS
    assert WINDOWS or os.listdir() == []  # there scratch has names, until it is closed


def test_the_algorithms_above_them():
    a, b = made(150_000, 0, 1), made(70_000, 0, 1) | 1
    with allowing(Allowance(20_000, Path())):
        assert in_memory(Divisor(spilled(b), 50_000).quotient(spilled(a * b))) == a
        assert in_memory(products.power(12, 50_000).value) == mpz(12) ** 50_000
        inverse = in_memory(reciprocal(measured(spilled(a)), 100_000).verify().value)
    assert abs(inverse * a - (mpz(1) << 100_000 + a.bit_length())) < 2 * a


def flip(descriptor, place):
    system.read_at(descriptor, byte := memoryview(bytearray(1)), place)
    byte[0] ^= 16
    system.write_at(descriptor, byte, place)


def square(x):
    return products.mul(measured(x), measured(x)).verify()


@pytest.mark.parametrize("use", [in_memory, lambda x: x + 1, square])
@pytest.mark.parametrize("place", [0, 100, 240])
def test_a_flipped_bit_in_a_number_is_caught(use, place):
    with allowing(TINY):
        x = spilled(made(2000, 0, 1))
        flip(x.file.descriptor, place)
        with pytest.raises(FaultError, match="failed its check"):
            use(x)
