"""Take many lines at once, where they go on just as the last row did, past familiar text."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate, compress, count, takewhile
from operator import eq

from comppi._textfile import CHUNK
from comppi._verify.account import Account
from comppi._verify.familiar import Familiar
from comppi._verify.lines import MARGIN, NUMBER, SEPARATORS
from comppi._verify.notation import LONG
from comppi._verify.rows import Row, labels
from comppi._verify.text import REMOTE, SIGHT
from comppi._verify.verdict import Span

LONGEST_ROW = 500  # characters, of a row that is worth a pattern
Between = tuple[int, int, Span | None]  # a text's start in a block, its size, and its lines


def skim(account: Account, row: Row) -> Iterator[Row]:
    """Each block must be pi's, unless the number is already wrong. They grow while they are taken
    whole. A block's last line is left, as the one after it may change its sense."""
    text, tally = account.text, account.tally
    size, width, digit = SIGHT, len(row.cut.digits), tally.notation.digit
    apart = str.maketrans("", "", f"{SEPARATORS}\r\n{row.line.habit}")

    def goes_on(digits: str, is_like: object) -> bool:
        if tally.wrong and is_like:
            return bool(digits)
        return len(digits) >= LONG and digits == tally.ours(row.end, len(digits))

    while size >= SIGHT and not (row.refusal or row.texts) and row.cut.exponent is None:
        block, counts, texts = text.ahead(size), row.counts, list[Between]()
        taken = "" if counts else _whole_lines(block)
        digits = taken.translate(apart).lower()
        if not goes_on(
            digits, tally.wrong and not row.columns and re.fullmatch(f"{digit}+", digits)
        ):
            # Text is booked in order, and may be a heading at which an earlier one falls due.
            is_settled = account.last is row and account.promised[1] < row.end
            familiar = account.familiar if is_settled else None
            taken, bodies, counts, texts = _table(block, row, digit, familiar)
            digits = bodies.translate(apart).lower()
            taken = taken if goes_on(digits, is_like=True) else ""
        size = min(2 * size, CHUNK) if 2 * len(taken) > size else size // 2
        if taken:
            begin = text.offset
            for start, length, lines in texts:
                text.advance(begin + start - text.offset)
                account.advance(length)
                account.note(lines and (text.line + lines[0], text.line + lines[1]))
            text.advance(begin + len(taken) - text.offset)
            row = replace(row, place=row.end, digits=digits, counts=counts, passed=None)
            row.offset, row.number = text.offset, row.number + len(digits) // width
            yield row


def _whole_lines(block: str) -> str:
    """All but the last; or most of one long one."""
    stop = max(map(block.rfind, "\r\n"))
    stop = len(block[:stop].rstrip()) if stop >= 0 else len(block)
    start = max(block.rfind(end, 0, stop) for end in "\r\n") + 1
    return block[: start or max(0, stop - 2 * MARGIN)]


def _margin(text: str) -> str:
    """A pattern for it, with any numbers and any spacing."""
    parts = (map(re.escape, re.split("[ \t]+", part)) for part in NUMBER.split(text))
    return "([0-9][0-9,.']{,15})".join(map("[ \t]*+".join, parts))


def _table(
    block: str, row: Row, digit: str, familiar: Familiar | None
) -> tuple[str, str, list[int], list[Between]]:
    """The first lines but one, while they are the row but for their digits, with counts in step.
    Then their bodies, the last one's counts, and the text between them."""
    cut = row.cut
    if len(cut.body) > LONGEST_ROW or cut.whole or not block:
        return "", "", [], []
    body = re.sub(f"{digit}+", lambda run: f"{digit}{{{len(run[0])}}}", re.escape(cut.body))
    above = rf"(?:[\r\n]*+|((?:[^\r\n]*+[\r\n]){{,{REMOTE if familiar else 0}}}?))"
    line = rf"{above}[ \t]*+{_margin(cut.left)}({body}){_margin(cut.right)}[\r\n]"
    lines, aboves, *columns = zip(*re.findall(f"({line})|(?s:.+)", block), strict=True)
    bodies, size, steps = columns.pop(len(NUMBER.findall(cut.left))), len(lines) - 1, []
    for label, value, cells in zip(labels(cut), row.counts, columns, strict=True):
        kinds = dict(row.columns[label.column]).keys()
        step = len(cut.groups) if kinds == {"group"} else 1
        steps.append(step := len(cut.digits) if kinds & {"first", "last"} else step)
        values = map(int, re.sub("[,.']", "", " ".join(cells)).split())
        size = min(size, len(list(takewhile(bool, map(eq, values, count(value + step, step))))))
    texts: dict[int, Between] = {}
    starts = accumulate(map(len, lines), initial=0)
    for index, start, text in compress(zip(range(size), starts, aboves, strict=False), aboves):
        place = row.end + index * len(cut.digits)
        if not familiar or (form := familiar.form(text, row, place)) not in familiar:
            size = index
            break
        texts[index] = start, len(text), familiar[form]
    size = max(size - 1, 0)
    texts.pop(size, None)
    counts = [value + step * size for value, step in zip(row.counts, steps, strict=True)]
    return "".join(lines[:size]), "".join(bodies[:size]), counts, list(texts.values())
