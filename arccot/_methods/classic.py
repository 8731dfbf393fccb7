"""M. R. Wetherfield's ArcCot: a five-integer recurrence, trial removal of primes, 32-bit slices.

It shares no summation code with the fast method, and stops by a tail bound of its own.
"""

from collections.abc import Iterator
from functools import partial
from math import log2

from gmpy2 import next_prime

from arccot._methods import divide
from arccot._methods.request import Approximation, Request, stages
from arccot._methods.series import Series
from arccot_common.arithmetic.checked import Integer, checked
from arccot_common.engine.costs import Cost, linear_seconds
from arccot_common.engine.steps import Numbers

LAST_PRIME = 65521  # the largest that fits 16 bits
SLICE = 32


def begin(series: Series) -> tuple[int, int, int, int]:
    """N, D, A and M before the first step."""
    p, q = series.cotangent.as_integer_ratio()
    if not series.is_euler:
        return q, p, q, p * p
    s = p * p + q * q
    return p * q, s, p * q, s if s % 2 else s // 2


def advance(
    series: Series, steps: range, n: Integer, d: Integer, a: Integer, m: Integer
) -> Numbers:
    """Add a term at each step i. Afterwards the sum is N/D and its last term is A/D in size."""
    p, q = series.cotangent.as_integer_ratio()
    increment = 2 * begin(series)[3]
    rise = q * q if p % 2 and q % 2 else 2 * q * q  # Euler's factor over i, halved along with M
    euler = series.is_euler
    for i in steps:
        m += increment
        a *= i * rise if euler else (2 * i - 1) * q * q
        n = n * m + a if euler or i % 2 == 0 else n * m - a
        d *= m
    return n, d, a, m


def _finish_sum(series: Series, step: int, bits: int, *state: Integer) -> Numbers:
    """Go on until the last term is below 2^-bits. In both series the tail is smaller still."""
    while state[2].bit_length() + bits >= state[1].bit_length():
        state = tuple(advance(series, range(step, step + 1), *state))
        step += 1
    return state[0], state[1], 2


def remove_prime(p: int, n: Integer, d: Integer) -> tuple[int, Integer, Integer]:
    """Divide p out of both as often as it goes, first by its largest power that fits 32 bits."""
    count = 0
    for exponent in (max(k for k in range(1, 32) if k == 1 or p**k < 2**32), 1):
        power = p**exponent
        while True:
            (n_over, n_left), (d_over, d_left) = divmod(n, power), divmod(d, power)
            if n_left or d_left:
                break
            n, d, count = n_over, d_over, count + exponent
    return count, n, d


def _remove_primes(last: int, n: Integer, d: Integer, first: Integer) -> Numbers:
    """Go on from `first` to `last`. The first odd prime that is not common ends it for good: 0."""
    prime = int(first)
    while 0 < prime <= last:
        count, n, d = remove_prime(prime, n, d)
        prime = int(next_prime(prime)) if count or prime == 2 else 0
    return n, d, prime


def _prime_stages(terms: int, seconds: float) -> Iterator[int]:
    """Limits that share the work evenly: primes up to P take a part proportional to log P."""
    count = len(stages(LAST_PRIME, seconds))
    largest = min(LAST_PRIME, terms)
    yield from sorted({round(largest ** (k / count)) for k in range(1, count)} - {LAST_PRIME})
    yield LAST_PRIME


def _pick(index: int, *numbers: Integer) -> Numbers:
    return [numbers[index]]


def _slices(bits: int, span: range, denominator: Integer, *state: Integer) -> Numbers:
    quotient, remainder = state if span.start else (checked(0), *state)
    inverse = divide.estimator(denominator, SLICE)
    start, stop = span.start * SLICE, span.stop * SLICE
    return divide.divide(
        quotient, remainder, denominator, inverse, bits=bits, start=start, stop=stop, width=SLICE
    )


def approximate(request: Request) -> Approximation:
    """The tail of the series adds under 1 to the error of the division."""
    series, bits, make = request.series, request.bits, request.factory("classic")
    terms = series.terms(bits)
    word = log2(2 * terms * series.shape.ratio.denominator)  # bits that a step adds to N and D

    def cost(seconds: float, size: float) -> Cost:
        return Cost.of(seconds, result=3 * size, held=8 * size, largest=0)

    def summing(span: range) -> float:
        return (
            len(span) * 7 * linear_seconds((span.start + span.stop) / 2 * word * (1 + word // 64))
        )

    size = terms * word
    state = make("sum", "sum-0", partial(begin, series), cost=cost(0, word))
    for span in stages(terms, summing(range(terms))):
        run = partial(advance, series, range(span.start + 1, span.stop + 1))
        state = make(
            "sum", f"sum-{span.stop}", run, state, cost=cost(summing(span), span.stop * word)
        )
    run = partial(_finish_sum, series, terms + 1, bits)
    state = make("sum", f"summed-{terms}", run, state, cost=cost(0, size))

    seconds = terms * log2(min(terms, LAST_PRIME) + 1) / 32 * 20 * linear_seconds(size)
    limits = list(_prime_stages(terms, seconds))
    for last in limits:
        share = cost(seconds / len(limits), size)
        state = make(
            "strip", f"stripped-{terms}-{last}", partial(_remove_primes, last), state, cost=share
        )
    numerator, denominator = (
        make("strip", f"{name}-{terms}", partial(_pick, i), state, cost=cost(0, size / 3))
        for i, name in enumerate(("numerator", "denominator"))
    )

    state, slices = numerator, -(-bits // SLICE)
    seconds = slices * 6 * linear_seconds(bits)
    for span in stages(slices, seconds):
        share = cost(seconds * len(span) / slices, size / 2)
        run = partial(_slices, bits, span)
        state = make("divide", f"slices-{terms}-{span.stop}", run, denominator, state, cost=share)
    return Approximation(state, divide.ERROR + 1, (numerator, denominator))
