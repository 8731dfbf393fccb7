"""The bases that digits are written in, and how a text gives its own away."""

import math
import re
from collections.abc import Callable
from typing import NamedTuple

LONG = 20  # digits in a string that no date, count or telephone number has
PUBLISHED = 14  # hexadecimal places, as the tables of far ones have
TELLING = 5  # decimals that all but never agree with pi's by chance
LETTERS = 0.125  # the share that marks hexadecimal: it is 3 in 8, but for labels
BITS = 0.7  # the share of 0 and 1 that marks binary: decimals have 2 in 10


class Notation(NamedTuple):
    base: int
    noun: str
    whole: str  # pi's integer part, whose last digit is place 0
    opening: str  # its first places. They serve to find where pi starts, never to judge it.
    telling: int  # so many do not agree with ours by chance
    short: str  # a pattern for a short value of pi
    digit: str = "[0-9]"


_BITS = int(math.pi % 1 * 2**48)  # all of which are right
DECIMAL = Notation(10, "decimal", "3", str(_BITS * 10**14 >> 48), 10, r"3\.\s*14|3?1415")
_SHORT_HEX = r"3\.\s*243|3?2\W*4\W*3\W*(?i:f(?![a-f]*[g-z]))"  # but not "243 files"
HEXADECIMAL = Notation(16, "hexadecimal place", "3", f"{_BITS:012x}", 8, _SHORT_HEX, "[0-9a-fA-F]")
BINARY = Notation(2, "binary place", "11", f"{_BITS:048b}", 30, r"11\.\s*001|0010010000")
NOTATIONS = {each.base: each for each in (HEXADECIMAL, BINARY, DECIMAL)}

_grouped = r"[ _,'~;\\]{0,2}".join  # a pattern for these digits, in groups of any width

# A run of digits that opens as pi does, or would but for a slip in its first few, or is called pi.
# Its places are in the group that names their base. The comma of 3,145 may part the thousands,
# and zeros may pad it, but 12:00:03.145 is a time.
LOOKALIKE = re.compile(
    rf"""(?<![0-9]) (?<![0-9]\.) (?=[0-9a-fp\u03c0]) (?: (?<![0-9]:) 0++ (?=3[.,]) )? (?:
        (?: 3\.(?=14) | 3,(?=14[0-9]{{2}}) | [0-9][.,]? (?=[0-9]{{5}}265358)
          | (?<![a-f]) (?: (?:0\.)?3(?=14159) | (?:3\.?)? (?=141592|{_grouped("14159265")}) )
          | \b(?:pi|\u03c0) \ ?[=:\u2248]\ * 3\.(?!243f) )       (?P<base10> [0-9]+ )
      | (?: 3\.(?=243f) | (?<![a-f]) (?: 3(?=243f) | (?:3\.?)? (?={_grouped("243f6a8")}) )
          | [0-9a-f]\.? (?=[0-9a-f]{{4}}6a8885) )                (?P<base16> [0-9a-f]+ )
      | 11 (?: \.(?={_grouped("00100100")}) | (?=0010010000111111) )  (?P<base2> [01]+ ) )""",
    re.X | re.I,
)


def resembles(theirs: str, ours: str) -> bool:
    """Whether they are the same but for a slip: five in six agree, and one in ten by chance."""
    return 6 * sum(map(str.__eq__, theirs, ours)) >= 5 * min(len(theirs), len(ours)) > 0


def opens(text: str) -> Notation | None:
    """The base in which a text starts as pi does, if it goes on for long."""
    text = re.sub(r"\A(?:(3|11) ?|0)\.|\A0(?=3)", r"\1", text[: 10 * LONG])  # 3.1, 0.31 or 031
    digits = re.sub(r"[^\w.]|_", "", text).lower()
    for each in NOTATIONS.values() if re.match(f"[0-9a-f]{{{LONG}}}", digits) else ():
        if resembles(digits, each.opening) or resembles(digits, each.whole + each.opening):
            return each
    return None


def notation_of(text: str, further: str, spend: Callable[[float], None]) -> Notation:
    """By the first long number that starts as pi does, in the text or `further` on; else by a short
    one; else by the digits that the text uses, apart from a digest."""
    for found in re.finditer(r"(?<![\w.])[0-3]", text):
        spend(1)
        if notation := opens(text[found.start() : found.start() + 10 * LONG]):
            return notation
    if present := [each for each in NOTATIONS.values() if each.opening in further]:
        return min(present, key=lambda each: further.index(each.opening))
    for notation in NOTATIONS.values():
        if re.search(rf"(?<![\w.])(?:{notation.short})", text):
            return notation
    if re.fullmatch(r"\s*(?=\w{4})[0-9]*[a-f][0-9a-f]*\s*", text):  # as `extract` prints it
        return HEXADECIMAL
    text = re.sub(r"(?i)(?:sha|md5|sum|hash).{,80}", "", text[: 100 * LONG])
    digits = "".join(re.findall(r"\b[0-9a-fA-F]++\b", text))
    if len(digits) >= LONG and sum(map(str.isalpha, digits)) > LETTERS * len(digits):
        return HEXADECIMAL
    ones, zeros = digits.count("1"), digits.count("0")
    is_mixed = min(ones, zeros) > LONG // 4 or re.fullmatch(r"\s*[01]{10,}\s*", text)
    return BINARY if is_mixed and ones + zeros > BITS * len(digits) else DECIMAL
