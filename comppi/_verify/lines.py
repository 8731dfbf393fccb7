"""The ways to cut a line into a row of digits and two margins. Pi will choose among them."""

import re
from collections.abc import Iterator
from functools import cached_property, lru_cache
from heapq import nlargest
from itertools import chain, product
from typing import NamedTuple

from comppi._verify.labelled import base_of_row
from comppi._verify.notation import HEXADECIMAL, LONG, Notation
from comppi._verify.text import SIGHT, Text
from comppi._verify.verdict import Span

MARGIN = 100  # characters that are looked at on either side of a row
MOST_STRETCHES = 6  # of a line, the widest, that may be its row; bounds the time for it
MOST_WIDTHS = 4  # of a row's groups: theirs, and those of a label, a spoilt one and a last one
SEPARATORS = " \t\f\v\\\"_'|,;+"  # may stand between the groups of any row
NUMBER = re.compile(r"(?<![0-9])(?:[0-9]{1,3}(?:[,.'][0-9]{3}){1,3}(?![0-9])|[0-9]+)")  # or 1,000
WORD = re.compile(r"[^\W\d_]{2,}|[^\W\d] ?=|\u03c0|<<")  # no row has one, with one digit spoilt
COMMENT = re.compile(r"(?:^|\s)(?:#|//|%)+ ")

APART = str.maketrans("", "", SEPARATORS)
_GAP = f"[{re.escape(SEPARATORS)}]"
WORD_IN_HEXADECIMAL = re.compile(r"\b(?=[a-f]*+[^\W\da-f_])[^\W\d_]{2,}+\b", re.I)
_HABIT = re.compile(r"[0-9]( ?[-/:#*~] ?)(?:[0-9]+\1){3}[0-9]")  # a separator, as in 3-1-4-1-5
_USUAL_GAPS = " ", ",", ", ", " ,"  # the last is the third, read backwards
_WHOLE = re.compile(
    r"""[0-9]{1,9} (?= \. (?! [. \t]+\w | \. ) )   # 4.14 or 4., but not the label of "4. 14"
      | (?:3|11) (?= \ ?\. (?!\.) )               # 3. 14
      | [2-9] (?= ,[0-9]{4} )                     # 3,1415, but not the label of 1,1415""",
    re.X,
)
_EXPONENT = re.compile(
    r"""(?: \ ?[eEdDqQbp] | (?:`[0-9.]*)?\*\^ | \s*(?:[x*\u00d7]|\\times)\s*10\^[{(]? )
        ( -[0-9]{1,11} | \+?[0-9]{1,4} ) (?![0-9a-z]) [})]?
      | `[0-9]+\.[0-9]*                                 # Mathematica's precision
      | \ ?(?:\+/-|\u00b1)\ ?[0-9.]{1,9}e-[0-9]{1,11}   # Arb's radius
    """,
    re.X,
)
_MARK = rf"[^\d\s{re.escape(SEPARATORS)}](?![^\W\d_])"  # it may be a digit that was spoilt


class Cut(NamedTuple):
    left: str
    body: str
    right: str
    digits: str  # the body without its separators; any other mark is still there
    shape: tuple[str, str]  # what the rows of a layout share: ("Row#:", "") for "Row 2: 58209"
    whole: str | None  # the digits before a point
    exponent: int | None
    is_doubtful: bool  # it leaves out a number that is parted as groups are: "50" of "37510 50"
    start: int  # of the body, in the line

    @property
    def groups(self) -> list[int]:
        """The widths of the first few."""
        return list(map(len, re.findall(r"[^\W_]+", self.body[: 2 * MARGIN])))


def _trims(text: str) -> Iterator[tuple[int, bool]]:
    """The lengths of the labels that a stretch may start with, and whether they are doubtful."""
    yield 0, False
    parts, length = [*re.split(r"([\W_]+)", text[:MARGIN], maxsplit=7), ""], 0
    for label, gap, group, next_gap in zip(*(parts[i::2] for i in range(4)), strict=False):
        if not re.fullmatch("[0-9]{1,12}", label):
            return
        length += len(label + gap)
        is_as_wide = len(label) == len(group)
        is_doubtful = gap in (next_gap, *_USUAL_GAPS) or (
            is_as_wide and gap.isspace() and not next_gap
        )
        if gap != ".":  # 3.14
            yield length, is_doubtful
        if is_doubtful and is_as_wide and (len(label), gap) != (3, ","):  # 1,000,000
            return


