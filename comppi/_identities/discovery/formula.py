"""What a search shows of each identity that it finds."""

from dataclasses import dataclass

from arccot_common.errors import CheckError
from comppi._identities import proof
from comppi._identities.companions.cost import relative_time
from comppi._identities.companions.primes import FactorBase
from comppi._identities.discovery.circuits import Circuit, relation
from comppi._identities.identity import Identity, nearest_quarters


@dataclass(frozen=True)
class Formula:
    """A proved identity. `cost` is its time relative to the default pair's, as in `comppi list`."""

    equation: str
    lehmer: float
    cost: float
    primes: tuple[int, ...]  # the odd ones in its norms

    def __str__(self) -> str:
        """As a line that reads back: the figures are a comment."""
        return f"{self.equation}  # Lehmer {self.lehmer:.4f}, cost {self.cost:.2f}"

    def __repr__(self) -> str:
        return f"<Formula {self.equation}; Lehmer {self.lehmer:.4f}, cost {self.cost:.2f}>"


def proved(circuit: Circuit, primes: tuple[int, ...]) -> Formula:
    terms = Identity.of("", 0, relation(FactorBase.of(circuit), circuit).terms).terms
    identity = Identity.of("", nearest_quarters(terms), terms)
    if not (identity.quarters and proof.is_true(identity)):
        raise CheckError(f"the search found {identity}, which failed its proof")
    norms = [x.numerator**2 + x.denominator**2 for x in identity.terms]
    used = tuple(prime for prime in primes if any(norm % prime == 0 for norm in norms))
    return Formula(identity.equation(), identity.lehmer(), relative_time(identity.terms), used)
