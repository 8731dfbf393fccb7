"""The search for a companion.

A companion is the identity plus a sum of arccotangents that is exactly 0, here called a null sum.
That changes the weight of just the cotangents in the null sum, so the pair has no blind spot when
it involves them all. The search looks for the cheapest cotangents to add for there to be one.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import count
from typing import NamedTuple

from gmpy2 import mpq

from comppi._identities.companions.cost import cost
from comppi._identities.companions.primes import FactorBase
from comppi._identities.companions.relations import Row, combined, echelon, parallel_pairs
from comppi._identities.identity import Identity, nearest_quarters

# These keep the search to a second or two.
_MOST_TERMS = 60
_MOST_BITS = 50_000  # in all the numerators and coefficients
_MOST_CANDIDATES = 3000
_MOST_FOR_TRIPLES = 80
_MOST_PARALLEL = 8
_MOST_RELATIONS = 2000


class _Choice(NamedTuple):
    """Cotangents to add, the null sums that they give, and the identity's cotangents in those."""

    added: frozenset[Fraction]
    null_sums: list[dict[mpq, mpq]]
    checked: frozenset[Fraction]

    def plus(self, other: "_Choice") -> "_Choice":
        null_sums = self.null_sums + other.null_sums
        return _Choice(self.added | other.added, null_sums, self.checked | other.checked)


def _choice(identity: Identity, added: Sequence[Fraction], rows: Sequence[Row]) -> _Choice:
    """Each relation among the rows, less the multiple of the identity that has as much pi."""
    null_sums = []
    for relation in echelon(rows)[1]:
        whole = Identity.of("", 0, relation.terms).terms
        share = mpq(nearest_quarters(whole), identity.quarters)
        if null_sum := combined(whole, -share, identity.terms):
            null_sums.append(dict(Identity.of("", 0, null_sum).terms))
    checked = frozenset(x for null_sum in null_sums for x in null_sum if x in identity.terms)
    return _Choice(frozenset(added), null_sums, checked)


def _dependent_sets(rows: Sequence[Row]) -> Iterator[tuple[int, ...]]:
    """Indices of single rows, pairs and triples whose exponents can cancel."""
    yield from ((index,) for index, row in enumerate(rows) if not row.exponents)
    yield from parallel_pairs(rows, _MOST_PARALLEL)
    for first, pivot in enumerate(rows[:_MOST_FOR_TRIPLES]):
        if pivot.exponents:
            rest = [Row({}, row.exponents) for row in rows[first + 1 : _MOST_FOR_TRIPLES]]
            reduced = [row.reduced([Row({}, pivot.exponents)]) for row in rest]
            for pair in parallel_pairs(reduced, 3):
                yield first, *(first + 1 + index for index in pair)


def _additions(identity: Identity, base: FactorBase, pivots: list[Row]) -> Iterator[_Choice]:
    """Small sets of cotangents that give a relation with the identity's own, by rising cost."""
    smooth = [(cost([x]), x) for x in base.smooth_cotangents() if x not in identity.terms]
    candidates = [
        (price, x, Row.of(x, vector).reduced(pivots))
        for price, x in sorted(smooth)[:_MOST_CANDIDATES]
        if (vector := base.vector(x))
    ]
    sets = _dependent_sets([row for _, _, row in candidates])
    cheapest = sorted(sets, key=lambda indices: sum(candidates[i][0] for i in indices))
    for indices in cheapest[:_MOST_RELATIONS]:
        _, added, rows = zip(*(candidates[index] for index in indices), strict=True)
        yield _choice(identity, added, rows)


def _cheapest_cover(identity: Identity, budget: float) -> _Choice | None:
    """Keep the cheapest choice for each set of checked cotangents, until none can be cheaper."""
    base, everything = FactorBase.of(identity.terms), frozenset(identity.terms)
    rows = [Row.of(x, base.vector(x)) for x in identity.terms]
    own = _choice(identity, [], rows)
    if own.checked == everything:
        return own
    best = {own.checked: own}
    for addition in _additions(identity, base, echelon(rows)[0]):
        if cost(addition.added) >= budget:
            break
        for choice in list(best.values())[:_MOST_TERMS]:
            both = choice.plus(addition)
            rival = best.get(both.checked)
            if cost(both.added) < (cost(rival.added) if rival else budget):
                best[both.checked] = both
        if everything in best:
            budget = cost(best[everything].added)
    return best.get(everything)


def _generic(null_sums: list[dict[mpq, mpq]], needed: frozenset[Fraction]) -> dict[mpq, mpq]:
    """A combination with all the needed cotangents. Each rules out one factor at most."""
    total: dict[mpq, mpq] = {}
    for null_sum in null_sums:
        if not (wanted := needed & {*total, *null_sum}) <= total.keys():
            sums = (combined(total, factor, null_sum) for factor in count(1))
            total = next(each for each in sums if wanted <= each.keys())
    return total


def search(identity: Identity, budget: float) -> Identity | None:
    """A companion whose added cotangents cost less than the budget, if one is found."""
    if len(identity.terms) > _MOST_TERMS or sum(identity.lengths()) > _MOST_BITS:
        return None
    if not (choice := _cheapest_cover(identity, budget)):
        return None
    null_sum = _generic(choice.null_sums, choice.checked)
    # Any multiple of it will do. Of those that drop a term, take the smallest coefficients.
    factors = (mpq(-c, null_sum[x]) for x, c in identity.terms.items())
    sums = (combined(identity.terms, factor, null_sum) for factor in factors)
    options = (Identity.of("companion", identity.quarters, terms) for terms in sums)
    return min(options, key=lambda each: each.quarters + sum(map(abs, each.terms.values())))
