"""The sets of cotangents that give pi with none to spare, within a bound on Lehmer's measure.

arccot(x) is a sum of whole multiples of the angles of the Gaussian primes, and of pi/4. Those
multiples are its row. A set gives pi when some combination of its rows leaves only the last.

The search is depth first, largest cotangents first. Choosing one eliminates a prime from the rows
of all that may follow it, and a row that has lost its primes closes a set. A branch ends where its
measure would reach the bound, which falls as identities are found.
"""

import math
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple, TypeAlias

from comppi._identities.companions.primes import FactorBase
from comppi._identities.companions.relations import Row, echelon
from comppi._identities.discovery.smooth import gaussian, root
from comppi._identities.identity import lehmer

Circuit: TypeAlias = tuple[Fraction, ...]  # in rising order
ROWS_FOR_RELATION = 200  # solving for its coefficients takes as long as so many rows
_MARGIN = 1e-9  # far above the rounding in a sum of measures, so that no order of adding matters


class _Term(NamedTuple):
    measure: float
    rank: int  # among the cotangents
    primes: int  # a bit for each in its norm
    row: list[int]


def relation(base: FactorBase, cotangents: Iterable[Fraction]) -> Row:
    """The first sum of these arccotangents that is a multiple of pi."""
    return echelon(Row.of(x, base.vector(x)) for x in cotangents)[1][0]


def _term(base: FactorBase, rank: int, x: Fraction) -> _Term:
    """The multiple of pi/4 is a whole number, and floats find it to within 10^-11."""
    vector = base.vector(x)
    exponents = [int(vector.get(prime, 0)) for prime in base.roots]
    angles = (int(e) * math.atan2(*reversed(gaussian(prime))) for prime, e in vector.items())
    quarters = round((math.atan(1 / x) - sum(angles)) * 4 / math.pi)
    primes = sum(1 << place for place, exponent in enumerate(exponents) if exponent)
    return _Term(lehmer([x]), rank, primes, [*exponents, quarters])


@dataclass
class Ranking:
    """The best sets so far. None with a measure above `bound` can be among them."""

    size: int
    bound: float = math.inf
    best: list[tuple[float, Circuit]] = field(default_factory=list)

    def add(self, circuit: Circuit) -> None:
        place = bisect_left(self.best, entry := (lehmer(circuit), circuit))
        if self.best[place : place + 1] != [entry]:
            self.best.insert(place, entry)
            del self.best[self.size :]
            if len(self.best) == self.size:
                self.bound = min(self.bound, self.best[-1][0] + _MARGIN)


@dataclass
class Walk:
    """The search over one set of primes, or one of so many `parts` of it, which share the sets out
    by their two largest cotangents.

    For a quick bound, it stops after an `effort` of so many rows, and aims only at sets with a term
    more than they have primes, as most have.
    """

    primes: Sequence[int]
    cotangents: list[Fraction]
    ranking: Ranking
    part: int = 0
    parts: int = 1
    effort: float = math.inf

    def run(self) -> None:
        self.base = FactorBase({p: root(p) for p in reversed(self.primes)})  # rarest first
        self._extend([], 0, 0, 0, [_term(self.base, *each) for each in enumerate(self.cotangents)])

    def _extend(
        self, chosen: list[int], measure: float, once: int, twice: int, terms: list[_Term]
    ) -> None:
        """`once` and `twice` have the primes in at least so many of the chosen cotangents."""
        sums = [0, *accumulate(term.measure for term in terms)]
        for place, pivot in enumerate(terms[:-1]):
            room = self.ranking.bound - measure
            if sums[place + 2] - sums[place] >= room or self.effort < 0:
                return
            if len(chosen) == 1 and (chosen[0] * 31 + pivot.rank) % self.parts != self.part:
                continue
            used, shared = once | pivot.primes, twice | once & pivot.primes
            if self.effort < math.inf:
                stop = place + 1 + max(1, used.bit_count() - len(chosen))
                if stop > len(terms) or sums[stop] - sums[place] >= room:
                    continue
                self.effort -= len(terms) - place
            path = [*chosen, pivot.rank]
            rest = self._eliminate(path, room - pivot.measure, used, shared, terms[place:])
            if len(rest) > 1:
                self._extend(path, measure + pivot.measure, used, shared, rest)

    def _eliminate(
        self, path: list[int], room: float, once: int, twice: int, terms: list[_Term]
    ) -> list[_Term]:
        """The terms that may follow the first, less the multiple of it that clears a prime."""
        pivot, cheapest, rest = terms[0].row, terms[1].measure, []
        column, lead = next((column, e) for column, e in enumerate(pivot) if e)
        lonely = once & ~twice
        for measure, rank, primes, row in terms[1:]:
            if measure >= room:
                break
            # With no room for another it must close the set, and leave no prime in one norm alone.
            if measure + cheapest >= room and (lonely & ~primes or primes & ~once):
                continue
            if factor := row[column]:
                row = [lead * a - factor * b for a, b in zip(row, pivot, strict=True)]
            if any(row[:-1]):
                rest.append(_Term(measure, rank, primes, row))
            elif row[-1]:
                self.effort -= ROWS_FOR_RELATION
                closed = [self.cotangents[each] for each in (*path, rank)]
                needed = relation(self.base, closed).terms
                self.ranking.add(tuple(x for x in reversed(closed) if x in needed))
        return rest
