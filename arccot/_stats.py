"""The primes that the classic numerator and denominator really share, beside Wetherfield's rule."""

from collections.abc import Iterator
from itertools import groupby

from gmpy2 import gcd, mpz, remove

from arccot._cotangent import label
from arccot._methods import classic
from arccot._methods.series import Series
from arccot._methods.split.primes import odd_primes
from arccot_common.errors import InputError
from arccot_common.units import plural

MOST_BITS = 10**7  # in the numerator; the work grows with its square
_FIRST_PRIMES, _LOW_MULTIPLICITIES, _DEPARTURES_SHOWN = 10, 5, 20


def rule(p: int, terms: int) -> int:
    """The largest m with (p - 1)(m + 1/2) <= terms, or 0."""
    return max(0, (2 * terms - p + 1) // (2 * p - 2))


def report(series: Series, terms: int) -> Iterator[str]:
    if terms * (2 * terms * series.shape.ratio.denominator).bit_length() > MOST_BITS:
        raise InputError(
            f"{terms:,} terms would make numbers of over {MOST_BITS:,} bits; try fewer"
        )
    n, d, *_ = classic.advance(series, range(1, terms), *map(mpz, classic.begin(series)))
    rest = common = gcd(n, d)
    seen = {}
    for p in [2, *odd_primes(2 * terms)]:
        rest, seen[p] = remove(rest, p)
    twos = seen.pop(2)

    yield f"{label(series.cotangent)}, {series.name.title()}'s series, {plural(terms, 'term')}"
    first = [f"{p}^{m}" for p, m in seen.items() if m][:_FIRST_PRIMES]
    yield f"common primes: {' '.join(first) or 'none'}" + (f" (and 2^{twos})" if twos else "")
    for m in range(_LOW_MULTIPLICITIES, 0, -1):
        runs = [list(run) for count, run in groupby(seen, seen.get) if count == m]
        if runs:
            spans = (f"{run[0]} to {run[-1]}" if run[1:] else str(run[0]) for run in runs)
            yield f"multiplicity {m}: {', '.join(spans)}"

    departures = [(p, m) for p, m in seen.items() if m != rule(p, terms)]
    yield f"the rule (P-1)(m+1/2) <= T misses {plural(len(departures), 'odd prime')}:"
    for p, m in departures[:_DEPARTURES_SHOWN]:
        yield f"  {p}: observed {m}, rule {rule(p, terms)}"
    if hidden := departures[_DEPARTURES_SHOWN:]:
        most = max(abs(m - rule(p, terms)) for p, m in hidden)
        yield f"  and {len(hidden)} more up to {hidden[-1][0]}, each by at most {most}"
    for name, number in (("numerator", n), ("denominator", d)):
        before, after = number.bit_length(), (number // common).bit_length()
        yield f"{name}: {before:,} bits before stripping, {after:,} after ({after / before:.0%})"
