"""Our digits of pi, computed as the alignment comes to need them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial

from arccot_common.errors import FaultError
from arccot_common.units import MOST_DIGITS
from comppi._verify.notation import LONG, Notation
from comppi._verify.spool import Spool
from comppi._verify.verdict import Refusal

# A few digits far out cost as much as all before them, unless they are extracted. Counted in places
# beyond ten times the number of digits, this many deserve a warning, and this many the user's word.
FAR = 10**6
TOO_FAR = 10**8
NEAR = 10**5  # places that cost so little that any label may ask for them
GUARD = 40  # places past their DIGITS that stored quotients may still give
FEW_RANGES = 4  # after so many, each is as long as all before it, lest every gap cost a job


@dataclass
class Pi:
    places: Callable[[int, int, int], Iterable[bytes]]  # in a base, from a first to a last or later
    stored: Callable[[int], int]  # the last place in a base that needs no new quotients
    warn: Callable[[str], None]
    spool: Spool
    extracts: Callable[[int, int, int], bool] = lambda *_: False  # whether they need none before
    insist: Callable[[str, Callable[[], str]], str] = lambda _, read: read()  # again, after a fault
    expected: Callable[[int], int] = lambda place: 0  # the digits that the file has from there on
    ranges: list[tuple[int, int, int, int]] = field(default_factory=list)  # with their offsets

    def at(self, notation: Notation, place: int, count: int) -> str:
        """So many digits from a place on. Zeros stand before the integer part."""
        if place < 1:
            whole = notation.whole.zfill(1 - place)[place - 1 :][:count]
            return whole + self.at(notation, 1, count - len(whole))
        return self.insist("reading our digits", partial(self._read, notation, place, count))

    def _read(self, notation: Notation, place: int, count: int) -> str:
        if count < 1:
            return ""
        for base, first, last, offset in reversed(self.ranges):
            if base == notation.base and first <= place <= last:
                ready = min(count, last + 1 - place)
                try:
                    digits = self.spool.read(offset + place - first, ready)
                except FaultError:  # so that the repeat makes them again
                    self.ranges.clear()
                    self.spool.clear()
                    raise
                return digits.decode() + self._read(notation, place + ready, count - ready)
        self._compute(notation, place, place + count - 1)
        return self._read(notation, place, count)

    def permit(self, notation: Notation, place: int, start: int | None, first: int) -> None:
        """Refuse few digits far out, unless the user has given the file's `first` as `start`."""
        if start is not None or not TOO_FAR < place <= MOST_DIGITS:
            return
        count = self.expected(place)
        if TOO_FAR + 10 * count < place and not self.extracts(notation.base, place, place + count):
            raise Refusal(
                f"checking it from {notation.noun} {place:,} means computing all before that; "
                f"to go ahead, give --from {first}"
            )

    def _compute(self, notation: Notation, place: int, needed: int) -> None:
        if needed > MOST_DIGITS:
            raise Refusal(
                f"it reaches {notation.noun} {needed:,}, past the limit of {MOST_DIGITS:,}"
            )
        # A label may name either end of its row, and the reader looks a little past that.
        base, slack = notation.base, min(needed - place, 5 * LONG) + 2 * LONG
        first = place - slack if place > NEAR else place
        # What is extracted is short, whatever else the file has, and doubles while the rows go on.
        last = needed + slack + sum(b - a for _, a, b, _ in self.ranges if b + 1 == place)
        if not (place > FAR and self.extracts(base, first, last)):
            last = needed + self.expected(place)
            if len(self.ranges) >= FEW_RANGES:
                last += min(self.spool.size, last)
            if len(self.ranges) >= 2 * FEW_RANGES and place <= NEAR:
                first, last = 1, max(last, NEAR)
            if needed - GUARD <= (stored := self.stored(base)):  # `expected` errs upwards
                last = max(needed, min(last, stored))
            last, noun = min(last, MOST_DIGITS), notation.noun
            is_far = last - 10 * (last - place + self.spool.size) > FAR
            if is_far and not self.extracts(base, first, last):
                self.warn(f"checking it from {noun} {place:,} means computing all before that")
        offset = self.spool.size
        for piece in self.places(base, first, last):
            self.spool.write(piece)
        self.ranges.append((base, first, first + self.spool.size - offset - 1, offset))
