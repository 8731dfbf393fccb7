"""What `comppi check` and `comppi.check` say of each part of their input."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice, tee

from arccot.internal import Cotangent
from arccot_common.errors import InputError
from arccot_common.terminal.messages import Messages
from comppi._identities import arguments, proof
from comppi._identities.catalogue import THEOREMS
from comppi._identities.identity import Theorem, Unread, Way, blind_cotangents
from comppi._verdicts import Verdicts


@dataclass(frozen=True)
class Verdict:
    """It counts as true only if the identity was proved, or is a published series."""

    name: str
    holds: bool | None  # None for a part that cannot be read
    equation: str | None = None
    lehmer: float | None = None
    remarks: tuple[str, ...] = ()
    unchecked: tuple[Cotangent, ...] = ()  # of a pair, the cotangents that it is blind to

    def __bool__(self) -> bool:
        return self.holds is True

    def __repr__(self) -> str:
        said = {True: "true", False: "false", None: "not checked"}[self.holds]
        blind = [f"[{x}] is unchecked" for x in self.unchecked]
        details = filter(None, [self.equation, *self.remarks, *blind])
        return f"<Verdict {self.name or 'on an argument'} {said}: {'; '.join(details)}>"


def _times_pi(multiple: Fraction) -> str:
    p, q = multiple.as_integer_ratio()
    return {0: "0", 1: "pi", -1: "-pi"}.get(p, f"{p}pi") + (f"/{q}" if q > 1 else "")


def _verdict(part: arguments.Part, unchecked: tuple[Cotangent, ...]) -> Verdict:
    if isinstance(part, Unread):
        return Verdict(part.name, None, remarks=tuple(filter(None, (part.reason, part.text))))
    if isinstance(part, Theorem):
        remark = f"a published theorem ({THEOREMS[part.series][0]}), which comppi does not prove"
        return Verdict(part.name, True, part.equation(), None, (remark,), unchecked)
    holds = proof.is_true(part)
    remarks = [] if holds else [proof.how_far_off(part)]
    if part.held_to is not None:
        remarks.append(f"held to {_times_pi(part.held_to)}")
    if holds and not part.quarters:
        remarks.append("no pi in it")
    return Verdict(part.name, holds, part.equation(), part.lehmer(), tuple(remarks), unchecked)


def as_pair(parts: Iterable[arguments.Part]) -> Sequence[Way]:
    """The identities, if they are two that give pi, and else none."""
    found = list(islice((part for part in parts if not isinstance(part, Unread)), 3))
    return found if len(found) == 2 and all(each.quarters for each in found) else ()


def verdicts(parts: Iterable[arguments.Part]) -> Iterator[Verdict]:
    """The first waits only until it is known whether the identities are a pair."""
    parts, ahead = tee(parts)
    pair = as_pair(ahead)
    unchecked = tuple(blind_cotangents(*pair)) if pair else ()
    return (_verdict(part, unchecked) for part in parts)


def check(*identities: arguments.Source) -> Verdicts[Verdict]:
    """A verdict for each identity, and for each part of the input that cannot be read.

    Identities are files, catalogue names, equations or earlier results, alone or in sequences.
    The result counts as true only if all of them were proved.
    """
    if not identities:
        raise InputError("check takes at least one identity")
    return Verdicts(verdicts(arguments.parts(identities, Messages().warn)))
