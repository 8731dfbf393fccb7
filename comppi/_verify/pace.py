"""Bound the work that a file may cost, by counting it against the characters that were read.

The unit is a trial, of at most some 30 microseconds. Whatever takes time pays here.
"""

import re
from functools import lru_cache

from comppi._textfile import CHUNK
from comppi._verify.rows import Row
from comppi._verify.tally import Tally
from comppi._verify.text import CONTROL, REMOTE, Text
from comppi._verify.verdict import Refusal

DULL = 15_000  # trials with no row that pi bears out, after which a search finds what to weigh
ALLOWANCE = 50_000  # trials for any file,
RATE = 0.16  # and for each of its characters
REFUND = 0.5  # for each digit of a row that is weighed, as its trials take half the time
MOST_REFUND = 30  # what a row with a line of text above it costs
HEADER = 200  # characters that each member of an archive is taken to have besides

_SIGN = (  # that a row may be near
    r"""(?xi: 1\W{,9}4\W{,9}1\W{,9}5\W{,9}9 | 243f6 | \.0010010000   # pi's first places
      | (?:\bpi|\u03c0) \W{,3} [=:] \W{,3} [0-9]                     # a number called pi
      | (?<![0-9a-f.]) [0-9a-f]{4}                                   # many digits in wide groups,
        (?! (?:[0-9a-f]{28}|[0-9a-f]{36}|[0-9a-f]{60}) \b (?<![0-9]{32}) )   # but for a digest
        (?: [0-9a-f]{6} [ ,]{,2} [0-9a-f]{10} | (?: [0-9a-f]*+ [ ,]{1,2} [0-9a-f]{4} ){3} ) )"""
    f"|[{CONTROL}]"
)


class Pace:
    """One serves all the members of an archive."""

    def __init__(self) -> None:
        self.trials, self._allowed = 0.0, float(ALLOWANCE)
        self._at_row = 0.0  # the trials up to the last row that pi bore out
        self.was_misled = False  # into a job, by a label far out that pi did not bear out
        self.compiled = lru_cache(self._compile)

    def begin(self, text: Text) -> None:
        """It is weighed from its start, if the members before it have left enough for that."""
        self.text, self._credited_to = text, -HEADER
        self._weighed_to = 0  # the offset, past a sign, before which nothing is skipped
        self._at_row = self.trials if self._allowed - self.trials > 2 * DULL else self._at_row

    def spend(self, trials: float) -> None:
        self.trials += trials
        self._allowed += RATE * (self.text.offset - self._credited_to)
        self._credited_to = self.text.offset
        if self.trials > self._allowed:
            is_dull = self.trials - self._at_row >= min(DULL, self._at_row)
            cause = "numbers are not pi's" if is_dull else "lines break the rows' pattern"
            raise Refusal(f"too many of the {cause} for the reading to go on", self.text.line)

    def credit(self, row: Row) -> None:
        """For one more of a number that pi has borne out."""
        self._allowed += min(REFUND * len(row.digits), MOST_REFUND, self.trials - self._at_row)
        self._at_row = self.trials

    def _compile(self, pattern: str) -> re.Pattern[str]:
        self.spend(len(pattern) / 5)
        return re.compile(pattern)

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
