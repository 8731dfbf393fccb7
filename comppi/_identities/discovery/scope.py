"""What a search covers, from what its user asked for."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import SupportsIndex

from gmpy2 import gcd, is_prime, mpz

from arccot_common.errors import InputError
from comppi._identities.arguments import Source, for_run
from comppi._identities.companions.primes import FactorBase
from comppi._identities.identity import Identity

_PRIME_DIGITS = 100  # so that no product outgrows a float
_HIGHEST_BELOW = 10**6
_MOST_RESULTS = 10_000
_LARGEST_DENOMINATOR = 1000
_RHO_STEPS = 2_000_000  # a second or two, which nearly always finds a factor below 10^12


@dataclass(frozen=True)
class Scope:
    """The `best` identities over any `size` of the primes, with denominators up to one given."""

    primes: tuple[int, ...]
    size: int
    denominator: int
    best: int

    @property
    def count(self) -> int:
        return math.comb(len(self.primes), self.size)

    @property
    def advice(self) -> str:
        """For a search that is slow."""
        terms = "add --terms 4" if self.count == 1 else "lower --terms"
        return f"to be quicker, {terms}, take fewer primes, or lower --denominator or --best"

    def __str__(self) -> str:
        """As options, with a long list of primes cut short."""
        first, last = self.primes[:3], self.primes[-1]
        primes = ",".join(map(str, (*first, "...", last) if len(self.primes) > 12 else self.primes))
        terms = f" --terms {self.size + 1}" * (self.count > 1)
        return f"--primes {primes}{terms} --denominator {self.denominator} --best {self.best}"


def _whole(name: str, number: object, least: int, most: int) -> int:
    if not (isinstance(number, SupportsIndex) and least <= int(number) <= most):
        raise InputError(f"{name} must be a whole number from {least} to {most:,}, not {number!r}")
    return int(number)


def _factors(n: mpz) -> list[int]:
    """The prime factors of an odd number, by Pollard's rho."""
    if is_prime(n):
        return [int(n)]
    slow = fast = mpz(2)
    shift = 1
    for _ in range(_RHO_STEPS if n < 10**_PRIME_DIGITS else 0):
        slow, fast = (slow**2 + shift) % n, ((fast**2 + shift) ** 2 + shift) % n
        if (factor := gcd(slow - fast, n)) == n:  # all factors came at once: take another walk
            shift += 1
        elif factor > 1:
            return _factors(factor) + _factors(n // factor)
    raise InputError(
        f"a norm has a factor of {len(str(n))} digits that is too hard to split; give --primes"
    )


def _checked(given: object) -> int:
    if not isinstance(given, SupportsIndex):
        raise InputError(f"a prime must be a whole number, not {given!r:.50}")
    if abs(number := int(given)) >= 10**_PRIME_DIGITS:
        raise InputError(f"a prime may have at most {_PRIME_DIGITS} digits")
    if number < 2 or not is_prime(number):
        raise InputError(f"{number} is not prime")
    if number % 4 == 3:
        raise InputError(
            f"{number} is a prime of the form 4k + 3, and those divide no norm p^2 + q^2 of a"
            " cotangent p/q. The others are 2, 5, 13, 17, 29 and so on"
        )
    return number


def _primes(identity: Source | None, primes: Iterable[object] | None, below: object) -> set[int]:
    if [identity is None, primes is None, below is None].count(False) != 1:
        raise InputError("a search takes one of IDENTITY, --primes and --primes-below")
    if identity is not None:
        ways = for_run([identity])
        if not (cotangents := {x for way in ways if isinstance(way, Identity) for x in way.terms}):
            raise InputError("a series has no primes to search over; give an arctangent identity")
        base = FactorBase.of(sorted(cotangents))
        norms = {n for x in cotangents for n in base.vector(x)}
        return {prime for n in norms for prime in _factors(mpz(n))}
    if primes is None:
        limit = _whole("--primes-below", below, 6, _HIGHEST_BELOW)
        return {n for n in range(5, limit, 4) if is_prime(n)}
    if isinstance(primes, str):  # as on the command line
        words = re.findall(r"[^\s,]+", primes)
        primes = [int(word) if re.fullmatch(r"-?\d{1,999}", word) else word for word in words]
    if not isinstance(primes, Iterable):
        raise InputError(f"primes must be a list such as [5, 13, 61], not {primes!r:.50}")
    return set(map(_checked, primes))


def scope(
    identity: Source | None,
    primes: Iterable[object] | None,
    below: object,
    terms: object,
    denominator: object,
    best: object,
) -> Scope:
    """2 is always allowed, so it may be given or not. k odd primes allow k + 1 terms."""
    odd = tuple(sorted(_primes(identity, primes, below) - {2}))
    if not odd:
        raise InputError("a search needs a prime of the form 4k + 1, such as 5 or 13")
    most = len(odd) if terms is None else _whole("--terms", terms, 2, _HIGHEST_BELOW) - 1
    return Scope(
        odd,
        min(most, len(odd)),
        _whole("--denominator", denominator, 1, _LARGEST_DENOMINATOR),
        _whole("--best", best, 1, _MOST_RESULTS),
    )
