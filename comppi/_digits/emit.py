"""Emit the digits that both bounds of pi share, as steps: centre, split and convert.

A run of digits is two numbers: its centred fraction, and the residue of the integer that it spells,
to which its text is held. The halves that releases before 1.2.0 saved have no such residues. So the
text of a resumed job is also audited as a whole.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from math import isqrt, log2
from typing import TypeAlias

from arccot_common.arithmetic import limbs
from arccot_common.arithmetic.checked import Checked, Integer, require, shift
from arccot_common.arithmetic.products import power
from arccot_common.arithmetic.radix import LEAF, Radix
from arccot_common.arithmetic.residues import STORED_MODULUS, Tally
from arccot_common.engine.steps import Numbers, Step, StepFactory
from comppi._digits import estimates

# A piece of text has about sqrt(PIECE_SCALE * digits) digits: 4 pieces at ten million.
PIECE_SCALE = 1_000_000
_PADDING = 64  # bits put below a fraction, so that it has the precision to be centred

Places: TypeAlias = tuple[int, int]  # of a run's two numbers, among those of a step
_WHOLE, _LEFT, _RIGHT = (0, 1), (0, 2), (1, 3)


@dataclass(frozen=True)
class Interval:
    """The value lies between low / 2^bits and (low + width) / 2^bits, for a step's number `low`."""

    radix: Radix
    bits: int
    width: int

    @property
    def capacity(self) -> int:
        """The digits worth converting: the bounds differ by at most 1 in the last of them."""
        return self.radix.digits_in(self.bits - self.width.bit_length())

    def skipping(self, places: int) -> "Interval":
        """What is left after these places. Scaling by base^places / 2^bits_for(places) <= 1 does
        not widen it, and rounding the lower bound down adds 1."""
        if not places:
            return self
        return Interval(self.radix, self.bits - self.radix.bits_for(places), self.width + 1)


def _skip(interval: Interval, places: int, low: Integer, odd_power: Integer) -> Numbers:
    radix = interval.radix
    after = radix.after(low, interval.bits, places, odd_power)
    return [after >> radix.bits_for(places) - radix.twos * places]


def _power(radix: Radix, count: int) -> Numbers:
    return [power(radix.odd, count)]


def _odd_power(make: StepFactory, use: str, radix: Radix, count: int) -> Step:
    """The first products are a chain, but the powers for them wait for nothing."""
    run, cost = partial(_power, radix, count), estimates.powering(count * log2(radix.odd))
    return make("emit", f"power-{count}-for-{use}", run, cost=cost, ahead=True)


def _begin(interval: Interval, low: Integer, odd_power: Integer) -> Numbers:
    """The centred digits of the lower bound, their residue, and how many the upper shares.

    Adding at most 1 in the last place changes only the closing nines and the digit before them.
    """
    radix, count = interval.radix, interval.capacity
    fraction, whole = radix.begin(shift(low, _PADDING), interval.bits + _PADDING, count, odd_power)
    unsure = 1
    while whole % radix.base**unsure == radix.base**unsure - 1:
        unsure += 1
    return fraction, whole % STORED_MODULUS, max(0, count - unsure)


def _run(places: Places, numbers: Sequence[Checked]) -> tuple[Checked, int | None]:
    fraction, spelled = places
    return numbers[fraction], int(numbers[spelled]) if spelled < len(numbers) else None


def _split(radix: Radix, places: Places, count: int, left: int, *numbers: Checked) -> Numbers:
    fraction, of_whole = _run(places, numbers[:-1])
    *halves, of_left = radix.split(fraction, count, left, numbers[-1], STORED_MODULUS)
    if of_whole is None:
        return halves
    of_right = of_whole - of_left * pow(radix.base, count - left, STORED_MODULUS)
    return [*halves, of_left, of_right % STORED_MODULUS]