class Line:
    """The next line of a text. One with a second long number ends after the first."""

    def __init__(self, source: Text, notation: Notation, habit: str) -> None:
        self.text = masked = source.next_line(notation.digit)
        self.scanned = len(masked)  # characters, of which it may keep only the first
        self.number, self.offset, self.above = source.line, source.offset, source.above
        self._word = WORD_IN_HEXADECIMAL if notation is HEXADECIMAL else WORD
        if notation is HEXADECIMAL:  # the letters of a word are no digits
            masked = self._word.sub(lambda word: "?" * len(word[0]), masked)
        found_habit = _HABIT.search(masked, 0, 2 * MARGIN)
        self.habit = habit or (found_habit[1].strip() if found_habit else "")

        # A stretch goes on over separators and one mark, but not to an exponent or a new number.
        digit, self._stretches = notation.digit, list[tuple[int, int]]()
        exponent = rf"(?! ?{digit})(?x:{_EXPONENT.pattern})"
        gap = rf"(?!{exponent}){_GAP}*+(?:[^\s=](?![^\W\d_]{{2}}){_GAP}*+)??"
        stretch = rf"{digit}++(?:{gap}(?![0-9]{{1,3}}\.[0-9]{{10}}){digit}++)*+"
        first_end = 0
        for found in re.finditer(stretch, masked):
            if first_end and len(found[0]) >= notation.telling:
                self.text = self.text[: -len(self.text[first_end:].lstrip(SEPARATORS + ")]"))]
                break
            self._stretches.append(found.span())
            first_end = first_end or (found.end() if len(found[0]) >= LONG else 0)
        self.span = span_of(self.text, self.number)
        self.below = source.ahead(len(self.text) + SIGHT)[len(self.text) :]
        self.next = re.split("[\r\n]", self.below.lstrip(), maxsplit=1)[0]  # that is not blank

    def _cut(self, start: int, end: int, is_doubtful: bool) -> Cut:
        line = self.text
        whole, power = _WHOLE.match(line, start), _EXPONENT.match(line, end)
        left, body = line[max(0, start - MARGIN) : start], line[start:end]
        right = line[power.end() if power else end :][:MARGIN].rstrip("\r\n")
        digits = body.translate(APART).replace(self.habit, "").lower()
        shape, exponent = (shape_of(left), shape_of(right)), power and int(power[1] or 0)
        return Cut(
            left, body, right, digits, shape, whole and whole[0], exponent, is_doubtful, start
        )

    def _cuts_of(self, first: int, last: int) -> list[Cut]:
        """A stretch without the labels at its ends, or with a mark beside it."""
        stretch, before = self.text[first:last], self.text[max(0, first - MARGIN) : first][::-1]
        is_name = before[:1].isalpha()  # A000796 3,1,4
        starts = [(first + n, doubt and not is_name) for n, doubt in _trims(stretch)]
        ends = [(last - n, doubt) for n, doubt in _trims(stretch[: -MARGIN - 1 : -1])]
        single = re.match(r"\w(\W+)\w\b", stretch)  # 7, 5, #
        gap = single[1] if single else ""
        if mark := re.match(f"(?:{re.escape(gap[::-1])})?{_MARK}", before):
            starts.append((first - mark.end(), False))
        if mark := re.match(f"(?:{re.escape(gap)})?{_MARK}", self.text[last : last + MARGIN]):
            ends.append((last + mark.end(), False))
        return [self._cut(a, b, x or y) for (a, x), (b, y) in product(starts, ends) if a < b]

    @cached_property
    def cuts(self) -> list[Cut]:
        """Many digits can be in no margin."""
        spans = (span for span in self._stretches if span[0] < len(self.text))
        widest = nlargest(MOST_STRETCHES, spans, key=lambda span: span[1] - span[0])
        cuts = [self._cuts_of(*span) for span in widest]
        return cuts[0] if cuts and len(cuts[0][0].digits) >= LONG else list(chain(*cuts))

    @cached_property
    def base(self) -> Notation | None:
        """If it is plainly a labelled row, in whichever base. It is then no text."""
        line = re.match(r"[^\r\n]*", self.text[:SIGHT] + self.below)
        is_whole = self.above[-1:] in "\r\n" and line and LONG // 2 < len(line[0]) < SIGHT
        return base_of_row(line[0], self.above) if line and is_whole else None

    @cached_property
    def is_numbered(self) -> bool:
        """As by `cat -n`, which gives every line of text a number."""
        return self.text[:MARGIN].lstrip(" ").startswith(f"{self.number}\t")

    @cached_property
    def numbers_below(self) -> set[int]:
        return set(map(value_of, NUMBER.findall(self.below[: 4 * len(self.text)])))

    @cached_property
    def marks(self) -> set[str]:
        return set(re.sub(r"[0-9a-f\s]", "", self.text[:SIGHT]))

    @cached_property
    def widest(self) -> Cut:
        """Of those with no mark but a point, if there are any."""
        return max(self.cuts, key=lambda cut: len(cut.digits) * _is_clean(cut))

    @cached_property
    def is_long(self) -> bool:
        """Whether it has many digits in even groups, as a list of other numbers has not."""
        return len(self.widest.digits) >= LONG and len(set(self.widest.groups)) <= MOST_WIDTHS

    @cached_property
    def words(self) -> list[str]:
        """Apart from a comment that follows digits."""
        text = self.text[:SIGHT] + self.text[SIGHT:][-MARGIN:]
        if self._stretches and not re.search(r"[\w#/%]", text[: self._stretches[0][0]]):
            text = COMMENT.split(text)[0]
        return self._word.findall(text) + COMMENT.findall(text)


def span_of(text: str, number: int) -> Span | None:
    """The first and last of its lines that have letters or digits, if it starts at that one."""
    if not (found := re.search(r"(?s)[^\W_](?:.*[^\W_])?", text)):
        return None
    first, last = (number + text.count("\n", 0, at) for at in found.span())
    return first, last


def value_of(number: str) -> int:
    return int(re.sub("[,.']", "", number)[:LONG])


def _is_clean(cut: Cut) -> bool:
    return all(part.encode().isalnum() for part in cut.digits.split(".", 1 if cut.whole else 0))


@lru_cache
def shape_of(margin: str) -> str:
    return margin and "".join(NUMBER.sub("#", margin).split()).strip(",")
