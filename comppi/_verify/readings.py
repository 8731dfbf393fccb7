"""A reading takes each line as text, as a count, or as a row by one of its cuts.

It gains a point for each decimal that agrees with pi, and pays for what an honest file seldom has.
"""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from arccot_common.errors import excerpt
from comppi._verify import looks
from comppi._verify.account import Account
from comppi._verify.lines import WORD, Cut, Line
from comppi._verify.notation import LONG, TELLING
from comppi._verify.pi import FAR, NEAR
from comppi._verify.rows import Row, is_count, labels, may_lie_far_out, placings
from comppi._verify.verdict import Span

COUNT = 2  # gained for labels where the rows have them
NEW_COUNT = 4.5  # for a count where they have none; it repays a new shape, and the return
NEW_SHAPE = 2  # paid for margins unlike the last row's
UNLIKELY = 3  # for a row that could be text, as "Page 2" is when pi's next digit is 2
WRONG = 3  # for the first wrong digit; more are then no surprise
REFUSED = 3.5  # more than that, so that a row is called wrong where it can be
GAP = 4  # more again, so that a wrong label is not taken for one


class Reading(NamedTuple):
    score: float = 0
    evidence: float = 0  # the points that pi gave
    rows: tuple[Row, ...] = ()  # since the last that was booked, with that one
    is_wrong: bool = False
    above: Line | None = None  # the line just above, if it was taken for text with digits
    is_aside: bool = False  # the text ends in another long number
    passed: Span | None = None  # the lines of text since the last row

    @property
    def last(self) -> Row | None:
        return self.rows[-1] if self.rows else None

    @property
    def is_long(self) -> bool:
        return sum(len(row.digits) for row in self.rows[:LONG]) >= LONG

    @property
    def state(self) -> object:
        """Readings that share it will fare alike. Of passing mentions of 3.14, one will do."""
        is_weak = self.evidence < 2 * TELLING and not self.is_long
        if self.last and self.above and is_weak and not self.above.is_numbered:
            return "a mention"
        return self.last and (self.last.end, self.last.cut.shape, self.last.is_provisional)

    def passing(self, lines: Span | None) -> "Reading":
        if not lines:
            return self
        passed = (self.passed or lines)[0], lines[1]
        return self._replace(above=None, is_aside=False, passed=passed)


def _is_borne_out(rows: list[Row]) -> bool:
    return any(row.gain >= 2 * TELLING for row in rows)


