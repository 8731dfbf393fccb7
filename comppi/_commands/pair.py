"""`comppi pair`."""

import typer

from arccot.internal import label
from arccot_common.terminal import stdout
from arccot_common.terminal.messages import Messages
from comppi._commands.shared import OneIdentity
from comppi._identities import arguments
from comppi._identities.identity import Theorem


def pair(identity: OneIdentity, context: typer.Context) -> None:
    """Find the cheapest second identity that checks every cotangent of this one. Print both,
    proved, in the column form.

    \b
    Examples:
      comppi pair stormer
      comppi pair '[1] = 12[18] + 8[57] - 5[239]' > pair.txt
      comppi pair takano | comppi 1M -
    """
    from comppi._identities.companions.cost import cost
    from comppi._identities.companions.pairing import pair_for

    first = arguments.for_pairing(identity)
    messages = Messages(quiet=context.params["quiet"])
    if isinstance(first, Theorem):
        stdout.lines([first.series, first.series.other])
        messages.note("The cheapest companion of a series is the other series.")
        return
    found = pair_for(first)
    stdout.lines(found.columns())

    if found.from_catalogue and found.added:
        messages.note(
            f"The search found nothing cheaper, so it falls back on {found.companion.name}."
        )
    added = ", ".join(map(label, found.added)) or "no cotangent"
    share = cost(found.added) / cost(first.terms)
    price = (
        f"about {share:.0%} more work than {first.name} alone" if found.added else "no more work"
    )
    messages.note(f"The companion adds {added}: {price}. Both are proved, with no blind spot.")
