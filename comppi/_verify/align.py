"""Walk along a text with pi, keeping the few best readings of it, until one has won."""

import re

from arccot_common.units import show_bytes
from comppi._verify import looks
from comppi._verify.account import Account
from comppi._verify.lines import Line
from comppi._verify.notation import LONG, TELLING
from comppi._verify.readings import Reading, Turn
from comppi._verify.skim import skim
from comppi._verify.text import MOST_TEXT
from comppi._verify.verdict import NoDigits, Refusal

BEAM = 6  # readings that are kept, and as many provisional ones, if within LONG points of the best
UNDECIDED = 50  # rows, after which the best reading has won
UNBEGUN = 1000  # the same, while they may yet be another constant's, with pi to follow
LENGTH = 7  # points for a long number at the end, so that a title's "3.14" does not stand for it


def _best(readings: list[Reading]) -> list[Reading]:
    """The best first. One that has not begun comes last, until pi has surely been found."""
    distinct: dict[object, Reading] = {}
    for each in sorted(readings, key=lambda each: -each.score):
        distinct.setdefault(each.state, each)
    unbegun = distinct.pop(None, None)
    sure = [each for each in distinct.values() if not each.rows[-1].is_provisional][:BEAM]
    others = [each for each in distinct.values() if each.rows[-1].is_provisional][:BEAM]
    begun = [each for each in sure + others if not sure or each.score > sure[0].score - LONG]
    return [*begun, unbegun] if unbegun and not (sure and sure[0].evidence >= LONG) else begun


def _final_score(reading: Reading) -> tuple[bool, float]:
    is_sure = reading.last is not None and not reading.last.is_provisional
    return is_sure, reading.score + (LENGTH if reading.is_long else 0)


def _hurried(account: Account, readings: list[Reading]) -> list[Reading]:
    """The best has also won if pi bears out a block of rows like its last, or if that is huge."""
    best, last, is_begun = readings[0], readings[0].rows[-1], bool(readings[-1].rows)
    if last.is_provisional:
        return readings
    has_won = len(best.rows) > UNBEGUN
    has_won |= is_begun and (len(best.rows) > UNDECIDED or len(last.digits) > UNBEGUN)
    if has_won:
        account.book(best.rows, best.evidence)
        best = best._replace(rows=(last,))
    for row, passed in skim(account, last) if is_begun or has_won else ():
        account.book((*best.rows, row), LONG)
        for lines in passed:
            account.note(lines)
        best, has_won = best._replace(rows=(row,)), True
    return [Reading(0, LONG, best.rows[-1:], bool(account.tally.wrong))] if has_won else readings


def align(account: Account) -> bool:
    """Read a number, to the text's end or to where another starts. Return whether one does."""
    text, readings, habit, begin = account.text, [Reading()], "", account.text.offset
    notation, pace = account.tally.notation, account.pace
    while (line := Line(text, notation, habit)).text:
        last = readings[0].last
        if line.offset - (last.offset if last else begin) > MOST_TEXT:
            none = "no digits of pi" if re.search("[0-9]", text.above) else "no digits"
            if last:
                raise Refusal(f"{none} in the last {show_bytes(MOST_TEXT)}", line.number)
            raise NoDigits(f"{none} found in the first {show_bytes(MOST_TEXT)}")
        pace.spend((2 + len(line.cuts) / 2) * (2 + len(readings)) + line.scanned / 200)
        if line.cuts and looks.changes_base(line, last, notation):
            account.next_base = line.base
            break
        if line.cuts and last and last.end > 1 and looks.starts_again(line, last):
            if readings[-1].rows:
                break
            # What came before was a mention or another number, unless it was just "3.".
            readings = [each for each in readings if not each.last or each.last.end <= 1]
        if line.cuts:
            turns = [Turn(account, each, line, each is readings[0]) for each in readings]
            if not (readings := _best([new for turn in turns for new in turn.readings()])):
                raise Refusal(turns[0].doubt(line.widest), line.number)
        else:
            readings = [each.passing(line.span) for each in readings]
        account.advance(len(line.text))
        if (last := readings[0].last) and last.line is line:
            readings, habit = _hurried(account, readings), line.habit
            if readings[0].evidence >= TELLING:
                pace.credit(last)
        if size := pace.dull_length(account.tally, readings[0].last):
            lines = text.line, text.line + text.ahead(size - 1).count("\n")
            readings = [each.passing(lines) for each in readings]
            account.advance(size)
    best = max(readings, key=_final_score)
    account.book(best.rows, best.evidence)
    account.close(best.passed, is_last=not line.text)
    return bool(line.text)
