"""Counts of digits, bits, bytes and seconds, as people write and read them."""

import math
import re
from fractions import Fraction
from functools import lru_cache

from arccot_common.errors import InputError, excerpt

MOST_DIGITS = 10**10
LOG2_10_ABOVE = Fraction(3_321_928_094_887_363, 10**15)  # too large by less than 10^-15

_DIGITS = re.compile(
    r"""(?:(?P<number> \d{1,3}(?:,\d{3})+ | \d+(?:_\d+)*(?:\.\d+)?)
           (?:e\+?(?P<zeros>\d{1,2}) | (?P<suffix>[kmg]))?
         | (?:(?P<times>\d+(?:\.\d+)?)[*x])? (?P<base>\d+) (?:\^|\*\*) (?P<exponent>\d{1,2}))""",
    re.I | re.A | re.X,
)
_POINT_FOR_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}", re.A)


def _read_count(text: str, name: str) -> Fraction:
    match = _DIGITS.fullmatch(text.strip()) if len(text) < 100 else None
    if not match:
        raise InputError(f"{name} must be a count such as 1000, 1e6 or 2.5M, not {excerpt(text)}")
    if _POINT_FOR_THOUSANDS.fullmatch(match[0]):
        small, large = match[0].rstrip("0").rstrip("."), match[0].replace(".", "")
        raise InputError(
            f"{name} {excerpt(text)} could mean {small} or {large}; leave out the point"
        )
    if match["base"]:
        return Fraction(match["times"] or 1) * Fraction(match["base"]) ** int(match["exponent"])
    suffix = (match["suffix"] or "").lower()
    zeros = 3 * ("kmg".index(suffix) + 1) if suffix else int(match["zeros"] or 0)
    return Fraction(re.sub("[,_]", "", match["number"])) * Fraction(10) ** zeros


def parse_count(text: str, name: str) -> int:
    """Read a count, such as 1000, 1,000,000, 1e6, 10^6 or 2.5M."""
    if (count := _read_count(text, name)).denominator != 1 or count < 1:
        raise InputError(f"{name} must be a whole number from 1 up, not {excerpt(text)}")
    return int(count)


def parse_digits(text: str, name: str = "DIGITS") -> int:
    """The same, for places that must all be computed."""
    if (count := _read_count(text, name)).denominator != 1 or not 1 <= count <= MOST_DIGITS:
        raise InputError(f"{name} must be a whole number from 1 to 10^10, not {excerpt(text)}")
    return int(count)


@lru_cache  # converting a text asks for the same few, many thousand times
def bits_for(digits: int) -> int:
    """A number of bits with 2^bits >= 10^digits, at most one more than the least."""
    return -(-digits * LOG2_10_ABOVE.numerator // LOG2_10_ABOVE.denominator)


def digits_in(bits: int) -> int:
    """A number of digits with 10^digits <= 2^bits, at most one fewer than the most."""
    return bits // LOG2_10_ABOVE


def show_bytes(count: float) -> str:
    for unit in ("bytes", "kB", "MB", "GB"):
        if count < 999.5:
            return f"{count:.3g} {unit}"
        count /= 1000
    return f"{count:,.1f} TB"


def show_seconds(seconds: float, *, rough: bool = False) -> str:
    for unit, size in (("days", 86400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * size:
            return f"{seconds / size:,.1f} {unit}"
    return f"{max(seconds, 1):.0f} s" if rough or seconds >= 10 else f"{seconds:.2f} s"


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


_SIZE = re.compile(r"(\d{1,15}(?:\.\d{1,2})?) ?(?:([kmgt])(i?b)?|b)?", re.I | re.A)


def parse_size(text: str, name: str = "--memory") -> int:
    """Read bytes. K, M, G and T are powers of 1024, as are KiB and so on; MB and so on, of 1000."""
    if not (match := _SIZE.fullmatch(text.strip())) or not (number := Fraction(match[1])):
        raise InputError(f"{name} must be a size such as 300M or 8G, not {excerpt(text)}")
    power = "kmgt".index(match[2].lower()) + 1 if match[2] else 0
    unit: int = (1000 if (match[3] or "").lower() == "b" else 1024) ** power
    return math.ceil(number * unit)


def show_size(count: float) -> str:
    """As --memory takes it, rounded up."""
    return f"{math.ceil(count / 2**20)}M" if count >= 2**20 else f"{math.ceil(count)}"
