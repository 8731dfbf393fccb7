"""`comppi search`."""

from typing import Annotated

import typer

from arccot_common.engine.runner import Engine
from arccot_common.terminal import options
from comppi._commands.shared import Json, OptionalIdentity


@options.with_engine
def search(
    engine: Engine,
    identity: OptionalIdentity = None,
    primes: Annotated[
        str | None,
        typer.Option(metavar="5,13,...", help="The primes that may divide a norm p^2 + q^2."),
    ] = None,
    primes_below: Annotated[
        int | None, typer.Option(metavar="P", help="Take all the primes 4k + 1 below P.")
    ] = None,
    terms: Annotated[
        int | None, typer.Option(metavar="N", help="Search over every N - 1 of the primes.")
    ] = None,
    best: Annotated[int, typer.Option(metavar="K", help="How many to print.")] = 10,
    denominator: Annotated[
        int, typer.Option(metavar="Q", help="The largest q in a cotangent p/q.")
    ] = 2,
    as_json: Json = False,
) -> None:
    """Find the identities with the least Lehmer measure over given primes, or over those of an
    IDENTITY. Print them proved, one a line, best first.

    \b
    Examples:
      comppi search --primes 5,13,61
      comppi search takano --best 3
      comppi search --primes-below 100 --terms 4
      comppi search --primes 5,13,61 --best 1 | comppi pair - | comppi 1M -
    """
    from comppi._identities.discovery.job import Search
    from comppi._identities.discovery.scope import scope

    wanted = scope(identity, primes, primes_below, terms, denominator, best)
    if identity is not None:
        engine.listener.note(f"Searching over the primes {','.join(map(str, wanted.primes))}")
    Search(wanted, None if engine.settings.cluster else engine.jobs, as_json).deliver(engine)
