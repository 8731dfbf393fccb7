"""Give each number in a file its verdict, whatever the packing and the layout."""

import re
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain

from arccot_common.errors import InputError
from arccot_common.units import MOST_DIGITS, plural
from comppi import _textfile
from comppi._verify import ycd
from comppi._verify.account import Account
from comppi._verify.align import align
from comppi._verify.archives import Unpacker
from comppi._verify.lookalikes import EARNEST, Lookalikes
from comppi._verify.notation import LONG, NOTATIONS, notation_of
from comppi._verify.pace import Pace
from comppi._verify.pi import Pi
from comppi._verify.spool import Spool
from comppi._verify.tally import Tally
from comppi._verify.text import MOST_TEXT, Text, cleaned
from comppi._verify.verdict import DigitsVerdict, NoDigits, Refusal

LARGEST_FILE = 3 * MOST_DIGITS  # bytes, packed or unpacked
MOST_NUMBERS = 100  # in one file
SAMPLE = 1 << 14  # characters by which the base is told


@dataclass(frozen=True)
class Reader:
    """Of one file."""

    pi: Pi
    start: int | None = None
    base: int | None = None
    limit: int = LARGEST_FILE
    pace: Pace = field(default_factory=Pace)

    def verdicts(self, source: _textfile.Source) -> Iterator[DigitsVerdict]:
        """At least one. An archive needs digits in at least one member."""
        name, members, without_digits = _textfile.name_of(source), 0, 0
        data, warn = _textfile.chunks(source, self.limit), self.pi.warn
        self.pi.warn = lambda text: warn(f"{name}: {text}")
        with closing(self.pi.spool) as ours:
            for member, chunks in Unpacker(self.limit, ours.folder).members(name, data):
                members += 1
                try:
                    yield from self._member(member, chunks)
                except Refusal as refusal:
                    said = f"{member}:{refusal.line}" if refusal.line else member
                    if isinstance(refusal, NoDigits) and member != name:
                        warn(f"{said}: {refusal}")
                        without_digits += 1
                    else:
                        yield DigitsVerdict(member, None, f"{said}: {refusal}", refusal.line)
        if members == without_digits:
            message = f"{name}: no digits found in its {plural(members, 'member')}"
            yield DigitsVerdict(name, None, message)

    def _member(self, name: str, chunks: Iterator[bytes]) -> Iterator[DigitsVerdict]:
        first = next(chunks, b"")
        chunks = chain([first], chunks)
        with closing(Spool(self.pi.spool.folder)) as spool:
            if first.startswith(ycd.SIGNATURE):
                yield from ycd.verdicts(name, chunks, self.pi, spool, self.start, self.base)
            else:
                self.pace.begin(Text(cleaned(_textfile.decoded(chunks)), spool))
                yield from self._numbers(name)

    def _numbers(self, name: str) -> Iterator[DigitsVerdict]:
        pi, numbers, lookalikes = self.pi, list[Account](), Lookalikes()
        try:
            self._read(numbers, lookalikes)
        except (Refusal, InputError) as refusal:
            yield from (each.verdict(name, is_alone=False) for each in numbers)
            if isinstance(refusal, NoDigits):  # which an archive would forgive
                for each, _ in lookalikes.wrong(pi):
                    raise Refusal(
                        f"no digits found but {each}, which may be no value of pi", each.line
                    ) from None
            raise
        has_long = any(each.tally.count >= LONG for each in numbers)
        verdicts, remark = list[DigitsVerdict](), ""
        for each, tally in lookalikes.wrong(pi):
            if has_long and len(tally.whole) + tally.count < EARNEST:
                remark = remark or f"; passed over {each} in line {each.line:,}, which is not pi"
            elif len(verdicts) < MOST_NUMBERS:
                verdicts.append(replace(tally.verdict(name, f":{each.line}"), line=each.line))
        is_alone, judged = len(numbers) + len(verdicts) == 1, {x.line or 0 for x in verdicts}
        first, *others = (each.verdict(name, is_alone=is_alone, judged=judged) for each in numbers)
        verdicts += [replace(first, message=first.message + remark), *others]
        yield from sorted(verdicts, key=lambda verdict: verdict.line or 0)

    def _read(self, numbers: list[Account], lookalikes: Lookalikes) -> None:
        """Add each number to the list, once it is read to its end."""
        pi, pace, text = self.pi, self.pace, self.pace.text
        notation = given = NOTATIONS[self.base] if self.base else None
        for index in range(MOST_NUMBERS):
            line, samples = text.line, (text.ahead(SAMPLE), text.ahead(MOST_TEXT))
            notation = notation or notation_of(*samples, pace.spend)
            start, earlier = (None, numbers[0]) if numbers else (self.start, None)
            account = Account(text, Tally(pi, notation), start, pace, lookalikes, earlier)
            pi.expected = partial(_expected, account)
            try:
                has_more = align(account)
                numbers.append(account)
            except NoDigits:
                if index:
                    raise Refusal("cannot tell if these digits are meant for pi", line) from None
                if not (has_more := bool(account.next_base)):
                    raise
            if not has_more:
                return
            notation = account.next_base or given
        raise Refusal(f"pi starts more than {MOST_NUMBERS} times", text.line)


def _expected(account: Account, place: int) -> int:
    """About how many digits are left, judging by those just ahead. Until some rows have shown
    how many are labels, only those are asked for, unless more are to be had for the asking."""
    text, sample = account.text, account.text.ahead(SAMPLE)
    digits = len(re.findall(account.tally.notation.digit, sample))
    is_early = (
        text.offset < SAMPLE and account.tally.pi.stored(account.tally.notation.base) < SAMPLE
    )
    if len(sample) < SAMPLE or is_early:
        return digits
    if account.last and account.last.counts:  # labels are no digits of pi
        digits = min(
            digits, len(account.last.cut.digits) * (len(re.findall(r"\S[\r\n]", sample)) + 2)
        )
    return text.left() * min(digits + SAMPLE // 256, SAMPLE) // SAMPLE
