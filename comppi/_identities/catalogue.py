"""Named identities and pairs, with their credits. They are data, so a run needs no parser."""

from fractions import Fraction
from typing import NamedTuple, TypeAlias

from arccot.internal import PiSeries

# The coefficient of [1] on the left, and the coefficients on the right by cotangent.
Formula: TypeAlias = tuple[int, dict[int | Fraction, int]]


class Entry(NamedTuple):
    credit: str
    formulae: list[Formula]


_TAKANO: Formula = (1, {49: 12, 57: 32, 239: -5, 110443: 12})
_STORMER: Formula = (1, {57: 44, 239: 7, 682: -12, 12943: 24})
_HALVES = Fraction(2513489, 2), Fraction(18280007883, 2)

DEFAULT = "wetherfield"
CATALOGUE = {
    DEFAULT: Entry(
        "M. R. Wetherfield, 2004; the default pair",
        [
            (1, {107: 83, 1710: 17, 103697: -22, _HALVES[0]: -12, _HALVES[1]: -22}),
            (7, {15: 83, 1710: -47, 103697: 12, _HALVES[0]: -1, _HALVES[1]: 12}),
        ],
    ),
    "kanada": Entry("takano and stormer, the pair of Kanada's 2002 record", [_TAKANO, _STORMER]),
    "machin": Entry("John Machin, 1706", [(1, {5: 4, 239: -1})]),
    "gauss": Entry("C. F. Gauss, published 1863", [(1, {18: 12, 57: 8, 239: -5})]),
    "takano": Entry("Kikuo Takano, published 1983", [_TAKANO]),
    "stormer": Entry("Carl St\u00f8rmer, 1896", [_STORMER]),
    "stormer-3": Entry("Carl St\u00f8rmer", [(1, {8: 6, 57: 2, 239: 1})]),
    "loney": Entry("S. L. Loney; also credited to St\u00f8rmer", [(1, {4: 3, 20: 1, 1985: 1})]),
    "hutton": Entry("Charles Hutton", [(1, {3: 2, 7: 1})]),
    "hermann": Entry("Jakob Hermann", [(1, {2: 2, 7: -1})]),
    "euler": Entry("Leonhard Euler", [(1, {2: 1, 3: 1})]),
}

# Each series with its credit, and as it was published.
THEOREMS = {
    PiSeries.CHUDNOVSKY: (
        "David and Gregory Chudnovsky, 1988",
        "426880 sqrt(10005) / pi = sum (13591409 + 545140134k) (6k)! / ((3k)! k!^3 (-640320)^(3k))",
    ),
    PiSeries.RAMANUJAN: (
        "Srinivasa Ramanujan, 1914",
        "9801 / (sqrt(8) pi) = sum (1103 + 26390k) (4k)! / (k!^4 396^(4k))",
    ),
}
NAMES = [*CATALOGUE, *map(str, THEOREMS)]
