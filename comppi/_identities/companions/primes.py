"""Cotangents as vectors of exponents over Gaussian primes, and the cotangents that have one.

As in the proof, (n, r) stands for the Gaussian integer of norm n that divides r + i. It divides
p + qi when p = rq mod n, and its conjugate, of the opposite angle, when p = -rq.
"""

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple

from gmpy2 import gcd, invert, is_prime, mpz, primorial, remove

from comppi._identities.proof import coprime_factors

_EXTRA_PRIMES = {5: 2, 13: 5, 17: 4}  # with their square roots of -1
_TRIAL_DIVISORS = 10_000
_NUMERATORS = 2**21  # sieved for each denominator
_DENOMINATORS = (1, 2, 3)
_EXPONENT_BITS = 16  # a norm of 2,000 digits has no exponent of 2^15


class FactorBase(NamedTuple):
    roots: dict[int, int]  # coprime norms, each with its square root of -1

    @classmethod
    def of(cls, cotangents: Iterable[Fraction]) -> "FactorBase":
        """One that all of these cotangents are made of. Large norms need not be prime: the
        cotangents never part their factors, so nothing has to be factored."""
        # With coefficients so far apart, no cotangent's factor cancels another's.
        apart = {x: 1 << _EXPONENT_BITS * index for index, x in enumerate(cotangents)}
        roots = dict(_EXTRA_PRIMES)
        small = primorial(_TRIAL_DIVISORS)
        for n, r, _ in coprime_factors(apart):
            rest, prime = gcd(n, small), 1
            while rest > 1:
                prime = int(rest) if is_prime(rest) else prime + 4
                if rest % prime == 0:
                    roots[prime] = int(r % prime)
                    rest, n = rest // prime, remove(n, prime)[0]
            if n > 1:
                roots[int(n)] = int(r % n)
        return cls(roots)

    def vector(self, cotangent: Fraction) -> dict[int, int]:
        """The exponents by norm, negative for a conjugate; none if there are other factors."""
        p, q = cotangent.as_integer_ratio()
        norm, exponents = mpz(p * p + q * q) >> (p & q & 1), {}
        for n, r in self.roots.items():
            if norm % n == 0 and ((p - r * q) % n == 0 or (p + r * q) % n == 0):
                norm, exponent = remove(norm, n)
                exponents[n] = exponent if (p - r * q) % n == 0 else -exponent
        return exponents if norm == 1 else {}

    def _powers(self, limit: int) -> Iterator[tuple[int, int, int]]:
        """Each n and its powers up to the limit, with a square root of -1 by Hensel's lemma."""
        for n, root in self.roots.items():
            power = n
            while power <= limit:
                yield n, power, root
                power *= n
                root = int((root - (root * root + 1) * invert(2 * root, power)) % power)

    def smooth_cotangents(self) -> Iterator[Fraction]:
        """Those of at least 2 that may have a vector, by sieving the logarithms of their norms.

        Any other factor leaves at least log 5, and rounding in float32 adds up to under 0.001.
        """
        import numpy as np

        squares = np.arange(_NUMERATORS, dtype=np.float32) ** 2
        for q in _DENOMINATORS:
            rest = np.log(squares + q * q)
            for n, power, root in self._powers(_NUMERATORS**2 + q * q):
                for start in (root * q % power, -root * q % power):
                    rest[start::power] -= math.log(n)
            for p in np.flatnonzero(rest < 1).tolist():  # a factor of 2 may be left
                if p >= 2 * q and math.gcd(p, q) == 1:
                    yield Fraction(p, q)
