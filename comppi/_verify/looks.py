"""What a line looks like. Where pi does not claim it, this tells text from a row that is wrong.

One rule governs all here: nothing may be text that one slip could have made of a row.
"""

import re

from comppi._verify.labelled import DIGEST_NAME
from comppi._verify.lines import APART, COMMENT, MARGIN, SEPARATORS, WORD, Cut, Line, shape_of
from comppi._verify.notation import HEXADECIMAL, LONG, TELLING, Notation, opens, resembles
from comppi._verify.rows import Row
from comppi._verify.text import REMOTE

_CALLED_PI = re.compile(r"(?i)(?:\bpi|\u03c0)\W*[=:\u2248]\W*\Z|\A\W*pi\W*\Z")  # pi = or Pi:
_NAME = re.compile(r"[^\W\d](?:[^\w+.]*[=:(\[{][^\w.]*|[\w/-])\Z")  # e = 27 or id/27, not: then 27
_COUNT_IN_WORDS = re.compile(r"\W+[0-9,]+ [^\W\d]")  # 37510, 50 decimals
_FILE_NAME = re.compile(r"\s*[g-z]\w*[./][a-z*]", re.I)  # z3.h has no word, but two slips
_DIGEST = re.compile("(?:[a-f][0-9]*){3}")  # what follows the 4 of 4bdd2b86
TIME = re.compile(  # or the like: 0.0123, 12:00:01, 2024-03-14 12:00, 7: 95 or 1.F.
    r"[^\w\r\n]*+[0-9]{1,4}(?:[.:/-] ?[0-9]{1,6}|\.[A-Z]\.| [0-9]{2}:[0-9]{2}){1,6}[^\w\r\n]*+"
)


def is_meant_for_pi(cut: Cut) -> bool:
    """Whether a number says so, however wrong it is: `pi = 2.5`, `x = 3.149` or a bare `3.2`."""
    is_bare = not (cut.left + cut.right).strip(SEPARATORS + ".")
    has_three = cut.whole == "3" and (is_bare or cut.digits.startswith("3.14"))
    return has_three or bool(cut.whole and _CALLED_PI.search(cut.left))


def is_provisional(row: Row, is_text: bool) -> bool:
    """Whether it needs the next row to bear it out. Its label may be a group, as the 1 of "1 4 1"
    is; its place may fit by chance; or it may be a part of some text, as in "on 2024-03-14"."""
    cut = row.cut
    if cut.is_doubtful and not (row.has_columns or _COUNT_IN_WORDS.match(cut.right)):
        return True
    if row.is_past_gap:
        return row.gain < TELLING and not (row.is_right and row.has_columns)
    if not row.is_first:
        return is_text and row.gain < TELLING and row.place != 1
    is_claimed = row.gain >= 3 or _CALLED_PI.search(cut.left) or is_meant_for_pi(cut)  # is 3.14
    return bool(row.line.words) and not (is_claimed or row.line.is_long)


def _bears_out(row: Row, last: Row) -> bool:
    """A provisional row: by having its margins or its words, or by coming just where a large count
    at its end says. After a weak start among words or past a gap, it must also be pi's."""
    cut = last.cut
    if row.refusal or not (
        row.is_right or last.is_first or (cut.is_doubtful and not last.is_past_gap)
    ):
        return False
    if not cut.is_doubtful:
        return row.cut.shape == cut.shape or (
            row.line.words == last.line.words != [] and not last.texts
        )
    has_count = cut.shape == ("", "#") and len(cut.right.strip()) != cut.groups[0]  # 37510 500
    is_in_step = has_count and min(last.counts, default=0) >= 100 and row.gain >= TELLING
    return row.cut.shape == cut.shape or (is_in_step and not last.is_past_gap)


def is_possible(row: Row, last: Row | None, is_text: bool) -> bool:
    """Whether to follow it up at all. The others could be right only by coincidence."""
    if row.cut.is_doubtful and not row.has_columns:
        is_round = min(row.counts, default=1) % 10 == 0  # as a count that only some rows have is
        if row.strays or row.texts or not (is_round or row.is_past_gap or row.number <= 1):
            return False
    if row.is_past_gap and (row.refusal or (row.texts and row.counts)):
        return False
    if row.refusal and last and is_text and row.gain < TELLING:
        return False
    if not last:
        return True
    is_bare_one = last.number == 1 and not last.cut.left.strip() and last.cut.groups[0] == 1
    if is_bare_one and row.counts and row.cut.left.strip(" ,\t") == "2":
        return False  # the 1 above was a label too
    return not last.is_provisional or _bears_out(row, last)


def may_be_row(line: Line, cut: Cut) -> bool:
    """For digits that are nothing like pi's, in a line that may be text: it must be bare or long,
    or have a point, or have its words again in the next, as `s += "000";` may."""
    is_like_row = cut.whole or line.is_long or all(word in line.next for word in line.words)
    return bool(is_like_row) and not _is_named_digest(line)


def _is_named_digest(line: Line) -> bool:
    """In base 16, only its name tells it from a row, as in `SHA256(1 - 100): 0f1e...`."""
    end = line.widest.start + len("sha256")  # which may seem to start the digits
    before = (line.above + line.text[:end].rstrip())[-MARGIN:]
    return bool(re.search(rf"(?i){DIGEST_NAME}[^\r\n]*\Z", before))


