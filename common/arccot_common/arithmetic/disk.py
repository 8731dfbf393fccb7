"""Integers whose limbs are in a file, with the operators that the mathematics uses.

They mix freely with mpz, and a result that is short enough is an mpz again. So the mathematics is
written once. It need only use `mul`, `shift` and `low_bits` where a number may outgrow memory.

Each operator streams over *pieces*: integers of any sign and of about a chunk's size, worth
2^(8 chunk) times the one before. `carried` makes chunks of them, and `collect` an integer.
"""

from collections.abc import Iterable, Iterator
from functools import total_ordering
from itertools import chain, islice, repeat, zip_longest
from typing import TypeAlias

from gmpy2 import f_divmod_2exp, f_mod_2exp, mpz, pack, unpack

from arccot_common.arithmetic import limbs, residues
from arccot_common.arithmetic.allowance import current, longest_mpz
from arccot_common.arithmetic.scratch import Scratch

Bare: TypeAlias = "mpz | DiskInteger"
_ZERO = mpz(0)
_GUARD = 64  # bits of a divisor beyond its quotient's, which leave an estimate wrong by at most 1


def _chunk_bits() -> int:
    return 8 * current.allowance.chunk


def pieces(number: Bare, first: int = 0) -> Iterator[mpz]:
    """The chunks of its magnitude, each with its sign."""
    if isinstance(number, DiskInteger):
        chunks: Iterable[mpz] = (number.file[i] for i in range(first, len(number.file)))
    else:
        chunks = unpack(abs(mpz(number)), _chunk_bits())[first:]
    return (-chunk for chunk in chunks) if is_negative(number) else iter(chunks)


def is_negative(number: Bare) -> bool:
    return number.negative if isinstance(number, DiskInteger) else bool(number < 0)


def carried(stream: Iterable[mpz]) -> Iterator[mpz]:
    """The same number in chunks that are not negative, and then -1 if it is negative."""
    carry, bits = _ZERO, _chunk_bits()
    for piece in stream:
        carry, chunk = f_divmod_2exp(piece + carry if carry else piece, bits)
        yield chunk
    while carry not in (0, -1):
        carry, chunk = f_divmod_2exp(carry, bits)
        yield chunk
    if carry:
        yield carry


def collect(stream: Iterable[mpz]) -> Bare:
    file = Scratch()
    for chunk in carried(stream):
        if chunk < 0:  # so far it is the two's complement
            return -collect(chain((-file[i] for i in range(len(file))), [-chunk]))
        file.append(chunk)
    return from_file(file)


