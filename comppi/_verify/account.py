"""Book the rows of the best reading, and judge what comes before the first and after the last."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from arccot_common.errors import excerpt
from comppi._verify.lines import MARGIN, NUMBER, SEPARATORS, value_of
from comppi._verify.lookalikes import Lookalikes
from comppi._verify.looks import is_meant_for_pi
from comppi._verify.notation import LONG, TELLING, Notation
from comppi._verify.pace import Pace
from comppi._verify.pi import TOO_FAR
from comppi._verify.rows import Row
from comppi._verify.tally import MOST_GAPS, Tally
from comppi._verify.text import Text
from comppi._verify.verdict import DigitsVerdict, NoDigits, Refusal, Span

SHORT_START = 2  # decimals of evidence that bare digits are meant for pi: 1415, but not 42
NOT_PI = "no digits found that could be pi's; expected 3.14159..."
_RANGE = re.compile(  # Digits 51-100:
    rf"(?im)^\W*(?:digits|decimals|places) ({NUMBER.pattern}) ?(?:-|to) ?({NUMBER.pattern})\W*\Z"
)
_OPENERS = dict(zip(")]}>\"'`*$|_/", "([{<\"'`*$|_/", strict=True))
_MARK_AFTER = re.compile(
    r"""([^\s,;\\]) (?! \1 | [^\W\d_]{2} | / | \ ?[0-9] )   # 3751#; not 3751..., 3751*/ or 3751:50
      | [\s,]+ ([^\s,;\\"'+|]) [\s,"]* \Z                   # 7, 5, #,""",
    re.X,
)
_MARK_BEFORE = re.compile(r"""(?:^|[\s"'\[({=])([^\s"'\[({,|+=.\u2248\d])(?:[.,]\s*)?\Z""")  # #.14


def promise(text: str) -> Span:
    """The places that a heading at its end names, or zeros."""
    heading = _RANGE.search(text)
    return (value_of(heading[1]), value_of(heading[2])) if heading else (0, 0)


