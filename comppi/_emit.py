"""Emit the decimals that both bounds of pi share, as steps: split, convert, read back, check."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from math import isqrt, log2

from gmpy2 import mpz

from common import decimals, limbs
from common.arithmetic import Factor, power, residue
from common.costs import Cost, product_seconds
from common.engine import Engine
from common.steps import Maker, Numbers, Step
from common.units import bits_for, digits_in

# A piece of text has about sqrt(PIECE_SCALE * digits) decimals: 4 pieces at ten million digits.
PIECE_SCALE = 1_000_000
_ROOM = 64  # bits put below a fraction, so that it has the precision to be centred


def capacity(bits: int, width: int) -> int:
    """The decimals worth converting: the bounds differ by at most 1 in the last of them."""
    return digits_in(bits - width.bit_length())


def _begin(bits: int, width: int, low: mpz) -> Numbers:
    """The centred decimals of the lower bound, their residue, and how many the upper shares.

    Adding at most 1 in the last place changes only the closing nines and the decimal before them.
    """
    count = capacity(bits, width)
    centred, whole = decimals.begin(low << _ROOM, bits + _ROOM, count)
    unsure = 1
    while (whole + 1).is_divisible(10**unsure):
        unsure += 1
    return centred, mpz(residue(whole)), mpz(max(0, count - unsure))


def _split(index: int, count: int, left: int, *numbers: mpz) -> Numbers:
    return decimals.split(numbers[index], count, left, Factor(power(5, left)))


def _piece(index: int, count: int, *numbers: mpz) -> Numbers:
    return [limbs.from_bytes(decimals.text(numbers[index], count))]


def _text(piece: mpz) -> bytes:
    return bytes(limbs.as_bytes(piece, (piece.bit_length() + 7) // 8))


def _read_back(count: int, piece: mpz) -> Numbers:
    return [mpz(decimals.text_residue(_text(piece), count))]


def _check(counts: Sequence[int], _: mpz, expected: mpz, sure: mpz, *residues: mpz) -> Numbers:
    decimals.check(int(expected), list(zip(map(int, residues), counts, strict=True)))
    return [sure]


def steps(make: Maker, low: Step, bits: int, width: int) -> list[Step]:
    """The pieces of the text, in order, and last the count of its decimals that are certain."""
    total = capacity(bits, width)
    longest = max(decimals.LEAF, isqrt(PIECE_SCALE * total))
    cost = Cost.of(2.5 * product_seconds(bits), result=bits, held=6 * bits, largest=1.7 * bits)
    root = make("emit", "centred", partial(_begin, bits, width), low, cost=cost)

    def pieces(source: Step, index: int, start: int, count: int) -> Iterator[tuple[Step, int]]:
        size, name = bits_for(count), f"{start}+{count}"
        if count <= longest:
            seconds = count * 15e-9 + 0.75 * log2(count / decimals.LEAF + 1) * product_seconds(size)
            cost = Cost.of(seconds, result=8 * count, held=40 * count, largest=1.2 * size)
            yield (
                make("emit", f"text-{name}", partial(_piece, index, count), source, cost=cost),
                count,
            )
            return
        left = (count + 1) // 2
        cost = Cost.of(1.7 * product_seconds(size), result=size, held=6 * size, largest=1.2 * size)
        parted = make(
            "emit", f"halves-{name}", partial(_split, index, count, left), source, cost=cost
        )
        yield from pieces(parted, 0, start, left)
        yield from pieces(parted, 1, start + left, count - left)

    texts, counts = zip(*pieces(root, 0, 0, total), strict=True)
    residues = [
        make(
            "emit",
            f"residue-{i}-of-{len(texts)}",
            partial(_read_back, n),
            text,
            cost=Cost(n * 6e-9, 4 * n, 8),
        )
        for i, (text, n) in enumerate(zip(texts, counts, strict=True))
    ]
    cost = Cost(1e-5, bits // 4, 8)
    return [*texts, make("emit", "checked", partial(_check, counts), root, *residues, cost=cost)]


@dataclass
class Decimals:
    """The first `count` checked decimals of pi, held in the work folder while the job lasts."""

    engine: Engine
    texts: Sequence[Step]
    count: int
    origin: str  # how many quotients were computed and how many reused
    last_ten: bytes = b""

    def pieces(self) -> Iterator[bytes]:
        left = self.count
        for step in self.texts:
            piece = _text(self.engine.load(step)[0])[:left]
            left -= len(piece)
            self.last_ten = (self.last_ten + piece[-10:])[-10:]
            yield piece
