"""The Python way to check identities, and to search for them."""

import os
from collections.abc import Iterable

from arccot_common.errors import InputError
from arccot_common.terminal.messages import Messages
from arccot_common.terminal.quiet import quiet_engine
from comppi._identities import arguments
from comppi._identities.discovery.formula import Formula
from comppi._identities.discovery.job import Search
from comppi._identities.discovery.scope import scope
from comppi._identities.verdicts import Verdict, verdicts
from comppi._verdicts import Verdicts


def check(*identities: arguments.Source) -> Verdicts[Verdict]:
    """A verdict for each identity, and for each part of the input that cannot be read.

    Identities are files, catalogue names, equations or earlier results, alone or in sequences.
    The result counts as true only if all of them were proved.
    """
    if not identities:
        raise InputError("check takes at least one identity")
    return Verdicts(verdicts(arguments.parts(identities, Messages().warn)))


def search(
    identity: arguments.Source | None = None,
    *,
    primes: Iterable[int] | None = None,
    primes_below: int | None = None,
    terms: int | None = None,
    best: int = 10,
    denominator: int = 2,
    folder: str | os.PathLike[str] | None = None,
    jobs: int | None = None,
    progress: bool = False,
) -> list[Formula]:
    """The `best` identities by Lehmer's measure, proved, best first.

    They are over an identity's primes, or `primes`, or all `primes_below` a number; with `terms`,
    over any `terms` - 1 of those. With a `folder`, repeating a stopped search continues it.
    """
    wanted = scope(identity, primes, primes_below, terms, denominator, best)
    with (
        quiet_engine(folder, jobs, progress=progress) as engine,
        Search(wanted, engine.jobs).found(engine) as found,
    ):
        return found
