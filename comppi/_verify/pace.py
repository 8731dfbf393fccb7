"""Bound the work that a text may cost. It is counted in trials, of a cut at a place: some 40 us."""

import re

from comppi._textfile import CHUNK
from comppi._verify.rows import Row
from comppi._verify.tally import Tally
from comppi._verify.text import CONTROL, REMOTE, Text
from comppi._verify.verdict import Refusal

DULL = 10_000  # trials with no row that pi bears out, after which a search finds what to weigh
ALLOWANCE = 30_000  # trials for any text,
RATE = 0.15  # and for each of its characters
REFUND = 100  # at most, for a row that is right: pi is read to its end in any layout

_HEX = "[0-9a-fA-F]"
_SIGN = (  # of a row: pi's first places, a number called pi, or 16 digits or more in wide groups
    r"1\W{,9}4\W{,9}1\W{,9}5\W{,9}9|243[fF]6|\.0010010000|(?:\b[pP][iI]|\u03c0)\W{,3}[=:]\W{,3}\d"
    rf"|(?<![0-9a-fA-F.]){_HEX}{{4}}(?:{_HEX}{{6}}[ ,]{{,2}}{_HEX}{{10}}"
    rf"|(?:{_HEX}*+[ ,]{{1,2}}{_HEX}{{4}}){{3}})|[{CONTROL}]"
)


class Pace:
    def __init__(self, text: Text) -> None:
        self.text, self.trials = text, 0.0
        self._at_row = 0.0  # the trials up to the last row that pi bore out
        self._weighed_to = 0  # the offset, past a sign, before which nothing is skipped

    def spend(self, trials: float) -> None:
        self.trials += trials
        if self.trials > ALLOWANCE + RATE * self.text.offset:
            message = "there are too many other numbers to look for pi's digits among them"
            raise Refusal(message, self.text.line)

    def note_row(self, *, is_right: bool) -> None:
        self._at_row = self.trials = max(self._at_row, self.trials - REFUND * is_right)

    def dull_length(self, tally: Tally, last: Row | None) -> int:
        """How much text to pass unweighed: all up to a little before a sign of a row, or before
        the digits that would go on from the `last`."""
        if self.trials - self._at_row < DULL or self.text.offset < self._weighed_to:
            return 0
        block = self.text.ahead(CHUNK)
        ours = tally.ours(last.end if last else 1, tally.notation.telling // 2)
        found = re.search(_SIGN + "|" + r"\W{,9}".join(ours), block)
        sign = found.start() if found else len(block)
        self._weighed_to, end = self.text.offset + sign + REMOTE, max(0, sign - REMOTE)
        starts = (block.rfind(gap, max(0, end - REMOTE), end) + 1 for gap in "\n\r ,")
        return next(filter(None, starts), 0)
