"""Digits of a binary fraction, by divide and conquer, with multiplications only.

A run of n digits is held as a fraction f of precision(n) bits, *centred*: f * base^n is the run,
read as an integer, plus 1/2, to within 2^-50. No carry can then reach a digit, not through any
string of nines, and so the halves of a run convert independently.

The base is odd * 2^twos. Only the odd part needs a product; the rest moves the binary point.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from arccot_common import units
from arccot_common.arithmetic import residues
from arccot_common.arithmetic.backend import kernel
from arccot_common.arithmetic.checked import (
    Checked,
    Integer,
    bare,
    checked,
    low_bits,
    require,
    shift,
)
from arccot_common.arithmetic.disk import Bare, in_memory
from arccot_common.arithmetic.products import Factor, mul, nearly_low, power, prepared, top
from arccot_common.errors import InputError

_SPARE = 4  # bits above those wanted, in a product that may wrap around
LEAF = 5000  # digits that are converted in one go; the time is flat from 4,000 to 8,000


@dataclass(frozen=True)
class Radix:
    odd: int
    twos: int
    noun: str  # for one digit after the point

    @staticmethod
    def of(base: int) -> "Radix":
        for radix in (DECIMAL, Radix(1, 4, "hexadecimal place"), Radix(1, 1, "binary place")):
            if radix.base == base:
                return radix
        raise InputError(f"the base must be 10, 16 or 2, not {base!r}")

    @property
    def base(self) -> int:
        return self.odd << self.twos

    def bits_for(self, count: int) -> int:
        """A number of bits with 2^bits >= base^count, at most one more than the least."""
        return units.bits_for(count) if self.odd > 1 else self.twos * count

    def digits_in(self, bits: int) -> int:
        """A count with base^count <= 2^bits, at most one fewer than the most."""
        return units.digits_in(bits) if self.odd > 1 else bits // self.twos

    def precision(self, count: int) -> int:
        return self.bits_for(count) + 64

    def after(
        self, fraction: Integer, bits: int, count: int, odd_power: "Integer | Factor"
    ) -> Integer:
        """The fractional part of fraction / 2^bits * base^count, in bits - twos * count bits."""
        point = bits - self.twos * count
        return low_bits(mul(low_bits(fraction, point), odd_power), point)

    def _centre(
        self, fraction: Integer, bits: int, count: int, odd_power: Integer, after: Integer
    ) -> Integer:
        """The first `count` digits of fraction / 2^bits < 1, centred to within 2^-61.

        Taking (after - 1/2) / base^count away leaves the digits and a half.
        """
        size, twos = self.precision(count), self.twos * count
        excess = shift(after, 128 - (bits - twos)) - (1 << 127)
        surplus = shift(excess, size - twos - odd_power.bit_length()) // top(odd_power, 128)
        return (fraction >> bits - size) - surplus

    def begin(
        self, fraction: Integer, bits: int, count: int, odd_power: Integer
    ) -> tuple[Integer, Integer]:
        """The first `count` digits of fraction / 2^bits < 1: centred, and as one integer."""
        point = bits - self.twos * count
        scaled = mul(fraction, odd_power)
        centred = self._centre(fraction, bits, count, odd_power, low_bits(scaled, point))
        return centred, scaled >> point

    def _parts(
        self, fraction: Integer, count: int, left: int, odd_power: Integer, scaled: Integer
    ) -> tuple[Integer, Integer]:
        """A centred run split after `left` digits, given odd^left and its product with the bits
        that stay past the point. The right part drifts by 2^-63."""
        bits = self.precision(count)
        after = low_bits(scaled, point := bits - self.twos * left)
        right = after >> point - self.precision(count - left)
        return self._centre(fraction, bits, left, odd_power, after), right

    def split(
        self, fraction: Integer, count: int, left: int, odd_power: Integer, modulus: int
    ) -> tuple[Integer, Integer, int]:
        """Those parts, and the residue of the integer that the left one spells."""
        point = self.precision(count) - self.twos * left
        scaled = mul(low_bits(fraction, point), odd_power)
        above = int((fraction >> point) % modulus) * pow(self.odd, left, modulus)
        spelled = (above + int((scaled >> point) % modulus)) % modulus
        return *self._parts(fraction, count, left, odd_power, scaled), spelled

    def text(self, fraction: Bare, count: int) -> bytes:
        """The digits of a centred run. The caller must check them, by `text_residue`."""
        powers: list[tuple[int, Factor]] = []
        for left in _halves(count):
            value = mul(powers[-1][1], powers[-1][1]) if powers else power(self.odd, left).value
            point, reused = self.precision(2 * left) - self.twos * left, 4 * left < count
            factor = prepared(value, point, point + _SPARE) if reused else Factor(value, None)
            powers.append((left, factor))
        return b"".join(self._leaves(fraction, count, powers, len(powers) - 1))

    def _leaves(
        self, fraction: Bare, count: int, powers: list[tuple[int, Factor]], level: int
    ) -> Iterator[bytes]:
        if level < 0 and kernel and self.base == 10:
            limbs = -(-(bits := self.precision(count)) // 64)
            yield kernel.decimals(in_memory(fraction) << 64 * limbs - bits, limbs, count)
        elif level < 0:
            usual = powers and count == powers[0][0]
            scaled = fraction * (powers[0][1].value if usual else power(self.odd, count).value)
            whole = scaled >> self.precision(count) - self.twos * count
            yield in_memory(whole).digits(self.base).zfill(count).encode()
        elif count <= (left := powers[level][0]):
            yield from self._leaves(fraction, count, powers, level - 1)
        else:
            # The right part drops low bits of this product, at most 2 fewer than the power has.
            # So what wraps around into those stays below half of the last bit that it keeps.
            point, factor = self.precision(count) - self.twos * left, powers[level][1]
            scaled = nearly_low(low_bits(fraction, point), factor, point + _SPARE)
            first, second = self._parts(fraction, count, left, factor.value, scaled)
            del scaled
            yield from self._leaves(first, left, powers, level - 1)
            yield from self._leaves(second, count - left, powers, level - 1)

    def text_residue(self, text: bytes | memoryview, count: int, modulus: int) -> int:
        """The residue of what a text of `count` digits spells."""
        found = residues.of_text(text, self.base, modulus)
        require(found is not None and len(text) == count, "the conversion to digits")
        return found or 0

    def convert(self, number: Checked, bits: int, count: int) -> bytes:
        """The first `count` digits of number / 2^bits, read back and held to the integer that they
        should spell. Needs bits >= precision(count)."""
        centred, whole = self.begin(low_bits(number, bits), bits, count, power(self.odd, count))
        expected = checked(whole).residue
        del whole
        text = self.text(bare(centred), count)
        spelled = self.text_residue(text, count, residues.MODULUS)
        require(spelled == expected, "the conversion to digits")
        return text


DECIMAL = Radix(5, 1, "decimal")


def _halves(count: int) -> list[int]:
    """The lengths of the left halves when `count` digits are split and split again, rising."""
    levels = ((count - 1) // LEAF).bit_length()
    return [-(-count >> levels) << level for level in range(levels)]
