"""Numbers that carry the residue which they ought to have. A flipped bit cannot leave a step.

A `Checked` number gets its residue from its history and never from its own bits: from the bytes of
a file, from the residues of its operands, or from the terms of a series. If a bit flips in it, in
anything that it was made from, or in the arithmetic between, the two part company for good.

    Sums, products and left shifts   do the same to the residues, which costs next to nothing.
    Right shifts, masks and divmod   take the residue of what they drop into account.
    Anything that decides            such as a comparison or a length, verifies the number first.

The mathematics is written once, for these and for bare numbers. A loop over many short numbers may
run bare, if its result gets a residue from elsewhere. A long bare number cannot be mixed in, or be
the result of a step, so nothing escapes by oversight.
"""

from functools import total_ordering
from typing import TypeAlias

from gmpy2 import mpz

from arccot_common.arithmetic import disk
from arccot_common.arithmetic.disk import Bare, residue
from arccot_common.arithmetic.residues import MODULUS
from arccot_common.errors import FaultError

Integer: TypeAlias = "Bare | Checked"
_WORD = 64  # bits in a constant or a count, which needs no history


def require(holds: bool, what: str) -> None:
    if not holds:
        raise FaultError(f"{what} failed its check")


def checked(number: "Integer | int") -> "Checked":
    """A checked number as it is, or one of the job's parameters or constants."""
    if isinstance(number, Checked):
        return number
    if not isinstance(number, int) and number.bit_length() > _WORD:
        raise TypeError("a long number has no residue to be checked by")
    return Checked(mpz(number), int(number))


def measured(number: Bare) -> "Checked":
    """With the residue that it has now. The caller must show that it is right now."""
    return Checked(number, residue(number))


def bare(number: Integer) -> Bare:
    return number.value if isinstance(number, Checked) else number


def shift(number: Integer, places: int) -> Integer:
    """floor(number * 2^places), for places of either sign."""
    if not isinstance(number, Checked):
        return disk.shift(number, places)
    if not places:
        return number
    dropped = residue(number.value, -places) if places < 0 else 0
    expected = (number.residue - dropped) * pow(2, places, MODULUS)
    return Checked(disk.shift(number.value, places), expected)


def low_bits(number: Integer, bits: int) -> Integer:
    """The number modulo 2^bits, which is never negative."""
    if not isinstance(number, Checked):
        return disk.low_bits(number, bits)
    expected = residue(number.value, bits)
    number.verify()  # so it was sound when that was taken
    return Checked(disk.low_bits(number.value, bits), expected)


@total_ordering
class Checked:
    def __init__(self, value: Bare, expected: int) -> None:
        self.value, self.residue = value, expected % MODULUS
        self._length: int | None = None

    def verify(self) -> "Checked":
        length = self.value.bit_length()  # asked twice, as on disk each answer is from a new copy
        sound = residue(self.value) == self.residue and length == self.value.bit_length()
        require(sound, f"a number of {length:,} bits")
        self._length = length
        return self

    def bit_length(self) -> int:
        return self.verify().bit_length() if self._length is None else self._length

    def __bool__(self) -> bool:
        return self.bit_length() > 0

    def __int__(self) -> int:
        copy = int(self.value)
        require(copy % MODULUS == self.residue, f"a number of {copy.bit_length():,} bits")
        return copy

    def __eq__(self, other: Integer) -> bool:
        return self.bit_length() == checked(other).bit_length() and not self - other

    def __lt__(self, other: Integer) -> bool:
        return disk.is_negative((self - other).verify().value)

    def __neg__(self) -> "Checked":
        return Checked(-self.value, -self.residue)

    def __abs__(self) -> "Checked":
        return -self if self < 0 else self

    def __add__(self, other: Integer) -> "Checked":
        other = checked(other)
        return Checked(self.value + other.value, self.residue + other.residue)

    __radd__ = __add__

    def __sub__(self, other: Integer) -> "Checked":
        other = checked(other)
        return Checked(self.value - other.value, self.residue - other.residue)

    def __rsub__(self, other: Integer) -> "Checked":
        return checked(other) - self

    def __mul__(self, short: Integer) -> "Checked":
        """`mul` is the way to multiply by a long number."""
        short = checked(short)
        return Checked(self.value * disk.in_memory(short.value), self.residue * short.residue)

    __rmul__ = __mul__

    def __rshift__(self, places: int) -> Integer:
        return shift(self, -places)

    def __divmod__(self, divisor: Integer) -> tuple["Checked", "Checked"]:
        """For a positive divisor."""
        divisor = checked(divisor)
        quotient, remainder = map(measured, divmod(self.value, divisor.value))
        rebuilt = quotient.residue * divisor.residue + remainder.residue
        in_range = not disk.is_negative(remainder.value) and remainder < divisor
        require(in_range and rebuilt % MODULUS == self.residue, "a division")
        return quotient, remainder

    def __floordiv__(self, divisor: Integer) -> "Checked":
        return self if isinstance(divisor, int) and divisor == 1 else divmod(self, divisor)[0]

    def __mod__(self, divisor: Integer) -> "Checked":
        return divmod(self, divisor)[1]
