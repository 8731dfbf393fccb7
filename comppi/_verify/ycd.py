"""y-cruncher's packed digits: a text header, a NUL, then little-endian words of 64 bits.

A set of files shares out the places in blocks of `Blocksize`. `TotalDigits`, unless 0, is the
last place of the set. The writer fills the last word and the last sector with whatever it has.
"""

import re
from collections.abc import Iterator
from itertools import chain

from comppi._textfile import CHUNK
from comppi._verify.notation import NOTATIONS
from comppi._verify.pi import Pi
from comppi._verify.spool import Spool
from comppi._verify.tally import Tally
from comppi._verify.verdict import DigitsVerdict, Refusal

SIGNATURE = b"#Compressed Digit File"
SECTOR = 4096
_DIGITS_A_WORD = {10: 19, 16: 16}


def _field(header: bytes, key: str, form: str = "[0-9]{1,20}") -> str:
    if found := re.search(rf"^{key}:[ \t]*({form})\s*?$", header.decode("latin-1"), re.M):
        return found[1]
    raise Refusal(f"its .ycd header has no {key} that can be read")


def _unpacked(data: bytes, base: int) -> bytes:
    """The digits of whole words. A decimal word of 10^19 or more starts with a colon or worse."""
    import numpy

    words = numpy.frombuffer(data, "<u8")
    if base == 16:
        return words.byteswap().tobytes().hex().encode()
    digits = numpy.empty((19, len(words)), numpy.uint8)
    for index in range(18, 0, -1):
        quotients = words // numpy.uint64(10)
        digits[index], words = words - quotients * numpy.uint64(10), quotients
    digits[0] = words
    return (digits + ord("0")).T.tobytes()


def verdicts(
    name: str, chunks: Iterator[bytes], pi: Pi, spool: Spool, start: int | None, base: int | None
) -> Iterator[DigitsVerdict]:
    """The header's sample of digits gets one only if it is wrong."""
    header, nul, rest = next(chunks).partition(b"\0")
    if not (nul and b"EndHeader" in header):
        raise Refusal("its .ycd header has no end")
    _field(header, "FileVersion", r"1\.[01]\.0")
    notation = NOTATIONS[int(_field(header, "Base", "10|16"))]
    size, block, total = (int(_field(header, x)) for x in ("Blocksize", "BlockID", "TotalDigits"))
    first, end = block * size + 1, min((block + 1) * size, total or (block + 1) * size) + 1
    if end <= first:
        raise Refusal(f"its .ycd header leaves block {block:,} without digits")
    for option, given, own in ("--from", start, first), ("--base", base, notation.base):
        if given not in (None, own):
            raise Refusal(f"its header makes {option} {own:,}, not {given:,}")

    width = _DIGITS_A_WORD[notation.base]
    length = 8 * -((first - end) // width)
    for chunk in chain([rest], chunks):
        spool.write(chunk)
    if spool.size < length:
        raise Refusal(
            f"it is cut short at {notation.noun} {first + spool.size // 8 * width:,}; "
            f"its header promises all up to {end - 1:,}"
        )
    padded = length + -(len(header) + 1 + length) % SECTOR
    if any(spool.read(at, CHUNK).strip(b"\0") for at in range(padded, spool.size, CHUNK)):
        raise Refusal(f"it goes on after {notation.noun} {end - 1:,}, its header's last")

    pi.expected = lambda place: end - place if place >= first else 0
    pi.permit(notation, first, start, first)
    body = Tally(pi, notation)
    for offset in range(0, length, CHUNK):
        place = first + offset // 8 * width
        digits = _unpacked(spool.read(offset, min(CHUNK, length - offset)), notation.base)
        if notation.base == 10 and (stray := re.search(rb"[^0-9]", digits[::width])):
            place += stray.start() * width
            raise Refusal(f"the word at decimal {place:,} is damaged: it has 20 digits")
        body.add(place, digits[: end - place].decode())
    whole, fraction = _field(header, "FirstDigits", r"[0-9a-fA-F]+\.[0-9a-fA-F]*").split(".")
    sample = Tally(pi, notation, whole)
    sample.add(1, fraction.lower())
    if not (verdict := sample.verdict(name, " (FirstDigits)")):
        yield verdict
    yield body.verdict(name)
