"""Residues of numbers, bytes, texts and recurrences, for checking by arithmetic that costs little.

The modulus is a prime that each process draws at random, so that no cotangent, shift or run of
digits can be blind to it. No power of two is a multiple of it, so a flipped bit always changes a
residue. An error that has spread over n bits is a multiple of at most n / 58 of the 2^52 primes.
"""

import math
import os
from collections.abc import Iterator, Sequence
from itertools import pairwise

from gmpy2 import f_mod_2exp, mpz, pack, prev_prime

from arccot_common.arithmetic import limbs
from arccot_common.arithmetic.backend import kernel

MODULUS = int(prev_prime((1 << 58) + (int.from_bytes(os.urandom(8)) >> 6)))
STORED_MODULUS = 2**61 - 1  # for the residues that snapshots hold; format 1 fixes it
_DIGITS_AT_ONCE = 256  # well within Python's limit for `int`
_LONGEST_RUN = 48  # rounds; in a longer one, the differences cost more than Python's turns


def of_number(number: mpz, bits: int | None = None) -> int:
    """Of the number, or of the low `bits` bits of one that is not negative."""
    if kernel:
        return int(kernel.residue(number, MODULUS, -1 if bits is None else bits))
    return int((number if bits is None else f_mod_2exp(number, bits)) % MODULUS)


class Tally:
    """The residue of the little-endian number whose bytes pass by."""

    def __init__(self) -> None:
        self.residue = self._size = 0

    def update(self, part: bytes | memoryview) -> None:
        own = kernel.residue(part, MODULUS) if kernel else of_number(limbs.from_bytes(part))
        self.residue = (self.residue + own * pow(256, self._size, MODULUS)) % MODULUS
        self._size += len(part)


def of_text(text: bytes | memoryview, base: int, modulus: int) -> int | None:
    """Of the number that the digits spell, without GMP; None if there is any other character."""
    if kernel:
        found: int | None = kernel.text_residue(text, base, modulus)
        return found
    text = bytes(text)
    if text.translate(None, b"0123456789abcdef"[:base]):
        return None
    head, step = len(text) % _DIGITS_AT_ONCE, pow(base, _DIGITS_AT_ONCE, modulus)
    total = int(text[:head] or b"0", base)
    for start in range(head, len(text), _DIGITS_AT_ONCE):
        total = (total * step + int(text[start : start + _DIGITS_AT_ONCE], base)) % modulus
    return total % modulus


def _rounds(scales: range, gains: range) -> tuple[int, int, int]:
    """Some rounds of the recurrence, taken together, are three numbers:

    total, addend = total * first + addend * second, addend * third
    """
    total, addend = 0, 1
    for scale, gain in zip(scales, gains, strict=True):
        total, addend = total * scale + addend, addend * gain
    return math.prod(scales) % MODULUS, total % MODULUS, addend % MODULUS


def _continued(values: Sequence[int], count: int) -> Iterator[mpz]:
    """`count` values of a polynomial, up to multiples of the modulus, from its first degree + 1.

    Its differences all advance with one shift and one sum. In n such steps, none grows by more than
    the sum of the binomial coefficients of n up to the degree.
    """
    differences, degree = [], len(values) - 1
    while values:
        differences.append(values[0])
        values = [(b - a) % MODULUS for a, b in pairwise(values)]
    width = (MODULUS * math.comb(count + degree, degree)).bit_length() // 64 * 64 + 64
    table = pack(differences, width)
    for _ in range(count):
        yield f_mod_2exp(table, width)
        table += table >> width


def of_recurrence(scales: range, gains: range) -> tuple[int, int]:
    """Of `total` and `addend`, which start at 0 and 1, after a round for each scale and gain:

    total, addend = total * scale + addend, addend * gain

    What a run of n rounds does is three polynomials of degree n in its index. So the first n + 1
    runs are taken round by round, and finite differences give the others.
    """
    if kernel:
        lines = (n % MODULUS for line in (scales, gains) for n in (line.start, line.step))
        found: tuple[int, int] = kernel.recurrence(len(scales), *lines, MODULUS)
        return found
    length = min(_LONGEST_RUN, math.isqrt(len(scales)) // 4 + 1)
    count, first = divmod(len(scales), length)
    _, total, addend = _rounds(scales[:first], gains[:first])
    starts = range(first, len(scales), length)[: length + 1]
    known = [_rounds(scales[i : i + length], gains[i : i + length]) for i in starts]
    columns = (_continued(column, count) for column in zip(*known, strict=True))
    for scale, sum_, gain in zip(*columns, strict=True):
        total, addend = (total * scale + addend * sum_) % MODULUS, addend * gain % MODULUS
    return int(total), int(addend)


def of_product(factors: range) -> int:
    return of_recurrence(factors, factors)[1]
