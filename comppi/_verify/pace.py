"""Bound the work that a text may cost. It is counted in trials, each of some 30 microseconds."""

import re

from comppi._textfile import CHUNK
from comppi._verify.rows import Row
from comppi._verify.tally import Tally
from comppi._verify.text import CONTROL, REMOTE, Text
from comppi._verify.verdict import Refusal

DULL = 15_000  # trials with no row that pi bears out, after which a search finds what to weigh
ALLOWANCE = 40_000  # trials for any text,
RATE = 0.2  # and for each of its characters
REFUND = 300  # at most, for a row that is right: pi is read to its end in any layout

_SIGN = (  # that a row may be near
    r"""(?xi: 1\W{,9}4\W{,9}1\W{,9}5\W{,9}9 | 243f6 | \.0010010000   # pi's first places
      | (?:\bpi|\u03c0) \W{,3} [=:] \W{,3} [0-9]                     # a number called pi
      | (?<![0-9a-f.]) [0-9a-f]{4}                                   # many digits in wide groups,
        (?! (?:[0-9a-f]{28}|[0-9a-f]{36}|[0-9a-f]{60}) \b (?<![0-9]{32}) )   # but for a digest
        (?: [0-9a-f]{6} [ ,]{,2} [0-9a-f]{10} | (?: [0-9a-f]*+ [ ,]{1,2} [0-9a-f]{4} ){3} ) )"""
    f"|[{CONTROL}]"
)


class Pace:
    def __init__(self, text: Text) -> None:
        self.text, self.trials = text, 0.0
        self._at_row = 0.0  # the trials up to the last row that pi bore out
        self._weighed_to = 0  # the offset, past a sign, before which nothing is skipped

    def spend(self, trials: float) -> None:
        self.trials += trials
        if self.trials > ALLOWANCE + RATE * self.text.offset:
            message = "too many of the numbers are not pi's for the reading to go on"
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