def _piece(radix: Radix, places: Places, count: int, *numbers: Checked) -> Numbers:
    """A piece of text is stored as the number that has its bytes."""
    fraction, expected = _run(places, numbers)
    text, tally = radix.text(fraction.value, count), Tally()
    tally.update(text)  # first, so that the check vouches for it
    spelled = radix.text_residue(text, count, STORED_MODULUS)
    require(expected in (spelled, None), "the conversion to digits")
    return [Checked(limbs.from_bytes(text), tally.residue)]


def _read_back(radix: Radix, count: int, piece: Checked) -> Numbers:
    text, tally = limbs.as_bytes(piece.value, count), Tally()
    spelled = radix.text_residue(text, count, STORED_MODULUS)
    tally.update(text)
    require(tally.residue == piece.residue, "a text that was read back")
    return [spelled]


def _certain(_: Integer, __: Integer, sure: Integer) -> Numbers:
    return [sure]


def _audit(
    radix: Radix,
    counts: Sequence[int],
    _: Integer,
    expected: Integer,
    sure: Integer,
    *read: Integer,
) -> Numbers:
    """Hold the stored pieces, taken together, to the residue of the whole."""
    total = 0
    for piece, count in zip(read, counts, strict=True):
        total = (total * pow(radix.base, count, STORED_MODULUS) + int(piece)) % STORED_MODULUS
    require(total == int(expected), "the conversion to digits")
    return [sure]


def centred(make: StepFactory, low: Step, interval: Interval, skipped: int) -> Step:
    """The digits that follow `skipped` places, ready to be split."""
    if skipped:
        run, cost = partial(_skip, interval, skipped), estimates.centring(interval.bits)
        inputs = low, _odd_power(make, "skipping", interval.radix, skipped)
        low, interval = make("emit", "skipped", run, *inputs, cost=cost), interval.skipping(skipped)
    run, cost = partial(_begin, interval), estimates.centring(interval.bits)
    odd_power = _odd_power(make, "centring", interval.radix, interval.capacity)
    return make("emit", "centred", run, low, odd_power, cost=cost)


def texts(make: StepFactory, root: Step, interval: Interval) -> dict[Step, int]:
    """The pieces of the text in order, each with its length."""
    radix, total = interval.radix, interval.capacity
    longest = max(LEAF, isqrt(PIECE_SCALE * total))
    odd_power = cache(partial(_odd_power, make, "halving", radix))

    def pieces(source: Step, places: Places, start: int, count: int) -> Iterator[tuple[Step, int]]:
        name, left, bits = f"{start}+{count}", (count + 1) // 2, radix.bits_for(count)
        if count <= longest:
            run, cost = partial(_piece, radix, places, count), estimates.converting(count, bits)
            yield make("emit", f"text-{name}", run, source, cost=cost), count
            return
        run, cost = partial(_split, radix, places, count, left), estimates.halving(bits)
        halves = make("emit", f"halves-{name}", run, source, odd_power(left), cost=cost)
        yield from pieces(halves, _LEFT, start, left)
        yield from pieces(halves, _RIGHT, start + left, count - left)

    return dict(pieces(root, _WHOLE, 0, total))


def certain(make: StepFactory, root: Step, interval: Interval) -> Step:
    """The count of digits that are certain."""
    return make("emit", "certain", _certain, root, cost=estimates.checking(interval.bits))


def audited(make: StepFactory, root: Step, interval: Interval, pieces: dict[Step, int]) -> Step:
    """The same, once the stored pieces have been read back and held to this root."""
    read = []
    for index, (text, count) in enumerate(pieces.items()):
        run, cost = partial(_read_back, interval.radix, count), estimates.reading_back(count)
        read.append(make("emit", f"residue-{index}-of-{len(pieces)}", run, text, cost=cost))
    run = partial(_audit, interval.radix, list(pieces.values()))
    return make("emit", "checked", run, root, *read, cost=estimates.checking(interval.bits))
