"""`comppi list`."""

import json

from arccot_common.terminal import stdout
from comppi._commands.shared import Json
from comppi._identities import arguments
from comppi._identities.catalogue import CATALOGUE, THEOREMS
from comppi._identities.identity import quotients


def list_(as_json: Json = False) -> None:
    """Show the named identities and series, with their credits, and their time relative to the
    default pair."""
    from comppi._identities.companions.cost import relative_time

    def show(name: str, cost: float, credit: str, equations: list[str]) -> None:
        fields = {"name": name, "cost": round(cost, 2), "credit": credit, "equations": equations}
        text = [f"{name:<12} cost {cost:.2f}  {credit}", *(f"    {each}" for each in equations)]
        stdout.lines([json.dumps(fields)] if as_json else text)

    for name, entry in CATALOGUE.items():
        identities = arguments.named(name)
        show(name, relative_time(quotients(identities)), entry.credit, [*map(str, identities)])
    for series, (credit, formula) in THEOREMS.items():
        show(series, relative_time([series]), credit, [formula])
