"""Every large product and power.

The kernel takes them if it is there: by its floating-point transform up to middle sizes, and by
its exact one beyond, on threads or on disk as the allowance has it. Otherwise GMP does.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from gmpy2 import mpz

from arccot_common.arithmetic import scratch
from arccot_common.arithmetic.allowance import NTT_ARRAY, current, longest_mpz
from arccot_common.arithmetic.backend import kernel
from arccot_common.arithmetic.checked import Checked, Integer, bare, checked, low_bits, shift
from arccot_common.arithmetic.disk import (
    Bare,
    DiskInteger,
    from_file,
    in_memory,
    is_negative,
    spilled,
)
from arccot_common.arithmetic.residues import MODULUS
from arccot_common.arithmetic.scratch import Scratch

# Products whose shorter factor has this many bits are "large": worth a transform of the kernel's,
# or without it, worth cutting up when they are on disk.
LARGE = 9_000 if kernel else 400_000
_LARGEST_BUFFER = 32 << 20  # a thread's; its reads and writes are long enough by then
_GMP_WORKSPACE = 5  # times the product, with its factors


class Factor(NamedTuple):
    """A number to multiply by, and its transform if that is worth keeping."""

    value: Integer
    transform: object


def prepared(value: Integer, partner_bits: int, wrap: int = -1) -> Factor:
    """For many products with numbers of up to this size, which then transform it only once. Given
    `wrap`, they are to be by `nearly_low`."""
    fits = value.bit_length() + partner_bits <= current.fft_bits
    if kernel and fits and not isinstance(value, Checked):
        return Factor(value, kernel.prepare(value, partner_bits, wrap))
    return Factor(value, None)


def mul(left: "Integer | Factor", right: "Integer | Factor") -> Integer:
    """The product."""
    result = kernel.multiply(left, right, current.fft_bits) if kernel else None
    return _declined(left, right) if result is None else result


def nearly_low(left: Integer, right: "Integer | Factor", wrap: int) -> Integer:
    """A number that is left * right - h modulo 2^wrap, where |h| < |left * right| / 2^wrap + 2^51.

    A transform of only `wrap` bits gives that. For checked numbers h is 0.
    """
    found = kernel.wrapped(left, right, wrap, current.fft_bits) if kernel else None
    return found[0] if found else mul(left, right)


def shortfall(number: Integer, places: int, left: Integer, right: Integer, bits: int) -> Integer:
    """number * 2^places - left * right, which the caller knows to be below 2^bits in size.

    So it is enough to have the product modulo a number above 2^(bits + 1), which a transform of
    that length gives. The residue is that of the true difference, and so checks the caller too.
    """
    found = _wrapped(bare(left), bare(right), bits + 2)
    if not found:
        whole = mul(left, right)  # first, so that its workspace is gone before the shift
        return shift(number, places) - whole
    rest, n, unit = found
    del found
    rest = shift(bare(number), places) - rest
    while multiple := (rest >> n - 1) + 1 >> 1:
        rest = rest - (multiple << n) - unit * multiple
    if not isinstance(number, Checked):
        return rest
    expected = number.residue * pow(2, places, MODULUS)
    return Checked(rest, expected - checked(left).residue * checked(right).residue)


def _wrapped(a: Bare, b: Bare, bits: int) -> tuple[mpz, int, int] | None:
    """A number congruent to a b modulo 2^n + unit, then n >= bits, and the unit, which is 1 or -1.
    None if the kernel has no quicker way to that than to the whole product."""
    if not kernel or a.bit_length() + b.bit_length() > current.allowance.longest:
        return None
    if found := kernel.wrapped(a, b, bits, current.fft_bits):
        return found[0], found[1], 1
    is_long = min(a.bit_length(), b.bit_length()) >= LARGE and a > 0 and b > 0
    if is_long and (found := kernel.long_wrapped(a, b, bits, current.allowance.threads())):
        return found[0], found[1], -1
    return None


def _declined(left: "Integer | Factor", right: "Integer | Factor") -> Integer:
    """The products that the floating-point transform does not take as they are."""
    a, b = (each.value if isinstance(each, Factor) else each for each in (left, right))
    if isinstance(a, Checked) or isinstance(b, Checked):
        a, b = checked(a), checked(b)
        return Checked(mul(a.value, b.value), a.residue * b.residue)
    return _long_product(a, b)


def _long_product(a: Bare, b: Bare) -> Bare:
    if is_negative(a):
        return -_long_product(-a, b)
    if is_negative(b):
        return -_long_product(a, -b)
    a, b = sorted((a, b), key=lambda number: number.bit_length())
    on_disk = a.bit_length() + b.bit_length() > current.allowance.longest
    if a.bit_length() < min(LARGE, 8 * current.allowance.chunk):
        return spilled(b) * a
    result = _by_kernel(a, b, on_disk) if kernel else None
    if result is not None:
        return result
    return _by_gmp(a, b) if on_disk else a * b


def _by_kernel(a: Bare, b: Bare, on_disk: bool) -> "Bare | None":
    assert kernel
    allowance, threads = current.allowance, current.allowance.threads()
    array = NTT_ARRAY * (a.bit_length() + b.bit_length()) / 8
    if not on_disk:
        return kernel.long_product(a, b, threads)
    factors = [
        (x.file.descriptor, x.file.start, x.file.size) if isinstance(x, DiskInteger) else x
        for x in (a, b)
    ]
    fits = 4 * array < allowance.workspace
    out, workspace = Scratch(), None if fits else Scratch()
    buffer = min(allowance.workspace // threads, _LARGEST_BUFFER)
    where = (workspace.descriptor, buffer) if workspace is not None else ()
    with scratch.using_scratch():
        size = kernel.long_product(*factors, threads, out.descriptor, *where)
    if size is None:
        return None
    out.adopt(size)
    return from_file(out)


def _by_gmp(short: Bare, long: Bare) -> Bare:
    """Karatsuba's method, down to products that GMP can do in the workspace."""
    bits = short.bit_length() + long.bit_length()
    if bits <= min(8 * current.allowance.workspace // _GMP_WORKSPACE, longest_mpz()):
        return spilled(in_memory(short) * in_memory(long))
    half = long.bit_length() // 2
    low, high = low_bits(long, half), long >> half
    if short.bit_length() <= half:
        return mul(short, low) + shift(mul(short, high), half)
    short_low, short_high = low_bits(short, half), short >> half
    lows, highs = mul(short_low, low), mul(short_high, high)
    middle = mul(short_low + short_high, low + high) - lows - highs
    return lows + shift(middle + shift(highs, half), half)


def power(base: int, exponent: int) -> Checked:
    """base ** exponent, for base >= 1."""
    return Checked(_power(base, exponent), pow(base, exponent, MODULUS))


def _power(base: int, exponent: int) -> Bare:
    twos = mpz(base).bit_scan1()
    if twos:
        return shift(_power(base >> twos, exponent), twos * exponent)
    if base == 1 or exponent < 2 or base.bit_length() * exponent < 2 * LARGE:
        return mpz(base) ** exponent
    half = _power(base, exponent // 2)
    square = mul(half, half)
    return square * base if exponent % 2 else square


def product(numbers: Sequence[Integer], at_once: int = 1) -> Integer:
    """The product of many numbers, by a balanced tree with `at_once` short ones in a leaf."""
    if len(numbers) <= at_once:
        return math.prod(numbers, start=mpz(1))
    middle = len(numbers) // 2
    return mul(product(numbers[:middle], at_once), product(numbers[middle:], at_once))


def top(number: Integer, bits: int) -> Integer:
    """The positive number scaled to exactly `bits` bits, rounding down."""
    return shift(number, bits - number.bit_length())
