"""Sums of the fractional parts of 2^e / m, which is all that digit extraction needs."""

from gmpy2 import mpz, powmod

from arccot_common.arithmetic.backend import kernel
from arccot_common.arithmetic.polynomials import extend

# These are as in native/fractions.h.
DIGIT_BITS = 40
_MOST_AT_ONCE = 1 << 22
_BATCH = 64  # a multiple of the kernel's, at any width
_JOINED, _MOST_JOINED = 24, 1 << 18  # terms over one denominator, without the kernel; and at once


def _joined(moduli: range, fall: int) -> tuple[mpz, mpz]:
    """The sum of 2^(k fall) / m as one fraction, where k counts down to 0."""
    over, under = mpz(0), mpz(1)
    for m in moduli:
        over, under = (over * m << fall) + under, under * m
    return over, under


def _by_joining(exponents: range, moduli: range, bits: int) -> int:
    """One modular power for each run of terms takes under half the time of one for each term.
    A run's fraction is two polynomials in its index, so finite differences give most of them."""
    lasts, two = exponents[_JOINED - 1 :: _JOINED], mpz(2)
    starts = range(0, len(moduli), _JOINED)[: _JOINED + 1]
    known = (_joined(moduli[i : i + _JOINED], -exponents.step) for i in starts)
    overs, unders = (extend(column, 0, len(lasts)) for column in zip(*known, strict=True))
    terms = zip(lasts, overs, unders, strict=True)
    return sum((powmod(two, e, under) * over << bits) // under for e, over, under in terms)


def sum_of_fractions(exponents: range, moduli: range, bits: int) -> int:
    """The sum of 2^e / m modulo 1, times 2^bits, to within 1 for each term.

    The exponents fall, as far as -bits, and the moduli rise. DIGIT_BITS must divide `bits`.
    """
    total = done = 0
    whole = len(range(exponents.start, max(-1, exponents.stop), exponents.step))  # with e >= 0
    while kernel and (count := min(whole - done, _MOST_AT_ONCE) // _BATCH * _BATCH):
        first = exponents[done], -exponents.step, moduli[done], moduli.step
        if (digits := kernel.fractions(*first, count, bits // DIGIT_BITS)) is None:
            break
        total += sum(digit << DIGIT_BITS * place for place, digit in enumerate(reversed(digits)))
        done += count
    while (count := min(whole - done, _MOST_JOINED) // _JOINED * _JOINED) > 2 * _JOINED**2:
        total += _by_joining(exponents[done:][:count], moduli[done:][:count], bits)
        done += count
    two = mpz(2)
    for e, m in zip(exponents[done:], moduli[done:], strict=True):
        total += (powmod(two, e, m) << bits if e >= 0 else 1 << bits + e) // m
    return int(total % (1 << bits))
