"""Strip the primes that a range of terms is known to have in common. docs/mathematics.md says why."""

from bisect import bisect_right
from itertools import compress
from math import isqrt

from gmpy2 import mpz

from common.arithmetic import Divisor, mul, product


def odd_primes(limit: int) -> list[int]:
    """The odd primes up to `limit`."""
    sieve = bytearray([1]) * ((limit + 1) // 2)  # index i stands for 2i + 1
    for p in range(3, isqrt(limit) + 1, 2):
        if sieve[p // 2]:
            sieve[p * p // 2 :: p] = bytes(len(range(p * p // 2, len(sieve), p)))
    return list(compress(range(3, limit + 1, 2), memoryview(sieve)[1:]))


def multiplicity(p: int, terms: int, *, from_start: bool = False) -> int:
    """How often the odd prime p divides the numerator and denominator of any `terms` terms.

    Of each power of p, all multiples among the odd numbers 2k + 1 are common but one. A range has
    at least terms // power of them; the range from the start has exactly those up to 2 terms - 1.
    """
    count, power = 0, p
    while (multiples := (terms + from_start * (power // 2)) // power) > 1:
        count += multiples - 1
        power *= p
    return count


def common_factor(terms: int, stripped: int = 1, *, from_start: bool = False) -> mpz:
    """What is still common to `terms` terms once each run of `stripped` has lost its own."""

    def exponent(p: int) -> int:
        whole = multiplicity(p, terms, from_start=from_start)
        return whole - terms // stripped * multiplicity(p, stripped)

    primes = odd_primes(2 * terms // 3 + 1)
    # Among primes past `stripped`, the exponent only falls, so equal ones are found by bisection.
    few = bisect_right(primes, max(stripped // 2, isqrt(2 * terms)))
    by_exponent: dict[int, list[int]] = {}
    for p in primes[:few]:
        by_exponent.setdefault(exponent(p), []).append(p)
    while few < len(primes):
        shared = exponent(primes[few])
        end = bisect_right(primes, -shared, lo=few, key=lambda p: -exponent(p))
        by_exponent.setdefault(shared, []).extend(primes[few:end])
        few = end

    runs = {count: product(run) for count, run in by_exponent.items() if count}
    result = mpz(1)
    for bit in reversed(range(max(runs, default=0).bit_length())):
        result = mul(mul(result, result), product([runs[n] for n in runs if n >> bit & 1]))
    return result


def strip(numbers: list[mpz], factor: mpz, ranges: int = 1) -> list[mpz]:
    """Divide `factor` out of one number from each of many ranges, or out of one range's numbers."""
    bits = max(n.bit_length() for n in numbers) - factor.bit_length() + 1
    # One block is quickest but needs the longest inverse, which takes many ranges to repay.
    divisor = Divisor(factor, bits if ranges > 2 else bits // 3 + 1)
    return [divisor.quotient(number) for number in numbers]
