"""A proved companion for any identity: the search's, or else one from the catalogue."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from arccot_common.errors import CheckError
from comppi._identities import proof
from comppi._identities.arguments import named
from comppi._identities.catalogue import CATALOGUE
from comppi._identities.companions.cost import cost
from comppi._identities.companions.relations import combined
from comppi._identities.companions.search import search
from comppi._identities.identity import Identity, blind_spots
from comppi._identities.reading.limits import TOO_LARGE


class Pair(NamedTuple):
    identity: Identity
    companion: Identity
    from_catalogue: bool

    @property
    def added(self) -> list[Fraction]:
        return [x for x in self.companion.terms if x not in self.identity.terms]

    def columns(self) -> list[str]:
        """The lines of the column form."""
        both = self.identity, self.companion
        cotangents = sorted({*self.identity.terms, *self.added})
        rows = [["", *(str(each.quarters) for each in both)]]
        rows += [[f"[{x}]", *(str(e.terms.get(x, 0)) for e in both)] for x in cotangents]
        a, b, c = (max(map(len, column)) for column in zip(*rows, strict=True))
        return [f"{x:<{a}}  {first:>{b}}  {second:>{c}}" for x, first, second in rows]


def _known() -> Iterator[Identity]:
    """The catalogue, and five mixtures of two of its formulae. Their four cotangents have another
    weight in each mixture, so at least one mixture leaves no blind spot."""
    for name in reversed(CATALOGUE):  # single identities before the pairs that repeat them
        yield from named(name)
    (gauss,), (machin,) = named("gauss"), named("machin")
    for share in range(1, 6):
        terms = combined(gauss.terms, share, machin.terms)
        yield Identity.of("a mixture of gauss and machin", 1 + share, terms)


def pair_for(identity: Identity) -> Pair:
    """The identity must be true, and give pi."""
    sound = (Pair(identity, each, True) for each in _known() if not blind_spots(identity, each))
    pair = min(sound, key=lambda pair: cost(pair.added))
    found = search(identity, cost(pair.added) + 1e-9)  # it wins a tie, despite rounding
    if found and max(found.quarters, *map(abs, found.terms.values())) < TOO_LARGE:  # readable
        pair = Pair(identity, found, False)
    if blind_spots(identity, pair.companion) or not proof.is_true(pair.companion):
        raise CheckError(f"{identity.name}: the companion that was found failed its proof")
    return pair
