"""Products of prime powers, from a sieve: by loops for short ranges, by numpy for long ones."""

import os
import sys
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable
from functools import cache
from itertools import compress
from math import inf, isqrt
from typing import Any, TypeAlias

from gmpy2 import mpz

from arccot_common.arithmetic.disk import Bare
from arccot_common.arithmetic.products import mul, product
from arccot_common.system.here import system

# What a prime power adds to its prime's exponent, given how many multiples it has up to the limit.
Share: TypeAlias = Callable[[int], int]
ByExponent: TypeAlias = defaultdict[int, list[int]]

NUMPY_FROM = 2_000_000  # the loops take as long to reach this limit as numpy takes to load
SEGMENT = 1 << 21  # numbers sieved at a time, which bounds the memory
_AT_ONCE = 16  # words multiplied one by one, before a tree of products pays


def _primes_between(start: int, stop: int) -> list[int]:
    """The odd primes from the odd number `start` >= 3 to below `stop`."""
    odds = range(start, stop, 2)
    sieve = bytearray([1]) * len(odds)
    for p in odd_primes(isqrt(stop)):
        first = _first_to_strike(p, start)
        sieve[first::p] = bytes(len(range(first, len(odds), p)))
    return list(compress(odds, sieve))


def _first_to_strike(p: int, start: int) -> int:
    """The index among the odd numbers from `start` of p's first multiple from p^2 on."""
    return (p * max(p, -(-start // p) | 1) - start) // 2


def odd_primes(limit: int) -> list[int]:
    return _primes_between(3, limit + 1) if limit > 2 else []


def _of_small_primes(stop: int, limit: int, share: Share) -> ByExponent:
    groups = ByExponent(list)
    for p in _primes_between(3, stop):
        exponent, multiples = 0, limit
        while multiples := multiples // p:
            exponent += share(multiples)
        groups[exponent].append(p)
    return groups


def _by_loops(start: int, stop: int, limit: int, share: Share) -> ByExponent:
    """For primes whose squares are past the limit, which come in runs of one exponent."""
    primes, groups, first = _primes_between(start, stop), ByExponent(list), 0
    while first < len(primes):
        multiples = limit // primes[first]
        end = bisect_right(primes, limit // multiples, first)
        groups[share(multiples)] += primes[first:end]
        first = end
    return groups


def _by_numpy(start: int, stop: int, limit: int, share: Share) -> ByExponent:
    """The same, with the primes multiplied in pairs if those fit a word."""
    numpy = _numpy()
    sieve = numpy.ones(len(range(start, stop, 2)), dtype=bool)
    for p in odd_primes(isqrt(stop)):
        sieve[_first_to_strike(p, start) :: p] = False
    primes = start + 2 * numpy.flatnonzero(sieve).astype(numpy.int64)
    counts, runs = numpy.unique(limit // primes, return_inverse=True)
    exponents = numpy.array([share(count) for count in counts.tolist()])[runs]
    groups = ByExponent(list)
    for exponent in numpy.unique(exponents).tolist():
        group = primes[exponents == exponent]
        pairs = len(group) // 2 if stop**2 < 2**63 else 0
        groups[exponent] += (group[:pairs] * group[pairs : 2 * pairs]).tolist()
        groups[exponent] += group[2 * pairs :].tolist()
    return groups


def _numpy() -> Any:
    """Loaded without the threads of its BLAS, which we never use."""
    name = "OPENBLAS_NUM_THREADS"
    if ours := "numpy" not in sys.modules and name not in os.environ:
        os.environ[name] = "1"
    import numpy

    if ours:
        os.environ.pop(name, None)
    return numpy


def _has_address_space() -> bool:
    """numpy's BLAS reserves some 100 MB as it loads, and ends the process if it cannot."""
    return system.free_address_space() == inf


def _raised(groups: ByExponent) -> Bare:
    """By squaring and multiplying, on all the groups at once."""
    bases = {count: product(group, _AT_ONCE) for count, group in groups.items() if count}
    result = mpz(1)
    for bit in reversed(range(max(bases, default=0).bit_length())):
        chosen = [bases[count] for count in bases if count >> bit & 1]
        result = mul(mul(result, result), product(chosen))
    return result


def prime_product(limit: int, share: Share) -> Bare:
    """The product of the odd primes p, each to the sum of share(limit // p^k) over p^k <= limit."""
    share = cache(share)
    rest = _by_numpy if limit >= NUMPY_FROM and _has_address_space() else _by_loops
    middle = max(3, isqrt(limit) + 1 | 1)
    parts = [_raised(_of_small_primes(middle, limit, share))]
    for start in range(middle, limit + 1, SEGMENT):
        parts.append(_raised(rest(start, min(start + SEGMENT, limit + 1), limit, share)))
        while parts[1:] and 2 * parts[-1].bit_length() > parts[-2].bit_length():
            parts.append(mul(parts.pop(), parts.pop()))  # like sizes, and few numbers alive
    return product(parts)