class Turn:
    """What one reading may make of one line with digits."""

    def __init__(self, account: Account, reading: Reading, line: Line, is_best: bool) -> None:
        self.account, self.notation = account, account.tally.notation
        self.reading, self.line, self.last = reading, line, reading.last
        # Looking for a gap may cost a job. And no number starts late just under text like its rows.
        is_early = not self.last or self.last.end <= 1
        is_under_row = reading.above and reading.above.marks == line.marks != set()
        self.may_skip = (is_best or not self.last) and not (is_under_row and is_early)
        self.is_aside = reading.is_aside and not line.words
        ours = account.tally.ours(self.last.end, 2 * LONG) if self.last else ""
        self.is_text = looks.is_text(line, self.last, ours, self.is_aside)

    def readings(self) -> Iterator[Reading]:
        reading, line, last = self.reading, self.line, self.last
        cuts = [cut for cut in line.cuts if not looks.could_follow(reading.above, line, cut)]
        if last and last.counts:  # with the same counts in step it is a row, right or wrong
            alike = (cut for cut in cuts if cut.shape == last.cut.shape and not cut.whole)
            if rows := [row for row in self._rows((x, last.end) for x in alike) if not row.strays]:
                yield from map(self._with, rows)
                return
        is_counting = last and is_count(line, last)
        if not (is_counting and line.is_numbered and last and last.line.is_numbered):  # by cat -n
            yield from map(self._with, self._all_rows(cuts))
        if is_counting:
            yield reading._replace(score=reading.score + COUNT, above=None)
        elif self.is_text:
            is_aside = self.is_aside or line.is_long
            yield reading.passing(line.span)._replace(above=line, is_aside=is_aside)
        elif last and looks.is_page_number(line, last):
            page = replace(last, line=line, place=last.end, digits="")
            page.refusal = self.doubt(line.widest)
            yield reading._replace(score=reading.score - REFUSED, rows=(*reading.rows, page))

    def _with(self, row: Row) -> Reading:
        reading, last = self.reading, self.last
        is_chance = reading.is_wrong and not row.is_right and row.gain < TELLING
        gain = 0 if is_chance else row.gain
        points = gain - len(row.texts) - (UNLIKELY if self.is_text else 0)
        points -= NEW_SHAPE if last and last.cut.shape != row.cut.shape else 0
        points -= REFUSED if row.refusal else 0 if row.is_right or reading.is_wrong else WRONG
        points += COUNT if row.has_columns else 0
        if row.is_past_gap:
            points -= GAP
        elif not (row.has_columns or row.refusal or (last and self.is_text)):
            points += NEW_COUNT if row.counts else 0
        score, evidence = reading.score + points, reading.evidence + gain
        return Reading(score, evidence, (*reading.rows, row), reading.is_wrong or not row.is_right)

    def _all_rows(self, cuts: list[Cut]) -> list[Row]:
        """Those that go straight on; and unless pi bears one out, those past a gap."""
        last = self.last
        rows = self._rows((cut, place) for cut in cuts for place in self._next_places(cut))
        sound = [row for row in rows if not row.refusal]
        if any(row.cut.shape == (last.cut.shape if last else ("", "")) for row in sound):
            # A line like the last is not cut up anew in search of damage, text or labels.
            rows = [row for row in sound if not row.texts]
            cuts = [x for x in cuts if x.shape == last.cut.shape] if last and last.end > 1 else cuts
        if not self.may_skip or _is_borne_out(rows):
            return rows
        usable = (cut for cut in cuts if not self.is_text or looks.may_be_row(self.line, cut))
        later = [(cut, place) for cut in usable for place in placings(self.line, cut, last)]
        self.account.pace.spend(len(later) / 2)
        for low, high in pairwise((0, NEAR, FAR, math.inf)):  # the cheapest first
            placed = [x for x in later if low < x[1] <= high and (not low or self._is_worth(x[0]))]
            rows += self._rows(placed, past_gap=True)
            if _is_borne_out(rows):
                return rows
        self.account.pace.was_misled |= any(row.is_past_gap and row.place > NEAR for row in rows)
        return rows

    def _is_worth(self, cut: Cut) -> bool:
        """Whether to compute pi far out for it. Unless the user or rows like it vouch for that, a
        file has one guess."""
        account, last = self.account, self.last
        is_like = last and last.counts and last.cut.shape == cut.shape
        if (account.lead.start and not self.is_text) or (
            is_like and self.reading.evidence >= TELLING
        ):
            return True
        is_sound = bool(re.fullmatch(f"{self.notation.digit}+", cut.digits))
        return is_sound and not account.pace.was_misled and may_lie_far_out(self.line, cut, last)

    def _next_places(self, cut: Cut) -> list[int]:
        """A first row may have the integer part, which ends at place 0, even with no point."""
        if self.last:
            return [self.last.end]
        start, whole, digits = self.account.start, self.notation.whole, cut.digits.replace(".", "")
        places = [1 - len(cut.whole) if cut.whole else start or 1]
        if start in (None, 1) and (found := re.match(f"0?{whole}|{whole[0]}\\Z", digits)):
            places.append(1 - max(found.end(), len(whole)))  # 314, or 0.314e1
        return places

    def _rows(self, placed: Iterable[tuple[Cut, int]], past_gap: bool = False) -> list[Row]:
        rows, line, account = [], self.line, self.account
        for cut, place in placed:
            account.pace.spend(1.5 + len(cut.left + cut.right) / 30 + len(labels(cut)) / 10)
            if past_gap:
                account.permit(place, self.reading.rows if self.reading.evidence >= TELLING else ())
            digits = cut.digits.replace(".", "", 1) if cut.whole and not self.last else cut.digits
            gain, is_right = account.tally.gain(place, digits)
            if gain or not self.is_text or looks.may_be_row(line, cut):
                row = Row(line, cut, place, digits, gain, is_right, past_gap, self.reading.passed)
                row.follow(self.last, account.start or 1)
                row.refusal = self._objection(row)
                row.is_provisional = looks.is_provisional(row, self.is_text)
                rows += [row] if looks.is_possible(row, self.last, self.is_text) else []
        return rows

    def _objection(self, row: Row) -> str:
        """Digits that are nothing like ours need a reason to be taken for wrong: a count, or rows
        just above that they go on from."""
        cut, last = row.cut, self.last
        if mark := re.search(self.notation.digit.replace("[", "[^"), row.digits):
            return self.account.damage(mark[0], row.place + mark.start())
        if row.strays:
            return (
                f"the label {excerpt(row.strays[0])} does not agree with the digits, which are "
                f"{self.notation.noun}s {max(row.place, 1):,} to {row.end - 1:,}"
            )
        if not last or row.has_columns or row.gain >= TELLING:
            return ""
        if row.is_right:
            return self.doubt(cut) if cut.left[-1:].isalpha() else ""  # m4, by chance
        between = last.since(self.line)
        is_short = min(len(row.digits), last.end - 1) < min(LONG, len(last.cut.digits))
        is_unlike = is_short or (cut.groups[0] != last.cut.groups[0] and len(cut.groups) > 1)
        is_parted = "..." in between + cut.left or (is_unlike and WORD.search(between))
        lacks_labels = last.counts and last.cut.shape != cut.shape and len(row.digits) < LONG // 2
        is_remark = self.line.words not in ([], last.line.words) and last.end > 1
        return self.doubt(cut) if is_parted or lacks_labels or is_remark else ""

    def doubt(self, cut: Cut) -> str:
        at = f"at {self.notation.noun} {self.last.end if self.last else 1:,}"
        if self.last and "..." in self.last.since(self.line) + cut.left:
            return f"digits are left out {at}, and no label says how many"
        return f"{at}, cannot tell if {excerpt(cut.body)} is digits or text"