def changes_base(line: Line, last: Row | None, notation: Notation) -> bool:
    """A row with no letter must be set off from the rows above, and long: one row of 30
    hexadecimal places in a million has none."""
    if not line.base or line.base is notation:
        return False
    is_set_off = not last or bool(last.since(line))
    return line.base is HEXADECIMAL or (is_set_off and len(line.widest.digits) >= 30)


def is_page_number(line: Line, last: Row) -> bool:
    """Or a last row that is out of its place."""
    digits = line.text.strip()
    return digits.isdigit() and 2 * len(digits) < min(LONG // 2, len(last.cut.digits))


def starts_again(line: Line, last: Row) -> bool:
    """A first row that is merely repeated is wrong, so something must set the new start off."""
    if last.counts and is_framed(line, last) and not last.since(line).strip():
        return False
    for cut in (cut for cut in line.cuts if cut.body[0] in "0123" and not cut.is_doubtful):
        is_parted = last.since(line) or cut.shape[0] != last.cut.shape[0]
        if (cut.whole or is_parted) and opens(f"{cut.body[: 2 * MARGIN]}{cut.right}\n{line.below}"):
            return True
    return line.is_long and is_meant_for_pi(line.widest)


def could_follow(above: Line | None, line: Line, cut: Cut) -> bool:
    """Whether the text just above could be a row that this goes on from, as 26535 does from 14159.
    A reading may not then take the one and leave the other."""
    if not above:
        return False
    upper = above.widest
    if upper.whole == upper.digits and upper.right.strip(SEPARATORS) == ".":  # 3. or Pi = 4.
        return (
            not cut.whole and len(upper.digits) < 3 and (not above.words or is_meant_for_pi(upper))
        )
    sizes = len(upper.digits), len(line.widest.digits)
    is_as_wide = 2 * min(sizes) >= max(sizes) or upper.groups[0] == line.widest.groups[0]
    has_point = cut.whole or re.match(r"\w+\.\w", upper.body)
    return is_as_wide and above.words == line.words and not (has_point or _is_time(above))


def is_framed(line: Line, last: Row) -> bool:
    """Whether it has that row's margins, as `s += "000";` has those of `s += "141";`."""
    shape = last.cut.shape
    return any(shape) and any(cut.shape == shape and not cut.whole for cut in line.cuts)


def _is_in_line(line: Line, last: Row) -> bool:
    """Whether it is set as that row is, whatever text stands between them or after their digits.
    Where text has parted the rows before, a shorter one may be the last."""
    if bool(line.words) != bool(last.line.words):
        return False
    if last.passed and not last.is_first and line.widest.shape == last.cut.shape:
        return line.widest.digits.isalnum()
    form = last.cut.shape[0], last.cut.groups[bool(last.cut.whole) :]
    return any((cut.shape[0], cut.groups) == form and cut.digits.isalnum() for cut in line.cuts)


def _is_time(line: Line) -> bool:
    return bool(TIME.fullmatch(line.text.rstrip())) and not line.habit


def _bare(line: Line) -> str:
    """Its start, without separators or a closing comment: "5.209" for "5.2 09 # a guess"."""
    text = line.text[:MARGIN] if line.words else COMMENT.split(line.text[:MARGIN])[0]
    return text.translate(APART).strip()


def _is_spoilt(line: Line, ours: str, least: int) -> bool:
    """Whether its marks stand where we have digits, and the rest agree: 5.209 is 58209, spoilt."""
    pairs = [(a, b) for a, b in zip(_bare(line), ours, strict=False) if a.isalnum()]
    return len(pairs) >= least and resembles(*map("".join, zip(*pairs, strict=True)))


def is_text(line: Line, last: Row | None, ours: str, is_aside: bool) -> bool:
    """`ours` are pi's next digits, and `is_aside` says that another long number may go on here."""
    cut, between = line.widest, last.since(line) if last else ""
    if line.base:
        return False
    if line.is_long:
        is_near = last and len(between) < REMOTE
        is_named = _NAME.search(cut.left) and WORD.search(cut.left) if is_near else line.words
        is_digest = _DIGEST.match(cut.right) or _is_named_digest(line)
        is_other = is_aside or is_named or is_digest or "." in cut.digits
        if not is_other or is_meant_for_pi(cut) or cut.digits[LONG // 4 : LONG] in ours:
            return False
    if not last or (is_aside and line.above.rstrip().endswith("\\")):  # e = 2.718\ goes on here
        return True
    if _is_in_line(line, last) and not (is_aside or line.is_long):
        return False
    if len(between) >= REMOTE and 2 * len(cut.digits) < len(last.cut.digits):
        return True
    margins = "".join(last.cut.shape)
    if last.counts and len(last.digits) > 1 and shape_of(line.text) == margins != "#":
        return True  # labels whose row is lost
    if is_framed(line, last) or _is_spoilt(line, ours, 4 if WORD.search(between) else 2):
        return False
    if line.words:
        return bool(last.cut.whole) or line.words != last.line.words
    is_code = (WORD.search(between) and not _bare(line).isalnum()) or _FILE_NAME.match(line.text)
    is_other = is_aside or line.is_long or is_code or _is_named_digest(line)
    return bool(is_other or len(between) >= REMOTE or _is_time(line))
