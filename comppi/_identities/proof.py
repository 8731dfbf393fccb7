"""Prove an identity exactly, without taking powers and without factoring.

arccot(p/q) is the argument of z = p + qi. So the sum of c * arccot(p/q) is a multiple of pi/4
exactly when the product of (z / conj z)^c is a unit, and a rough value says which multiple.

Apart from units and 1 + i, which add multiples of pi/4, z is determined by its odd norm n and by
r = p/q mod n: a square root of -1 that says which of two conjugates lies over each prime of n.
"""

from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction

from gmpy2 import exp2, gcd, invert, mpz, remove

from comppi._identities.identity import ROUGH_BITS, Identity, excess, nearest_quarters

_BLOCK = 32  # a gcd with the product of so many norms is several times quicker than one with each


def coprime_factors(terms: Mapping[Fraction, int]) -> list[tuple[mpz, mpz, int]]:
    """The product of the z^c, as factors (n, r, exponent) whose norms are coprime.

    Each split lowers the product of all norms, so this ends.
    """
    pending = []
    for cotangent, coefficient in terms.items():
        p, q = map(mpz, cotangent.as_integer_ratio())
        norm = (p * p + q * q) >> (p & q & 1)
        if norm > 1:
            pending.append((norm, p * invert(q, norm) % norm, coefficient, 0))
    base: list[tuple[mpz, mpz, int]] = []
    products: dict[int, mpz] = defaultdict(lambda: mpz(1))  # of the norms in each block of the base
    while pending:
        n, r, e, index = pending.pop()  # n is known to be coprime to base[:index]
        if n == 1 or e == 0:
            continue
        while index < len(base):
            m, s, f = base[index]
            if index % _BLOCK == 0 and gcd(n, products[index // _BLOCK]) == 1:
                index += _BLOCK
            elif f and (shared := gcd(n, m)) > 1:
                break
            else:
                index += 1
        else:
            products[len(base) // _BLOCK] *= n
            base.append((n, r, e))
            continue
        base[index] = m, s, 0  # it keeps its place, so that the indices stay valid
        products[index // _BLOCK] //= m
        alike = gcd(shared, r - s)  # over the other shared primes, the two are conjugate
        part, sign = (alike, 1) if alike > 1 else (shared, -1)
        (n, in_n), (m, in_m) = remove(n, part), remove(m, part)
        pending += [(n, r, e, index + 1), (m, s, f, len(base))]
        pending += [(part, s, in_m * f + sign * in_n * e, len(base))]
    return [factor for factor in base if factor[2]]


def is_true(identity: Identity) -> bool:
    """A sum that is a multiple of pi/4 is the multiple nearest to its rough value."""
    near = nearest_quarters(identity.terms) == identity.quarters
    return near and not coprime_factors(identity.terms)


def how_far_off(identity: Identity) -> str:
    """For a false identity, the error in its value of pi, or in its sum if it has no pi.

    A slip in the last digit of x moves [x] by about 1/x^2, and the search goes well below that.
    """
    subject = "its value of pi is off" if identity.quarters else "its two sides differ"
    bits, most = ROUGH_BITS, 4 * (ROUGH_BITS + max(identity.lengths(), default=0))
    while abs(error := excess(identity.terms, identity.quarters, bits)) <= exp2(8 - bits):
        if bits >= most:
            return f"{subject} by less than 2^-{bits - 12}"
        bits *= 2
    return f"{subject} by about {abs(error) * 4 / (identity.quarters or 4):.1e}"
