"""Cotangents: rationals of at least 1, as people write them."""

import hashlib
import re
from enum import StrEnum
from fractions import Fraction
from typing import TypeAlias

from arccot_common.errors import InputError, excerpt

LONGEST = 1000  # digits in a numerator or a denominator
_FORM = re.compile(r"(\d+(?:\.\d+)?)(?:\s*/\s*(\d+))?", re.A)


class PiSeries(StrEnum):
    """A series for pi stands where a cotangent can. Its quotient is that of [1], which is pi/4."""

    CHUDNOVSKY = "chudnovsky"
    RAMANUJAN = "ramanujan"

    @classmethod
    def named(cls, text: str) -> "PiSeries | None":
        return cls.__members__.get(text.strip().upper())

    @property
    def other(self) -> "PiSeries":
        return next(each for each in PiSeries if each is not self)


Cotangent: TypeAlias = Fraction | PiSeries


def order(cotangent: Cotangent) -> tuple[bool, Cotangent]:
    """A key for sorting, with the series last."""
    return isinstance(cotangent, PiSeries), cotangent


def parse_any(text: str) -> Cotangent:
    return PiSeries.named(text) or parse(text)


def parse(text: str) -> Fraction:
    """Read 239, [239], 2513489/2 or 5.5, exactly."""
    bare = text.strip()
    if bare[:1] + bare[-1:] == "[]":
        bare = bare[1:-1].strip()
    if PiSeries.named(text):
        raise InputError(f"{bare} is a series for pi, and here a cotangent is needed")
    match = _FORM.fullmatch(bare)
    if not match:
        raise InputError(f"a cotangent looks like 239, 2513489/2 or 5.5, not {excerpt(text)}")
    numerator, denominator = match.groups("1")
    if max(len(numerator.replace(".", "")), len(denominator)) > LONGEST:
        raise InputError(f"the cotangent {excerpt(text)} has a part of over {LONGEST:,} digits")
    if not int(denominator):
        raise InputError(f"the cotangent {excerpt(text)} divides by zero")
    cotangent = Fraction(numerator) / int(denominator)
    if cotangent < 1:
        hint = f"; for arctan({cotangent}) give {1 / cotangent}" if cotangent else ""
        raise InputError(f"a cotangent must be at least 1, not {excerpt(text)}{hint}")
    return cotangent


def label(cotangent: Cotangent) -> str:
    """The cotangent in brackets, with the middle of a very long one left out."""
    text = str(cotangent)
    if isinstance(cotangent, PiSeries):
        return text
    return f"[{text}]" if len(text) <= 40 else f"[{text[:16]}...{text[-16:]}]"


def slug(cotangent: Cotangent) -> str:
    """The cotangent as part of a file name."""
    text = str(cotangent).replace("/", "_")
    digest = hashlib.sha256(text.encode()).hexdigest()
    return text if len(text) <= 60 else f"{text[:20]}~{digest[:20]}"
