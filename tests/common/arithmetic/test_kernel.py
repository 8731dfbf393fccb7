"""The native kernel against GMP."""

import ctypes
import platform
import random
import sys
from tempfile import TemporaryFile

import pytest
from gmpy2 import mpz

from arccot_common.arithmetic.backend import BACKEND, kernel

pytestmark = pytest.mark.skipif(not kernel, reason=f"arithmetic is by {BACKEND}")
ANY = 2**40


def ones(bits):
    return (mpz(1) << bits) - 1


def sparse(bits):
    return mpz(1) << bits - 1 | mpz(1) << bits // 2 | 1


def dense(bits):
    return mpz(random.Random(bits).getrandbits(bits)) | sparse(bits)


def repeated(pattern, period, bits):
    return pattern * (ones(-(-bits // period) * period) // ones(period)) & ones(bits)


def extremes(width, bits):
    """Numbers whose balanced pieces of this width are all extreme: of either sign, alternating,
    and a square wave, whose transform has nearly all its energy in a few values."""
    half = 1 << width - 1
    yield repeated(half, width, bits)
    yield repeated(half - 1, width, bits)
    yield repeated(half << width | half - 1, 2 * width, bits)
    yield repeated(
        repeated(half, width, 8 * width) << 8 * width | repeated(half - 1, width, 8 * width),
        16 * width,
        bits,
    )


# The floating-point transform has 2 lanes leaf 2^levels pieces, of a width that its bound allows.
def limits(levels, widths):
    pieces = [2 * kernel.LANES * leaf << levels for leaf in range(4, 8)]
    return [(width, count * width - 2) for count in pieces for width in widths]


@pytest.mark.parametrize(
    "levels", [*range(3, 11), *(pytest.param(n, marks=pytest.mark.slow) for n in (11, 12))]
)
def test_the_worst_inputs_at_each_lengths_limit(levels):
    for width, total in limits(levels, range(13, 21) if levels < 10 else range(14, 18)):
        for a in [ones(total // 2), dense(total // 2), *extremes(width, total // 2)]:
            b = a + 0
            assert kernel.multiply(a, b, ANY) == a * a, (width, total)
        for excess in (1, 64, total // 30):  # which a second, short product may make good
            for kind in (ones, dense):
                a, b = kind(total // 3), kind(total - total // 3 + excess)
                assert kernel.multiply(a, b, ANY) == a * b, (width, total, excess)


@pytest.mark.parametrize(
    ("leaf", "width", "levels"), [(7, 14, 13), (5, 14, 14), (7, 13, 14), (6, 13, 15)]
)
def test_the_worst_inputs_at_the_longest_lengths(leaf, width, levels):
    bits = (4 * leaf * width << levels) - 1  # eight lanes have one level fewer
    for a in [ones(bits), dense(bits), *extremes(width, bits)]:
        assert kernel.multiply(a, a, ANY) == a * a


@pytest.mark.parametrize("share", [0.2, 0.35, 0.5, 0.7])
def test_inputs_on_both_sides_of_the_bound(share):
    """Extreme pieces fill only a part of each factor, so that some just pass and some just fail."""
    for width, total in limits(7, range(15, 20)):
        for part in extremes(width, int(share * total / 2)):
            a = part | mpz(1) << total // 2 - 1
            assert kernel.multiply(a, a + 1, ANY) == a * (a + 1)


@pytest.mark.parametrize("partner", [1, 4000, 50_000, 50_001, 300_000])
def test_a_prepared_factor_serves_partners_of_any_size_and_sign(partner):
    a, b = dense(60_000), dense(partner)
    ready = a, kernel.prepare(a, 50_000)
    assert kernel.multiply(ready, b, ANY) == -kernel.multiply(-b, ready, ANY) == a * b
    assert kernel.multiply(ready, ready, ANY) == a * a
    for c in extremes(17, partner + 20):
        assert kernel.multiply(ready, c, ANY) == a * c


def test_what_wraps_around_is_made_good_for_any_low_limbs():
    """Extreme pieces only at the bottom pass the long product's bound, and try the short one's."""
    for bits in range(150_000, 190_000, 1500):
        for width in range(17, 21):
            a = dense(bits) >> 8000 << 8000 | next(extremes(width, 8000))
            assert kernel.multiply(a, a, ANY) == a * a, (bits, width)


@pytest.mark.parametrize("levels", [4, 5, 8])
def test_wrapped_products_of_the_worst_inputs(levels):
    for width, total in limits(levels, range(14, 21)):
        for a in [ones(total), dense(total), *extremes(width, total)]:
            b = a >> total // 3
            if b.bit_length() >= 3000:
                found, n = kernel.wrapped(-a, b, total, ANY)
                times, rest = divmod(a * b + found, 2**n + 1)
                assert n >= total
                assert rest == 0
                assert abs(times - (a * b >> n)) < 2**51


@pytest.mark.parametrize("limbs", [64, 128, 2**13, 2**16])
@pytest.mark.parametrize("kind", [ones, dense])
def test_long_wrapped_products(kind, limbs):
    a, n = kind(64 * limbs), 64 * limbs
    for b in (a, kind(n // 3)):
        found, length = kernel.long_wrapped(a, b, n - 8, 2)
        assert length == n
        assert (a * b - found) % ones(n) == 0
    assert kernel.long_wrapped(a, a, n + 1, 1) is None


def test_each_none_that_it_returns_is_a_new_reference():
    """Else Python 3.11 would in time free None. `.ci/kernel` builds it with later headers."""
    before = sys.getrefcount(None)
    for _ in range(1000):
        kernel.multiply(1, 1, ANY)
    assert sys.getrefcount(None) > before - 500


def test_it_declines_what_it_should_not_take():
    a = dense(10_000)
    assert kernel.multiply(a, a, 19_999) is None
    assert kernel.multiply(a, 5, ANY) is None
    upward = {"x86_64": 0x800, "AMD64": 0x200, "aarch64": 0x400000, "arm64": 0x400000}
    fesetround = ctypes.CDLL("ucrtbase" if platform.system() == "Windows" else None).fesetround
    fesetround(upward[platform.machine()])
    try:
        declined = kernel.multiply(a, a, ANY), kernel.long_product(a, a, 1), kernel.prepare(a, 9000)
    finally:
        fesetround(0)
    assert declined == (None, None, None)


def product_of_ones(m, n):
    return (ones(m) << n) - ones(m)


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("kind", [ones, sparse, dense])
def test_every_truncation_of_the_shorter_exact_transforms(kind, threads):
    for size in [*range(2, 200, 3), *(n + d for n in range(256, 4400, 64) for d in (0, 1))]:
        for short in {1, size // 3 + 1, size // 2}:
            a, b = kind(64 * short), kind(64 * (size - short))
            assert kernel.long_product(a, b, threads) == a * b, (size, short)


@pytest.mark.parametrize("power", range(12, 20))
def test_both_sides_of_each_exact_length(power):
    for threads, size in enumerate(
        (2**power - 64, 2**power, 2**power + 1, 3 * 2 ** (power - 1) + 1)
    ):
        for short in (1, 65, size // 2):
            m, n = 64 * short, 64 * (size - short)
            assert kernel.long_product(ones(m), ones(n), threads) == product_of_ones(m, n)
        a, b = dense(32 * size), dense(32 * size) - 2
        assert kernel.long_product(a, b, threads) == a * b


@pytest.mark.parametrize("limbs", [2**21, 2**21 + 1])
def test_the_largest_coefficients_at_each_width(limbs):
    """Past 2^21 limbs, pieces shrink to seven bytes; the third table of roots starts there too."""
    a = ones(64 * limbs)
    assert kernel.long_product(a, a, 1) == product_of_ones(64 * limbs, 64 * limbs)


def test_seven_byte_pieces_of_dense_numbers():
    a, b = dense(2**27 + 300), dense(2**27 + 70_000)
    assert kernel.long_product(a, b, 2) == a * b


@pytest.mark.parametrize("buffer", [1, 20_000, 10**6])
@pytest.mark.parametrize("kind", [ones, dense])
def test_a_product_from_file_to_file(kind, buffer):
    a, b = kind(8 * 100_004), kind(8 * 37_001)
    with TemporaryFile() as factors, TemporaryFile() as out, TemporaryFile() as scratch:
        factors.write(b"abc" + a.to_bytes(100_004, "little") + b"\xff" * 9)
        factors.flush()
        part = factors.fileno(), 3, 100_004
        size = kernel.long_product(part, b, 2, out.fileno(), scratch.fileno(), buffer)
        out.seek(0)  # on Windows every write moves a file's position
        assert mpz.from_bytes(out.read(size), "little") == a * b
        assert kernel.long_product(part, b, 2, scratch.fileno()) == size  # arrays in memory
        scratch.seek(0)
        assert mpz.from_bytes(scratch.read(size), "little") == a * b
        with pytest.raises(OSError, match="Input/output"):
            kernel.long_product((factors.fileno(), 3, 10**6), b, 2)


@pytest.mark.parametrize("kind", [ones, sparse, dense])
def test_residues(kind):
    for limbs in [*range(1, 130), 100_000]:
        assert kernel.residue(kind(64 * limbs), 2**59 - 55) == kind(64 * limbs) % (2**59 - 55)


@pytest.mark.parametrize("bad", [mpz(0), mpz(-5), 5, None])
def test_only_positive_mpz_are_read(bad):
    with pytest.raises(ValueError, match="positive mpz"):
        kernel.long_product(bad, mpz(1), 1)