@dataclass
class Account:
    text: Text
    tally: Tally
    start: int | None  # the user's --from, if this is the file's first number
    pace: Pace  # these two are the whole file's
    lookalikes: Lookalikes
    earlier: "Account | None" = None  # the file's first number, if this is not
    next_base: Notation | None = None  # of the labelled rows at which this number ends
    passed: list[Span] = field(default_factory=list)  # the lines of text
    first: Row | None = None
    last: Row | None = None
    shared: tuple[str, str] = ("", "")  # the shape of the row before the last
    promised: Span = (0, 0)  # by the last heading, such as "Digits 51-100"

    @property
    def lead(self) -> "Account":
        return self.earlier or self

    def verdict(self, name: str, *, is_alone: bool, judged: Iterable[int] = ()) -> DigitsVerdict:
        """The lines that were `judged` for a lookalike are not text after all."""
        line, text = self.first.line.number if self.first else None, self.passed
        for at in judged:
            parts = (x for a, b in text for x in ((a, min(b, at - 1)), (max(a, at + 1), b)))
            text = [(a, b) for a, b in parts if a <= b]
        verdict = self.tally.verdict(name, "" if is_alone else f":{line}")
        return replace(verdict, line=line, text_lines=tuple(text))

    def damage(self, mark: str, place: int) -> str:
        noun = self.tally.notation.noun
        return f"expected a digit, found {excerpt(mark)} at {noun} {max(place, 1):,}"

    def permit(self, place: int, rows: Sequence[Row]) -> None:
        first = self.lead.first or next(iter(rows), None)
        start = max(first.place, 1) if first else place
        self.tally.pi.permit(self.tally.notation, place, self.lead.start, start)

    def advance(self, size: int) -> None:
        """All text that is not skimmed goes this way, past the check for lookalikes."""
        self.pace.spend(2 * self.lookalikes.search(self.text, size))
        self.text.advance(size)

    def book(self, rows: Sequence[Row], evidence: float) -> None:
        """Those that are new. `evidence` is pi's for them."""
        for row in rows[1:] if self.last else rows:
            last = self.last
            if any(heading := promise(last.since(row.line) if last else row.line.above)):
                self._keep_promise(row.line.number)
                self.promised = heading
            refusal = row.refusal if last else self._opening(rows, evidence)
            if last and last.cut.exponent is not None:
                refusal = "digits go on after an exponent"
            if last and row.place > last.end:
                self._check_end(last)
            if refusal:
                raise Refusal(refusal, row.line.number)
            self.note(row.passed)
            if row.texts or MARGIN in (len(row.cut.left), len(row.cut.right)):
                self.note((row.line.number, row.line.number))
            self.tally.add(row.place, row.digits)
            start = row.line.offset + row.cut.start
            self.lookalikes.forget(start, start + len(row.cut.body))
            self.shared = last.cut.shape if last else self.shared
            self.first, self.last = self.first or row, row

    def note(self, span: Span | None) -> None:
        if (
            span
            and self.passed
            and (self.passed[-1][1] >= span[0] - 1 or len(self.passed) > MOST_GAPS)
        ):
            span = self.passed.pop()[0], span[1]
        self.passed += [span] if span else []

    def _keep_promise(self, line: int) -> None:
        if self.last and self.promised[0] < self.last.end <= self.promised[1]:
            ends = f"{self.last.end - 1:,}, not {self.promised[1]:,}"
            raise Refusal(f"the digits above end at place {ends} as their heading says", line)

    def _opening(self, rows: Sequence[Row], evidence: float) -> str:
        """Why the first of these rows is not the start of a number that is meant for pi."""
        row, cut, is_long = rows[0], rows[0].cut, sum(len(x.digits) for x in rows) >= LONG
        if rows[-1].is_provisional and row.line.words and not is_long:
            raise NoDigits(NOT_PI)
        # Among words or other numbers, as a colour or a float is, it must claim to be pi.
        least = LONG if cut.left.endswith("#") else TELLING  # #243F60 is a common blue
        is_claimed = self.start or row.line.base or evidence >= least or is_meant_for_pi(cut)
        is_sound = all(x.is_right and not x.refusal for x in rows) and not cut.whole
        has_others = re.search(r"[0-9]\.[0-9].*[0-9]\.[0-9]", row.line.text + row.line.below, re.S)
        marks = row.line.marks.difference(SEPARATORS)
        is_scrap = row.passed and marks and len(cut.digits) < TELLING  # the c0 of #c0 {
        is_among = has_others or is_scrap or (row.line.words and not row.line.is_long)
        if is_among and not (is_claimed or is_sound):
            raise NoDigits(NOT_PI)
        is_placed = cut.whole or self.start or (row.counts and not row.is_past_gap)
        is_like_pi = evidence >= (TELLING if is_long else SHORT_START) or row.is_right
        is_like_pi |= row.gain > SHORT_START
        if not (is_placed or is_like_pi):
            return (
                f"{excerpt(cut.digits[:10] + '...')} is not how pi begins, and no label says where "
                "pi has it; if the digits start later, give --from"
            )
        if row.refusal:
            return row.refusal
        if cut.whole and cut.left.endswith(("-", "\u2212")):
            return "cannot tell if '-' is a sign or text"
        mark = not cut.whole and _MARK_BEFORE.search(row.line.above + cut.left)
        if mark and not any(cut.shape[0] and x.cut.shape[0] == cut.shape[0] for x in rows[1:]):
            return self.damage(mark[1], row.place)
        # So far out, --from is only the word to go ahead, and the label says where.
        if self.start not in (None, first := max(row.place, 1)) and first <= TOO_FAR:
            return f"the digits start at place {first:,}, not {self.start:,} as --from says"
        return ""

    def _check_end(self, row: Row) -> None:
        """A lone mark may be a last digit that was spoilt, unless the row above has it too, or it
        closes a bracket or a sentence, or is a type's suffix."""
        cut, first = row.cut, self.first or row
        if (found := _MARK_AFTER.match(cut.right)) and cut.shape[1] != self.shared[1]:
            mark, ends = (
                found[1] or found[2],
                ".!?LMFlf" if row is first and row.line.words else ".",
            )
            opened = first.line.above + first.cut.left + cut.left
            if mark not in ends and _OPENERS.get(mark, "\0") not in opened:
                raise Refusal(self.damage(mark, row.end), row.line.number)
        mark = row.line.next.strip(SEPARATORS)
        is_digit = mark.isalpha() or (len(row.digits) == 1 and mark not in "0123456789)]}")
        if len(mark) == 1 and is_digit:
            raise Refusal(self.damage(mark, row.end), row.line.number + 1)

    def close(self, passed: Span | None, *, is_last: bool) -> None:
        """Hold the exponent, or the lack of one, to where the point stood."""
        tally, control = self.tally, self.text.ahead(1) if is_last else ""
        if control and not (tally.right or tally.whole) and tally.count < LONG:
            raise NoDigits("not a text file")
        if not (self.first and self.last):
            has_numbers = re.search("[0-9]", self.text.above)
            raise NoDigits(NOT_PI if has_numbers else "no digits found; expected 3.14159...")
        if control:
            raise Refusal(self.damage(control, self.last.end), self.text.line)
        self._check_end(self.last)
        self._keep_promise(self.text.line)
        self.note(passed)
        if passed and not tally.count:
            raise NoDigits("no digits found after the integer part", self.first.line.number)
        whole, exponent = self.first.cut.whole, self.last.cut.exponent
        if whole is not None:
            needed = 1 - self.first.place - len(whole)
        else:
            needed = 0 if exponent is None else 1 - self.last.end
        if exponent is None and needed:
            tally.whole = whole or ""
        elif (exponent or 0) != needed:
            tally.fault = f"the exponent is {exponent}, not {needed}"
