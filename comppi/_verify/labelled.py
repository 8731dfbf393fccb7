"""Know a labelled row by its look alone, in any base, so that none is passed over as text."""

import re
from collections import Counter

from comppi._verify.notation import BINARY, BITS, DECIMAL, HEXADECIMAL, LONG, PUBLISHED, Notation

LABEL_WORD = re.compile(  # may stand beside a row's label
    r"(?i)(?:digit|decimal|place|position|offset|index|row|line|bit)s?|hex\w*|binary|pi|at|to|of|from"
)
DIGEST_NAME = "(?:sha-?[0-9]|md5|checksum|hash)"
_DIGESTS = (32, 40, 64)  # the lengths of MD5, SHA-1 and SHA-256
_TABLE_ROW = re.compile(r"(?i)(?:\b[0-9a-f]{5,}+ ){3}")  # no digest or list of numbers is set so


def base_of_row(line: str, above: str) -> Notation | None:
    """The base of a line that is just many digits in even groups and a label, if they show it. A
    heading `above` that names the base may have the label."""
    words = re.findall(r"[0-9]{1,3}(?:,[0-9]{3})+\b|[^\W_]+(?:\.\w+)*", line)
    numbers = [each for each in words if re.fullmatch("[0-9a-fA-F,]+", each)]
    widths = Counter(map(len, numbers))
    width = max(widths, key=lambda each: each * widths[each], default=0)
    digits = "".join(each for each in numbers if len(each) == width)
    letters, bits = sum(map(str.isalpha, digits)), digits.count("0") + digits.count("1")
    if len(digits) < (PUBLISHED if letters else LONG) or letters in (1, 2):  # slips, perhaps
        return None
    notation = HEXADECIMAL if letters else BINARY if bits > BITS * len(digits) else DECIMAL
    is_plain = all(each in numbers or LABEL_WORD.fullmatch(each) for each in words)
    is_digest = width in _DIGESTS and numbers == words and not re.search(r"[:|(\[]", line)
    has_label = any(len(x) != width and re.fullmatch("[0-9,]{1,14}", x) for x in numbers)
    heading = rf"(?im)^(?!.*{DIGEST_NAME})(?=.*{notation.noun[:3]}).*[0-9].*\s*\Z"
    is_row = (is_plain or (letters and _TABLE_ROW.search(line))) and len(set(digits)) > 1
    is_placed = is_row and ((has_label and not is_digest) or re.search(heading, above))
    return notation if is_placed else None
