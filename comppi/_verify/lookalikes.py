"""One plain check behind the reader: what it passed over may not look like pi and be wrong.

The reader keeps the reading that agrees best with pi, so of these two lines it takes the second
and calls the first text. This check has none of its rules, and gives the first a verdict too:

    computed:  3.141592653589114
    reference: 3.141592653589793
"""

import re
from bisect import bisect_left
from collections.abc import Iterator
from itertools import takewhile
from operator import eq
from typing import NamedTuple

from arccot_common.errors import excerpt
from comppi._verify.notation import LONG, LOOKALIKE, NOTATIONS, TELLING
from comppi._verify.pi import Pi
from comppi._verify.tally import Tally
from comppi._verify.text import SIGHT, Text

EARNEST = 12  # digits: a value with so many is no passing mention, as 22/7 = 3.142857 is
_GROUP = r"""([\s_,'"+~;\\]{1,12})"""  # and what parts it from the one before


class Lookalike(NamedTuple):
    offset: int  # in the text, of its first place
    line: int
    base: int
    whole: str
    places: str  # the unbroken run of them
    rest: str  # the text after it, where groups may go on

    def __str__(self) -> str:
        return excerpt(f"{self.whole}.{self.places}")

    def tally(self, pi: Pi) -> Tally:
        """A group goes on from the run if it is like one that did, or if most of it is pi's, or
        five of the six digits from its start are, as in 3.141 591 653."""
        tally = Tally(pi, notation := NOTATIONS[self.base], self.whole)
        tally.add(1, self.places.lower())
        groups, at, form = re.compile(f"{_GROUP}({notation.digit}+)"), 0, None
        while found := groups.match(self.rest, at):
            group, place = found[2].lower(), tally.count + 1
            if form != (found[1], len(group)):
                ours = tally.ours(place, max(6, len(group)))
                ahead = re.sub(_GROUP, "", self.rest[at : at + LONG]).lower()[:6]
                is_most = sum(map(eq, group, ours)) >= max(3, 0.6 * len(group))
                if not is_most and sum(map(eq, ahead, ours)) < TELLING:
                    break
            tally.add(place, group)
            at, form = found.end(), (found[1], len(group))
        return tally


class Lookalikes(list[Lookalike]):
    """Those of a text that stand in no row, in order."""

    def search(self, text: Text, size: int) -> int:
        """For those that start in the next characters. Return how many there are."""
        block, line, at, before = text.ahead(size + SIGHT), text.line, 0, len(self)
        end = size if block[size - 1] == "\n" else len(block)  # a run may go on past them
        for found in takewhile(lambda x: x.start() < size, LOOKALIKE.finditer(block, 0, end)):
            name = str(found.lastgroup)
            line, at = line + block.count("\n", at, found.start(name)), found.start(name)
            whole = re.split(r"\W", block[found.start() : at].rstrip(".,"))[-1]
            rest = block[found.end() : found.end() + 10 * LONG]
            self.append(Lookalike(text.offset + at, line, int(name[4:]), whole, found[name], rest))
        return len(self) - before

    def forget(self, start: int, end: int) -> None:
        """Those in a row, which has its own verdict."""
        del self[bisect_left(self, (start,)) : bisect_left(self, (end,))]

    def wrong(self, pi: Pi) -> Iterator[tuple[Lookalike, Tally]]:
        """All but those that are pi, cut short or rounded."""
        pi.expected = lambda _: 10 * LONG
        for each in self:
            tally = each.tally(pi)
            if tally.has_wrong_whole or (tally.wrong and not tally.is_rounded):
                yield each, tally
