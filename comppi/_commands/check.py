"""`comppi check`."""

import json
import math
from itertools import tee
from typing import TYPE_CHECKING

from arccot_common.errors import CheckError, InputError
from arccot_common.terminal import stdout
from arccot_common.terminal.command import complain
from arccot_common.terminal.messages import Messages
from arccot_common.units import plural
from comppi._commands.shared import Json, RequiredIdentities
from comppi._identities import arguments
from comppi._identities.identity import Unread, blind_spots, pair_command

if TYPE_CHECKING:
    from comppi._identities.verdicts import Verdict

_MOST_COMPLAINTS = 20  # a file of something else would fill the screen


def _line(verdict: "Verdict") -> str:
    if verdict.lehmer is None:  # a series
        return "  ".join([verdict.name, *verdict.remarks])
    said = "true " if verdict.holds else "false"
    return "  ".join([verdict.name, said, f"Lehmer {verdict.lehmer:.4f}", *verdict.remarks])


def _json(verdict: "Verdict") -> str:
    lehmer = None if verdict.lehmer == math.inf else verdict.lehmer  # JSON has no infinity
    unchecked = [str(x) for x in verdict.unchecked]
    return json.dumps({**vars(verdict), "lehmer": lehmer, "unchecked": unchecked})


def check(identities: RequiredIdentities, as_json: Json = False) -> int:
    """Prove or refute each identity. For a pair, also name the cotangents it leaves unchecked.

    \b
    Examples:
      comppi check examples/forms.txt
      comppi check takano gauss --json
      comppi check 'pi/4 = 4 atan(1/5) - atan(1/239)'
    """
    from comppi._identities.verdicts import as_pair, verdicts

    (coming, seen), wrong = tee(arguments.parts(identities, Messages().warn)), 0
    for verdict in verdicts(coming):
        if as_json:
            stdout.lines([_json(verdict)])
        elif verdict.holds is not None:
            stdout.lines([_line(verdict)])
        wrong += verdict.holds is False
    parts = list(seen)
    if (pair := as_pair(parts)) and (unchecked := blind_spots(*pair)) and not as_json:
        stdout.lines(unchecked)
        if not wrong:
            Messages().note(f"For a pair with no blind spot: {pair_command(pair[0])}")

    unread = [part for part in parts if isinstance(part, Unread)]
    for part in unread[:_MOST_COMPLAINTS]:
        complain("comppi", part)
    if len(unread) > _MOST_COMPLAINTS:
        complain("comppi", f"{plural(len(unread) - _MOST_COMPLAINTS, 'more part')} not checked")
    if wrong:
        complain("comppi", f"{wrong:,} of {len(parts) - len(unread):,} did not hold")
    if unread:
        return InputError.exit_code
    return CheckError.exit_code if wrong else 0
