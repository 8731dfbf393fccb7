"""What `comppi pair` adds to formulae from the encyclopedia, against Gauss's formula."""

import random
import statistics
import time
from pathlib import Path

from measure import table

from arccot.internal import Spec, Strategy
from arccot_common.engine.steps import ordered, seconds
from comppi._identities import arguments, proof
from comppi._identities.companions.cost import cost
from comppi._identities.companions.pairing import pair_for

ENCYCLOPEDIA = Path(__file__).resolve().parents[3] / "shared/identities/machin-like/all.txt"


def modelled(cotangents):
    """Seconds at 10M digits by the project's model, as `comppi list` has them."""
    return seconds(ordered(Strategy().steps(Spec(x, 10**7))[0] for x in cotangents))


def companions(options):
    """The cost of companions, for 50 random formulae a round."""
    if not ENCYCLOPEDIA.is_file():
        print(f"\nCompanions: skipped, as the encyclopedia is not at {ENCYCLOPEDIA}")
        return
    short = [each for each in arguments.read([ENCYCLOPEDIA]) if len(each.terms) <= 10]
    pairs, times = [], []
    for identity in filter(proof.is_true, random.Random(1).sample(short, 50 * options.rounds)):
        start = time.perf_counter()
        pairs.append(pair_for(identity))
        times.append(time.perf_counter() - start)

    def row(name, values):
        figures = (each(values) for each in (statistics.mean, statistics.median, max))
        return name, *(f"{figure:.2f}" for figure in figures)

    def ratios(measure):
        whole = measure(arguments.named("gauss")[0].terms)
        return [measure(pair.added) / whole for pair in pairs]

    table(
        f"Companions of {len(pairs)} formulae of up to ten terms",
        ["", "Mean", "Median", "Most"],
        [
            row("Added cost over Gauss's, by the search's formula", ratios(cost)),
            row("The same, by the project's model", ratios(modelled)),
            row("Cotangents added", [len(pair.added) for pair in pairs]),
            row("Seconds to find and prove", times),
        ],
    )
    free, fallen = sum(not p.added for p in pairs), sum(p.from_catalogue for p in pairs)
    print(f"\n{free} need no added cotangent; {fallen} have a companion from the catalogue")