def from_int(natural: int) -> Bare:
    if natural.bit_length() <= longest_mpz():
        return mpz(natural)
    data, step = natural.to_bytes(natural.bit_length() // 8 + 1, "little"), current.allowance.chunk
    return collect(limbs.from_bytes(data[i : i + step]) for i in range(0, len(data), step))


def from_file(file: Scratch) -> Bare:
    file.trim()
    number = DiskInteger(file)
    return number if file and number.bit_length() > current.allowance.longest else in_memory(number)


def in_memory(number: Bare) -> mpz:
    """Whatever the allowance says. Only a number that GMP cannot hold stays on the disk."""
    if not isinstance(number, DiskInteger) or (number.file and number.bit_length() > longest_mpz()):
        return number
    magnitude = pack([*pieces(abs(number)), _ZERO], 8 * number.file.chunk)  # it refuses no pieces
    return -magnitude if number.negative else magnitude


def spilled(number: Bare) -> Bare:
    """On disk if it is too long for memory."""
    too_long = (
        not isinstance(number, DiskInteger) and number.bit_length() > current.allowance.longest
    )
    return collect(pieces(number)) if too_long else number


def _needed(number: mpz, bits: int) -> int:
    """A count past the number's top does no more, and may be more than GMP can count."""
    return min(bits, number.bit_length())


def residue(number: Bare, bits: int | None = None) -> int:
    """Of the number, or of its `low_bits`."""
    if bits is not None and is_negative(number):
        return residue(low_bits(number, bits))
    if not isinstance(number, DiskInteger):
        return residues.of_number(number, bits and _needed(number, bits))
    return number.file.residue(bits) * (-1 if number.negative else 1) % residues.MODULUS


def shift(number: Bare, places: int) -> Bare:
    """floor(number * 2^places), for places of either sign."""
    if not places:
        return number
    if isinstance(number, DiskInteger):
        if places < 0:
            return number >> -places
    elif places < 0:
        return number >> _needed(number, -places)
    elif number.bit_length() + places <= current.allowance.longest:
        return number << places
    zeros, bits = divmod(places, _chunk_bits())
    return collect(chain(repeat(_ZERO, zeros), (piece << bits for piece in pieces(number))))


def low_bits(number: Bare, bits: int) -> Bare:
    """The number modulo 2^bits, which is never negative."""
    if not isinstance(number, DiskInteger) and (bits <= current.allowance.longest or number >= 0):
        return f_mod_2exp(number, bits if number < 0 else _needed(number, bits))
    whole, rest = divmod(bits, _chunk_bits())
    chunks = islice(carried(chain(pieces(number), repeat(_ZERO))), whole + 1)
    return collect(
        f_mod_2exp(chunk, rest) if i == whole else chunk for i, chunk in enumerate(chunks)
    )


def _divmod(dividend: Bare, divisor: Bare) -> tuple[Bare, Bare]:
    """For a positive divisor. It must fit in memory, or else the quotient must."""
    if is_negative(dividend):
        quotient, remainder = divmod(-dividend - 1, divisor)
        return -quotient - 1, divisor - 1 - remainder
    excess = 2 * divisor.bit_length() - max(dividend.bit_length(), divisor.bit_length()) - _GUARD
    if excess > 0:
        # Cutting both alike leaves the quotient's floor as it is, or raises it by 1.
        quotient = in_memory(shift(dividend, -excess)) // in_memory(divisor >> excess)
        remainder = dividend - divisor * quotient
        if is_negative(remainder):
            return quotient - 1, remainder + divisor
        return quotient, remainder
    divisor = in_memory(divisor)
    if not isinstance(dividend, DiskInteger):
        return dividend // divisor, dividend % divisor
    backwards, remainder = Scratch(), _ZERO
    for index in reversed(range(len(dividend.file))):
        chunk, remainder = divmod((remainder << _chunk_bits()) + dividend.file[index], divisor)
        backwards.append(chunk)
    return collect(backwards[index] for index in reversed(range(len(backwards)))), remainder


@total_ordering
class DiskInteger:
    """Never zero, and never changed once made."""

    def __init__(self, file: Scratch, negative: bool = False) -> None:
        self.file, self.negative = file, negative

    def bit_length(self) -> int:
        last = len(self.file) - 1
        return 8 * self.file.chunk * last + int(self.file[last].bit_length())

    def __int__(self) -> int:
        chunks = (limbs.as_bytes(chunk, self.file.chunk) for chunk in pieces(abs(self)))
        return int.from_bytes(b"".join(chunks), "little") * (-1 if self.negative else 1)

    def __neg__(self) -> "DiskInteger":
        return DiskInteger(self.file, not self.negative)

    def __abs__(self) -> "DiskInteger":
        return DiskInteger(self.file)

    def __add__(self, other: Bare) -> Bare:
        if not other:
            return self
        return collect(a + b for a, b in zip_longest(pieces(self), pieces(other), fillvalue=0))

    __radd__ = __add__

    def __sub__(self, other: Bare) -> Bare:
        return self + -other

    def __rsub__(self, other: Bare) -> Bare:
        return -self + other

    def __mul__(self, short: mpz) -> Bare:
        """`mul` is the way to multiply by a long number."""
        return self if short == 1 else collect(piece * short for piece in pieces(self))

    __rmul__ = __mul__

    def __rshift__(self, places: int) -> Bare:
        if not places:
            return self
        if self.negative:
            return -((-self - 1) >> places) - 1
        first, bits = divmod(places, _chunk_bits())
        raised = (piece << _chunk_bits() - bits for piece in pieces(self, first))
        return collect(islice(carried(raised), 1, None))

    def __divmod__(self, divisor: Bare) -> tuple[Bare, Bare]:
        return _divmod(self, divisor)

    def __rdivmod__(self, dividend: Bare) -> tuple[Bare, Bare]:
        return _divmod(mpz(dividend), self)

    def __floordiv__(self, divisor: Bare) -> Bare:
        return self if divisor == 1 else _divmod(self, divisor)[0]

    def __mod__(self, divisor: Bare) -> Bare:
        return _divmod(self, divisor)[1]

    def __eq__(self, other: Bare) -> bool:
        return self.bit_length() == other.bit_length() and not self - other

    def __lt__(self, other: Bare) -> bool:
        if (longer := self.bit_length() - other.bit_length()) > 0:
            return self.negative
        return not is_negative(other) if longer else is_negative(self - other)
