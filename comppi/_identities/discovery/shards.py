"""A search as steps for the engine, and its results, proved.

A quick first look finds some good identities. Their measure bounds the whole search, and so gives
its time. The search is then cut into shards that know nothing of each other.
"""

import hashlib
import math
import random
from collections.abc import Iterable
from dataclasses import astuple, dataclass
from fractions import Fraction
from functools import lru_cache, partial
from itertools import chain, combinations, groupby, islice, product
from statistics import mean

from arccot_common.engine.costs import Cost
from arccot_common.engine.steps import Step, StepFactory
from arccot_common.errors import InputError
from arccot_common.files.folder import snapshot_directory
from arccot_common.units import plural, show_seconds
from comppi._identities.discovery import estimates, smooth
from comppi._identities.discovery.circuits import ROWS_FOR_RELATION, Ranking, Walk
from comppi._identities.discovery.formula import Formula, proved
from comppi._identities.discovery.scope import Scope

_REACH = 10**9  # no numerator up to this is missed, nor mostly up to this times the largest prime
_MOST_PRODUCTS = 400_000  # some 150 MB, where that lets us reach further
_HOPELESS = 86_400  # seconds, on the cores at hand
_SHARD_SECONDS = 0.5
_MOST_SHARDS = 1000
_RESULT_BYTES = 200
_MOST_RELISTING = 0.4  # of the walk's time, as each part of a set lists its cotangents again

# The first look takes a few seconds at most.
_SAMPLE_SETS = 12
_SAMPLE_PRIMES = 16
_COUNTED_PRIMES = 60
_SAMPLE_PRODUCTS = 40_000
_SAMPLE_ROWS = 600_000


def largest_norm(scope: Scope) -> int:
    """Large primes come with large cotangents, which we reach for as far as memory allows."""
    lowest = _REACH**2 + scope.denominator**2
    primes = scope.primes[: min(scope.size, _COUNTED_PRIMES)]
    return estimates.affordable(primes, _MOST_PRODUCTS, lowest * scope.primes[-1] ** 2, lowest)


def directory(scope: Scope) -> str:
    key = f"{astuple(scope)} {largest_norm(scope)}"
    return snapshot_directory(f"search-0-{hashlib.sha256(key.encode()).hexdigest()[:12]}")


@lru_cache(maxsize=1)  # a search over one set asks twice
def _some_cotangents(primes: tuple[int, ...], denominator: int, limit: int) -> list[Fraction]:
    """All of them if that is quick, and else the smaller ones, which are by far the most."""
    limit = estimates.affordable(primes, _SAMPLE_PRODUCTS, limit, 1)
    return smooth.cotangents(primes, denominator, limit)


def _first_bound(scope: Scope, limit: int) -> float:
    """From the sets of the smallest primes, as those have the most cotangents."""
    ranking, size = Ranking(scope.best), min(scope.size, _SAMPLE_PRIMES)
    sets = list(islice(combinations(scope.primes[: scope.size + 2], size), _SAMPLE_SETS))
    del sets[scope.count :]
    effort = _SAMPLE_ROWS + 5 * scope.best * ROWS_FOR_RELATION  # each is found, and bettered
    for primes in sets:
        cotangents = _some_cotangents(primes, scope.denominator, limit)
        Walk(primes, cotangents, ranking, effort=effort // len(sets)).run()
    return round(ranking.bound + 1e-6, 6)


def _refuse_hopeless(scope: Scope, seconds: float, cores: int | None, hedge: str) -> None:
    cores = cores or _MOST_SHARDS  # no cluster could use more
    if seconds / cores > _HOPELESS:
        years = seconds / cores / (365 * 86_400)
        time = f"{years:.2g} years" if years > 10 else show_seconds(seconds / cores)
        raise InputError(
            f"this search would take {hedge} {time} on {plural(cores, 'core')}, and the limit is a"
            f" day; {scope.advice}"
        )


@dataclass(frozen=True)
class Plan:
    """The sets of primes are dealt into `hands`, and each set is walked in `parts`."""

    scope: Scope
    limit: int  # on the norms
    bound: float  # on the measure
    parts: int
    hands: int
    seconds: float
    memory: int

    @classmethod
    def of(cls, scope: Scope, cores: int | None) -> "Plan":
        """The time is judged by a few random sets. `cores` decides only what is refused."""
        chance, sets, q = random.Random(0), min(scope.count, 10**100), scope.denominator
        samples = [
            sorted(chance.sample(scope.primes, scope.size))[:_COUNTED_PRIMES]
            for _ in range(min(sets, _SAMPLE_SETS))
        ]
        limit = largest_norm(scope)
        products = [estimates.products(each, limit) for each in samples]
        listing = mean(map(estimates.listing, products))
        _refuse_hopeless(scope, sets * listing, cores, "over")

        bound = _first_bound(scope, limit)
        short = (tuple(primes[:_SAMPLE_PRIMES]) for primes in samples)
        walking = mean(
            estimates.walking(each, _some_cotangents(each, q, limit), bound) for each in short
        )
        part = max(_SHARD_SECONDS, listing / _MOST_RELISTING)
        parts = max(1, int(min(walking / part, _MOST_SHARDS / sets)))
        seconds = sets * (parts * listing + walking)
        _refuse_hopeless(scope, seconds, cores, "about")
        hands = min(math.ceil(seconds / _SHARD_SECONDS), sets, _MOST_SHARDS // parts)
        memory = max(products) * estimates.PRODUCT_BYTES
        return cls(scope, limit, bound, parts, hands, seconds, memory)

    def steps(self) -> list[Step]:
        make = StepFactory(plural(self.scope.count, "set") + " of primes", directory(self.scope))
        cost = Cost(
            self.seconds / (self.hands * self.parts), self.memory, _RESULT_BYTES * self.scope.best
        )
        below = f"{self.bound:.6f}".replace(".", "_")
        return [
            make(
                "search",
                f"{hand}-of-{self.hands}-part-{part}-of-{self.parts}-below-{below}",
                partial(_shard, self, hand, part),
                cost=cost,
            )
            for hand, part in product(range(self.hands), range(self.parts))
        ]


def _shard(plan: Plan, hand: int, part: int) -> list[int]:
    """Its best sets: for each, the numerators and denominators in turn, and then 0."""
    scope, ranking = plan.scope, Ranking(plan.scope.best, plan.bound)
    for primes in islice(combinations(scope.primes, scope.size), hand, None, plan.hands):
        cotangents = smooth.cotangents(primes, scope.denominator, plan.limit)
        Walk(primes, cotangents, ranking, part, plan.parts).run()
    numbers = []
    for _, circuit in ranking.best:
        numbers += [*(n for x in circuit for n in x.as_integer_ratio()), 0]
    return numbers


def best(scope: Scope, results: Iterable[Iterable[int]]) -> list[Formula]:
    """The best identities in all the shards' results, best first."""
    ranking = Ranking(scope.best)
    circuits = (
        list(run) for nonzero, run in groupby(chain.from_iterable(results), bool) if nonzero
    )
    for numbers in circuits:
        ranking.add(tuple(map(Fraction, numbers[::2], numbers[1::2])))
    return [proved(circuit, scope.primes) for _, circuit in ranking.best]
