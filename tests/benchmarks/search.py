"""Whether `comppi search` matches formulae from the encyclopedia, given only their primes."""

import random
import statistics
import time

from companions import ENCYCLOPEDIA
from measure import table

import comppi
from comppi._identities import arguments, proof
from comppi._identities.discovery.scope import scope
from comppi._identities.discovery.shards import largest_norm

GOOD = 2  # a Lehmer measure that few of the encyclopedia's formulae are below


def attempt(identity):
    """The best measure less the formula's, and the seconds; None if it is out of bounds."""
    try:
        wanted = scope(identity.equation(), None, None, None, 2, 1)
    except comppi.InputError:
        return None
    limit = largest_norm(wanted)
    if any(x.denominator > 2 or x.numerator**2 + x.denominator**2 > limit for x in identity.terms):
        return None
    start = time.perf_counter()
    try:
        best = min(each.lehmer for each in comppi.search(primes=wanted.primes, best=1))
    except ValueError:  # refused as hopeless, or nothing was found
        best = float("inf")
    return best - identity.lehmer(), time.perf_counter() - start


def search(options):
    """The search over the primes of 50 random formulae a round, and of as many good ones."""
    if not ENCYCLOPEDIA.is_file():
        print(f"\nSearch: skipped, as the encyclopedia is not at {ENCYCLOPEDIA}")
        return
    short = [each for each in arguments.read([ENCYCLOPEDIA]) if 1 < len(each.terms) <= 7]
    short = list(filter(proof.is_true, short))

    def row(name, formulae):
        sample = random.Random(1).sample(formulae, min(50 * options.rounds, len(formulae)))
        excesses, times = zip(*filter(None, map(attempt, sample)), strict=True)
        matched, beaten = sum(e < 1e-9 for e in excesses), sum(e < -1e-9 for e in excesses)
        seconds = (f"{each(times):.2f}" for each in (statistics.median, max))
        return name, len(sample), len(times), matched, beaten, *seconds

    table(
        "The search over the primes of formulae of up to seven terms",
        [
            "Formulae",
            "Sample",
            "Within bounds",
            "Matched or beaten",
            "Beaten",
            "Median s",
            "Most s",
        ],
        [
            row("Any", short),
            row(f"Measure below {GOOD}", [each for each in short if each.lehmer() < GOOD]),
        ],
    )
