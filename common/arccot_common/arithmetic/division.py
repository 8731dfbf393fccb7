"""Reciprocals, square roots and exact division, by multiplying."""

import math
from collections.abc import Sequence
from functools import cached_property

from gmpy2 import divexact, invert, mpz

from arccot_common.arithmetic.allowance import current
from arccot_common.arithmetic.backend import kernel
from arccot_common.arithmetic.checked import (
    Checked,
    Integer,
    bare,
    checked,
    low_bits,
    measured,
    require,
    shift,
)
from arccot_common.arithmetic.columns import LONGEST_PACKED, Packed, packed_multiples
from arccot_common.arithmetic.disk import Bare, in_memory
from arccot_common.arithmetic.products import (
    LARGE,
    Factor,
    mul,
    nearly_low,
    prepared,
    shortfall,
    top,
)
from arccot_common.arithmetic.residues import MODULUS

NEWTON = 20_000  # below this many bits GMP divides faster than we do by multiplying


def reciprocal(divisor: Integer, bits: int) -> Integer:
    """x with |x - 2^(bits + n) / divisor| < 2, where the divisor has n bits.

    Cutting the divisor to bits + 4 costs under 1/4 and rounding down under 1. Newton's step squares
    a relative error of 2^(1 - half), which leaves under 1/8; cutting `miss` costs 1/8 more.
    """
    size, one = bits + 4, checked(1)
    divisor = top(divisor, size)
    if bits < NEWTON:
        return shift(one, bits + size) // divisor
    half = bits // 2 + 4
    rough = reciprocal(divisor, half)
    miss = shortfall(one, half + size, rough, divisor, size + 1)
    return shift(rough, bits - half) + (mul(rough, miss >> half) >> half + 4)


def inverse_root(radicand: int, bits: int) -> Integer:
    """x with |x - 2^bits / sqrt(radicand)| < 2, for a radicand of n <= 20 bits.

    Each step first shows that `rough` errs by under e = 2^(n + 2 - half) of itself. Newton's step
    leaves under 2 e^2, which is at most 1/4 of the last place, and rounding down costs under 1.
    """
    n = radicand.bit_length()
    half = bits // 2 + n + 4
    rough = inverse_root(radicand, half) if half > 60 else math.isqrt(4**half // radicand)
    rough, bound = checked(rough), half + n + 2
    miss = shortfall(checked(1), 2 * half, rough, rough * radicand, bound)
    require(miss.bit_length() <= bound, "a square root")
    return shift(rough, bits - half) + (mul(rough, miss) >> 3 * half + 1 - bits)


def _inverse_mod_2exp(odd: Bare, bits: int) -> Bare:
    """x with x * odd = 1 modulo 2^bits, by Hensel lifting."""
    odd = low_bits(odd, bits)
    if bits <= 256:
        return invert(in_memory(odd), mpz(1) << bits)
    half = (bits + 1) // 2
    low = _inverse_mod_2exp(odd, half)
    # The low half of this product is 1. Rounding takes away the little that wraps around into it.
    miss = low_bits((nearly_low(low, odd, bits + 2) >> half - 1) + 1 >> 1, bits - half)
    return low + shift(low_bits(-mul(low, miss), bits - half), half)


class Divisor:
    """An odd number to divide by exactly, finding `block` bits of a quotient at a time."""

    def __init__(self, value: Integer, block: int) -> None:
        self._given, self._value, self._block = value, bare(value), block
        self._worth_inverting = kernel and value.bit_length() >= LARGE and block >= LARGE

    @cached_property
    def _inverse(self) -> Factor:
        return prepared(_inverse_mod_2exp(self._value, self._block), self._block)

    def _by_blocks(self, dividend: Bare) -> Bare:
        bits = dividend.bit_length() - self._value.bit_length() + 1
        result, rest = mpz(0), dividend
        for done in range(0, bits, self._block):
            width = min(self._block, bits - done)
            part = low_bits(mul(low_bits(rest, width), self._inverse), width)
            result += shift(part, done)
            if done + width < bits:
                rest = (rest - mul(part, self._value)) >> width
        return result

    def quotient(self, dividend: Integer) -> Integer:
        """The positive dividend over the divisor. For a checked one, a remainder is a fault."""
        if isinstance(dividend, Checked):
            result = measured(self.quotient(dividend.value))
            rebuilt = result.residue * checked(self._given).residue
            require(rebuilt % MODULUS == dividend.residue, "a division that must be exact")
            return result
        if self._worth_inverting or dividend.bit_length() > current.allowance.longest:
            return self._by_blocks(dividend)
        return divexact(dividend, self._value)


def divide_out(numbers: Sequence[Integer], factor: Integer) -> Sequence[Integer]:
    """Each positive number over an odd factor of them all."""
    if isinstance(numbers, Packed) and len(numbers) > 2 and 128 * numbers.size <= LONGEST_PACKED:
        limbs = max(1, numbers.size - (factor.bit_length() - 1) // 64)
        if quotients := packed_multiples(numbers, _inverse_mod_2exp(factor, 64 * limbs), limbs):
            return quotients
    bits = max(n.bit_length() for n in numbers) - factor.bit_length() + 1
    # One block is quickest but needs the longest inverse, which takes many numbers to repay.
    divisor = Divisor(factor, bits if len(numbers) > 2 else bits // 3 + 1)
    return list(map(divisor.quotient, numbers))
