"""A cut at a place. The numbers in its margins must count the places, the rows or the lines."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from comppi._verify.labelled import LABEL_WORD
from comppi._verify.lines import COMMENT, NUMBER, WORD, Cut, Line, value_of
from comppi._verify.notation import LONG, LOOKALIKE
from comppi._verify.pi import FAR, NEAR
from comppi._verify.text import SIGHT
from comppi._verify.verdict import Span

Column = tuple[int, str, int]  # a margin's side, its shape, and which of its numbers
Offsets = set[tuple[str, int]]  # what a count may be counting, and how far it is ahead of that

TOP = 3  # rows, among which a column of row or line numbers must start
_HEADING = re.compile(r"(?i)digits|decimals|places|position|offset|from|[0-9] ?(?:-|to) ?[0-9]")
# As in 3.14{...360 digits...}1384, or 3.14<<360>>1384
_COUNTED_GAP = re.compile(rf"(?:\.\.\.|<<)\W*({NUMBER.pattern})\D*(?:\.\.\.|>>)\W*\Z")
_MANY_DIGITS = re.compile(rf"(?i)(?:[0-9a-f][ ,.]{{,2}}){{{LONG}}}")


class Label(NamedTuple):
    column: Column
    text: str
    value: int
    is_text: bool  # it may be, as it goes with a word, a comment or a point


@lru_cache
def _labels(side: int, margin: str, shape: str) -> list[Label]:
    labels = []
    for index, found in enumerate(NUMBER.finditer(margin)):
        before, after = margin[: found.start()], margin[found.end() :]
        has_word = WORD.search(before) or COMMENT.search(before) or WORD.match(after.lstrip(" -"))
        is_name = not side and (before[-1:].isalpha() or WORD.search(after))  # A000796; 12 and so
        has_point = re.search(r"[0-9]\.\Z", before) or re.match(r"\.[0-9]", after)
        is_text = bool(has_word or is_name or has_point)
        labels.append(Label((side, shape, index), found[0], value_of(found[0]), is_text))
    return labels


def labels(cut: Cut) -> list[Label]:
    return _labels(0, cut.left, cut.shape[0]) + _labels(1, cut.right, cut.shape[1])


@dataclass
class Row:
    line: Line
    cut: Cut
    place: int  # of its first digit
    digits: str
    gain: float  # as `Tally.gain` has these two
    is_right: bool
    is_past_gap: bool
    passed: Span | None  # the lines of text just above it
    offset: int = 0  # of its end in the text
    number: int = 1  # among the rows
    columns: dict[Column, Offsets] = field(default_factory=dict)  # of all the rows so far
    counts: list[int] = field(default_factory=list)
    texts: list[str] = field(default_factory=list)
    strays: list[str] = field(default_factory=list)  # the numbers that are neither
    is_first: bool = False
    is_ragged: bool = False  # it is not as wide as the last
    has_columns: bool = False  # whether earlier rows had counts in the same places
    refusal: str = ""
    is_provisional: bool = False  # it stands only if the next row bears it out

    @property
    def end(self) -> int:
        return self.place + len(self.digits)

    def since(self, line: Line) -> str:
        """The end of the text between this row and a later line."""
        size = line.offset - self.offset
        between = line.above[-size:] if size > 0 else ""
        return "..." + between if "..." in self.cut.right else between

    def follow(self, last: "Row | None", start: int) -> None:
        """Sort out its margins. A count keeps the offset of its column, and a new column may start
        from 0, from 1 or from the `start`, or count the 3."""
        gap = self.place - (last.end if last else 1)
        skipped = max(0, gap) // max(len(self.digits), len(last.cut.digits) if last else 0)
        self.number = (last.number if last else 0) + skipped + (1 if self.end > 1 else 0)
        self.is_first, self.offset = not last, self.line.offset + len(self.line.text)
        self.is_ragged = last is not None and len(last.cut.digits) != len(self.cut.digits)
        self.columns = last.columns if last and len(last.columns) < LONG else {}
        first = max(self.place, 1) if self.cut.whole else self.place
        truths = {"first": first, "last": self.end - 1, "row": self.number}
        truths |= {} if gap > 0 else {"line": self.line.number}
        found = labels(self.cut)
        if found and (width := max([1, *self.cut.groups, *(last.cut.groups if last else ())])) > 1:
            truths["group"] = (first - 1) // width
        kinds = truths if self.number <= TOP or gap > 0 else ("first", "last")
        self.has_columns = bool(found) and all(each.column in self.columns for each in found)
        for column, text, value, is_text in found:
            offsets = {(kind, value - truth) for kind, truth in truths.items()}
            new = {x for x in offsets if x[0] in kinds and x[1] in (0, -1, 1, 1 - start)}
            if gap > 0 and not (last or self.cut.is_doubtful):
                new.add(("row", value - self.number))  # the rows before may have had any width
            known = self.columns.get(column)
            if kept := offsets & known if known else new:
                self.counts.append(value)
            elif not known and (is_text or (self.cut.whole and not last and not column[0])):
                self.texts.append(text)
            else:
                self.strays.append(text)
            if kept or known:
                self.columns = self.columns | {column: kept or offsets}


def is_count(line: Line, last: Row) -> bool:
    """Whether it is the count so far, or a blank line as `cat -n` numbers it."""
    if not (found := re.fullmatch(rf"\W*({NUMBER.pattern})\W*", line.text)):
        return False
    value, cut = value_of(found[1]), line.widest
    is_group = cut.shape == last.cut.shape and (any(cut.shape) or cut.groups == last.cut.groups[:1])
    is_step = value == last.end - 1 or (value == last.end and not last.counts)
    is_blank = line.is_numbered and line.text.endswith("\t\n")
    return is_blank or (is_step and value >= 10 and not is_group)


def _is_in_step(label: Label, line: Line, size: int) -> bool:
    """Whether a number just below could be the next row's label, as a place or a row's number."""
    below, value = line.numbers_below, label.value
    return value + size in below or (value + 1 in below and value * size < FAR)


def may_lie_far_out(line: Line, cut: Cut, last: Row | None) -> bool:
    """Whether its label is worth a job: if a second is in step with it, or if the file holds
    nothing else. But 3145728 between a digest and a name is a size, and pi may start nearby."""
    size = len(cut.digits)
    is_plain, is_wide = all(map(LABEL_WORD.fullmatch, line.words)), size >= LONG // 2
    if any(_is_in_step(x, line, size) and (x.value + 1) * size > NEAR for x in labels(cut)):
        return is_plain or is_wide
    is_short = line.offset + len(line.below) < SIGHT
    is_alone = is_short and not last and not _MANY_DIGITS.search(f"{line.above}\n{line.below}")
    is_bare = is_plain and len(labels(cut)) <= 2
    starts = (len(x[0]) >= LONG // 2 for x in LOOKALIKE.finditer(f"{cut.left}\n{line.below}"))
    return is_wide and (is_bare or is_alone) and not any(starts)


def _placing_labels(line: Line, cut: Cut, last: Row | None) -> list[Label]:
    """Computing pi somewhere has a price. So a label must stand where the rows have theirs, or have
    its like just below, or stand apart from many digits."""
    size, found = len(cut.digits), labels(cut)
    if last and last.counts and last.cut.shape == cut.shape:
        return found
    if not found or (last and not last.counts and 1 < last.end < LONG // 2):  # a mention: 3.14
        return []
    is_short = size < LONG and cut.digits.isdigit()
    reach = 0 if cut.is_doubtful or size < LONG // 2 else FAR if is_short else math.inf
    return [each for each in found if each.value < reach or _is_in_step(each, line, size)]


def placings(line: Line, cut: Cut, last: Row | None) -> Iterator[int]:
    """Where its labels or a heading could put a row that does not go on from the `last`."""
    size, place, width = len(cut.digits), *((last.end, len(last.cut.digits)) if last else (1, 0))
    if cut.whole or not cut.digits.isalnum() or LONG // 2 <= len(line.widest.digits) > 2 * size:
        return
    above = (last.since(line) if last else line.above).rstrip().rpartition("\n")[2]
    if gap := _COUNTED_GAP.search(above + cut.left):
        yield place + value_of(gap[1])
    values = [(each.column[0], each.value) for each in _placing_labels(line, cut, last)]
    # A row that has lost digits is not one beside a gap, but a first may have lost whole groups.
    least = place + max(width, size if last or NUMBER.search(cut.left) else min(size, 2))
    if not (labels(cut) or line.words) and _HEADING.search(above):
        values, least = [(0, value_of(each)) for each in NUMBER.findall(above)], place + 1
    longer = len(line.next.replace(" ", "")) - len(line.text.strip().replace(" ", ""))
    for side, value in values[-TOP:]:
        firsts = (value - size + 1, value) if side else (value, value - size + 1)
        places = [x + by for x in firsts for by in ((1, 0, -1) if x % 10 == 0 else (0, 1, -1))]
        if value * size < FAR:  # it may be the row's number, and a first row may be spoilt
            widths = [width] if last else [size, size + longer]
            places += [row * each + 1 for each in widths for row in (value - 1, value)]
        yield from (each for each in dict.fromkeys(places) if each >= least)
