"""Compare a number's digits with ours, and say exactly what was checked."""

import math
from bisect import bisect
from dataclasses import dataclass, field

from arccot_common.units import plural
from comppi._verify.notation import TELLING, Notation
from comppi._verify.pi import Pi
from comppi._verify.verdict import DigitsVerdict, Refusal, Span, listed

MOST_GAPS = 50_000  # bounds the memory for their list
WINDOW = 80  # digits kept from the first wrong one on: more than any carry runs through


@dataclass
class Tally:
    pi: Pi
    notation: Notation
    whole: str = ""  # the integer part, if the file has it
    fault: str = ""  # why it is not pi, whatever its digits are
    ranges: list[Span] = field(default_factory=list)
    count: int = 0
    right: int = 0
    wrong: int | None = None  # the first wrong place
    found: str = ""  # the digits from there on

    def ours(self, place: int, count: int) -> str:
        return self.pi.at(self.notation, place, count)

    def gain(self, place: int, digits: str) -> tuple[float, bool]:
        """The evidence that these are ours, in decimals, and whether they all are.

        Each that agrees counts for one, and each that does not for two against; or else those count
        that come before a slip, which may have shifted the rest. A lone mark counts for nothing.
        """
        theirs, ours = digits.encode("ascii", "replace"), self.ours(place, len(digits)).encode()
        differences = (int.from_bytes(theirs) ^ int.from_bytes(ours)).to_bytes(len(ours))
        right, before = differences.count(0), len(ours) - len(differences.lstrip(b"\0"))
        wrong = len(ours) - right - (0 if theirs.isalnum() else 1)
        gain = max(before, right - 2 * wrong) * math.log10(self.notation.base)
        return min(gain, 2 * TELLING) if wrong else gain, theirs == ours

    def agreeing(self, place: int, digits: str) -> int:
        """How many are ours, before the first that is not."""
        size = len(digits)
        if any(digits == (ours := self.ours(place, size)) for _ in range(2)):  # read afresh
            return size
        return bisect(range(size), False, key=lambda i: digits[: i + 1] != ours[: i + 1])

    def add(self, place: int, digits: str) -> None:
        if place < 1:
            self.whole += digits[: 1 - place]
            place, digits = 1, digits[1 - place :]
        if not digits:
            return
        last = place + len(digits) - 1
        joins = self.ranges and self.ranges[-1][1] + 1 == place
        self.ranges.append((self.ranges.pop()[0] if joins else place, last))
        if len(self.ranges) > MOST_GAPS + 1:
            raise Refusal(f"the digits break off more than {MOST_GAPS:,} times")
        self.count += len(digits)
        if self.wrong is None:
            right = self.agreeing(place, digits)
            self.wrong = place + right if right < len(digits) else None
            self.right += right
            place, digits = place + right, digits[right:]
        if self.wrong is not None and place == self.wrong + len(self.found):
            self.found += digits[: WINDOW - len(self.found)]

    @property
    def has_wrong_whole(self) -> bool:
        return bool(self.whole) and self.whole.lstrip("0") != self.notation.whole

    @property
    def is_rounded(self) -> bool:
        base, wrong = self.notation.base, self.wrong or 1
        if wrong + len(self.found) <= self.ranges[-1][1] or int(max(self.found), 16) >= base:
            return False
        if int(self.found, base) != int(self.ours(wrong, len(self.found)), base) + 1:  # 199 to 200
            return False
        return 2 * int(self.ours(wrong + len(self.found), 1), base) >= base

    def verdict(self, name: str, where: str = "") -> DigitsVerdict:
        """`where` tells it from the file's other numbers."""
        base, noun, whole, *_ = self.notation
        right, fault = self.right, self.fault
        is_from_start = [first for first, _ in self.ranges] in ([], [1])
        if self.has_wrong_whole:
            fault = f"the integer part is {self.whole}, not {whole}"
        if fault:
            right, message = 0, f"0 {noun}s right: {fault}"
        elif self.wrong is None:
            held = f"all {plural(right, noun)}" if is_from_start else listed(noun, self.ranges)
            message = f"{held} right"
        else:
            message = f"{right:,} of {self.count:,} {noun}s right; "
            message += f"{noun} {self.wrong:,} is {self.found[0]}, not {self.ours(self.wrong, 1)}"
            if not is_from_start:
                message += f" (the file has {listed(noun, self.ranges)})"
            if self.is_rounded:
                message += ". The only difference is that the last digit is rounded, not truncated"
        holds, figures = not (fault or self.wrong), (self.count, right, self.wrong)
        message = f"{name}{where}: {message}"
        return DigitsVerdict(name, holds, message, None, base, *figures, tuple(self.ranges))
