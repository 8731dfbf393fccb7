"""Residues of numbers, bytes, texts and recurrences, for checking by arithmetic that costs little.

The modulus is a prime that each process draws at random, so that no cotangent, shift or run of
digits can be blind to it. No power of two is a multiple of it, so a flipped bit always changes a
residue. An error that has spread over n bits is a multiple of at most n / 58 of the 2^52 primes.
"""

import math
import os
import struct
from collections.abc import Iterable, Iterator, Sequence
from functools import partial, reduce
from itertools import chain, pairwise, repeat
from operator import mul
from typing import TypeAlias

from gmpy2 import f_mod_2exp, mpz, pack, prev_prime

from arccot_common.arithmetic import limbs
from arccot_common.arithmetic.backend import kernel

MODULUS = int(prev_prime((1 << 58) + (int.from_bytes(os.urandom(8)) >> 6)))
STORED_MODULUS = 2**61 - 1  # for the residues that snapshots hold; format 1 fixes it
_DIGITS_AT_ONCE = 256  # well within Python's limit for `int`
# Of n rounds, a run has about sqrt(n) / _RUN_SHARE factors, as the first runs are slow; and at most
# _LONGEST_RUN, past which its differences cost more than it saves.
_RUN_SHARE, _LONGEST_RUN = (24, 20) if kernel else (4, 48)

Factors: TypeAlias = Sequence[range]  # they stand for the products of their items at each index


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


def products_of(factors: Factors, part: slice = slice(None)) -> Iterable[int]:
    return reduce(partial(map, mul), (each[part] for each in factors)) if factors else repeat(1)


def _rounds(part: slice, *recurrence: Factors) -> tuple[int, int, int]:
    scales, total, addend = 1, 0, 1
    for scale, weight, gain in zip(*(products_of(f, part) for f in recurrence), strict=False):
        scales, total, addend = scales * scale, total * scale + addend * weight, addend * gain
    return scales % MODULUS, total % MODULUS, addend % MODULUS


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


def of_recurrence(scale: Factors, weight: Factors, gain: Factors) -> tuple[int, int, int]:
    """Of `scales`, `total` and `addend`, which start at 1, 0 and 1, after a round for each index:

    scales, total, addend = scales * scale, total * scale + addend * weight, addend * gain

    A run of rounds acts as one round, whose three numbers are polynomials in the run's index. So
    the first runs are taken round by round, and finite differences give the others.
    """
    count, width = len(scale[0]), max(len(scale), len(gain))
    length = min(_LONGEST_RUN, math.isqrt(count) // _RUN_SHARE) // width + 1
    runs, first = divmod(count, length)
    scales, total, addend = so_far = _rounds(slice(first), scale, weight, gain)
    starts = range(first, count, length)[: length * width + len(weight) + 1]
    known = [_rounds(slice(i, i + length), scale, weight, gain) for i in starts]
    if kernel:
        table = struct.pack(f"{3 * len(known)}Q", *chain(*known))
        found: tuple[int, int, int] = kernel.recurrence(so_far, table, runs, MODULUS)
        return found
    columns = (_continued(column, runs) for column in zip(*known, strict=True))
    for a, b, c in zip(*columns, strict=True):
        scales, total = scales * a % MODULUS, (total * a + addend * b) % MODULUS
        addend = addend * c % MODULUS
    return int(scales), int(total), int(addend)
