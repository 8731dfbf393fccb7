"""Take many lines at once, where they go on just as the last row did, past any plain text."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate, compress, count, takewhile
from operator import add, eq

from comppi._textfile import CHUNK
from comppi._verify.account import Account, promise
from comppi._verify.lines import MARGIN, NUMBER, SEPARATORS, WORD_IN_HEXADECIMAL, span_of, value_of
from comppi._verify.looks import TIME
from comppi._verify.notation import LONG, LOOKALIKE, PUBLISHED
from comppi._verify.rows import Row, labels
from comppi._verify.text import CONTROL, SIGHT
from comppi._verify.verdict import Span

LONGEST_ROW = 500  # characters, of a row that is worth a pattern
_WORD = f"(?i:{WORD_IN_HEXADECIMAL.pattern})"  # and so in any base
_COUNT = rf"[^\w\r\n{CONTROL}]*+([0-9][0-9,]{{,15}})[^\w\r\n{CONTROL}]*+[\r\n]"  # as [50] is
_ROW_OR_DAMAGE = re.compile(  # many digits, unless they are the fraction of a time
    rf"(?i)(?<![0-9.])(?:[0-9a-f][{re.escape(SEPARATORS)}]{{,2}}){{{PUBLISHED}}}|[{CONTROL}]"
)


def skim(account: Account, row: Row) -> Iterator[tuple[Row, list[Span]]]:
    """Blocks, each with the text in it. They must be pi's, unless the number is already wrong, and
    they grow while they are taken whole. A last line is left, as the next may change its sense."""
    text, tally, size, digit = account.text, account.tally, SIGHT, account.tally.notation.digit
    while size >= SIGHT and not (row.refusal or row.texts) and row.cut.exponent is None:
        block, counts, passed = text.ahead(size), row.counts, list[Span]()
        digits = _digits(taken := "" if counts else _whole_lines(block), row)
        is_bare = tally.wrong and not row.columns and re.fullmatch(f"{digit}+", digits)
        if not (is_bare or (len(digits) >= LONG and digits == tally.ours(row.end, len(digits)))):
            taken, digits, counts, passed = _table(account, block, row)
        taken = taken if account.last or len(digits) >= LONG else ""  # a few may agree by chance
        size = min(2 * size, CHUNK) if 2 * len(taken) > size else size // 2
        if taken:
            text.advance(len(taken))
            row = replace(row, place=row.end, digits=digits, counts=counts, passed=None)
            row.offset, row.number = text.offset, row.number + len(digits) // len(row.cut.digits)
            yield row, passed


def _digits(text: str, row: Row) -> str:
    return text.translate(str.maketrans("", "", f"{SEPARATORS}\r\n{row.line.habit}")).lower()


def _whole_lines(block: str) -> str:
    """All but the last; or most of one long one."""
    stop = max(map(block.rfind, "\r\n"))
    stop = len(block[:stop].rstrip()) if stop >= 0 else len(block)
    start = max(block.rfind(end, 0, stop) for end in "\r\n") + 1
    return block[: start or max(0, stop - 2 * MARGIN)]


def _pattern(row: Row, digit: str) -> str:
    """For a row like it, with any labels, spacing and words, below any count and any plain text.
    Such text has no digits. Among rows without words it may also be a time, or have a word that is
    not in a comment after its digits."""
    prose = rf"(?:{_WORD}|[^{digit[1:-1]}{CONTROL}\r\n])*+"

    def spelt(part: str) -> str:
        spaced = "[ \t]*+".join(map(re.escape, re.split("[ \t]+", part)))
        return prose if re.search(_WORD, part) else spaced

    margins = (map(spelt, NUMBER.split(each)) for each in (row.cut.left, row.cut.right))
    left, right = map("([0-9][0-9,.']{,15})".join, margins)
    body = re.sub(f"{digit}+", lambda run: f"{digit}{{{len(run[0])}}}", re.escape(row.cut.body))
    worded = rf"[#/% ]*+[^#/%\r\n]*?{_WORD}[^\r\n]*+"
    text = prose if row.line.words else f"{prose}|{worded}|{TIME.pattern}"
    above = rf"[\r\n]*+(?:{_COUNT})??((?>(?:{text})[\r\n])*?)"
    return rf"({above}[ \t]*+{left}({body}){right}[\r\n])|(?s:.+)"


def _is_plain(text: str, number: str, row: Row, place: int, line: int) -> bool:
    """Whether all is in order above a row at that place. A `number` counts the places, or a blank
    `line`. A heading names just that row, and the last did too: else its range must be checked."""
    due = place - 1, place - bool(row.counts), row.line.is_numbered and line
    if number and value_of(number) not in due:
        return False
    end, own = promise(text)[1], place + len(row.cut.digits) - 1
    if end and not (end == own and 0 < promise(row.line.above)[1] < row.end):
        return False
    return not (_ROW_OR_DAMAGE.search(text) or LOOKALIKE.search(text))


def _table(account: Account, block: str, row: Row) -> tuple[str, str, list[int], list[Span]]:
    """The first rows but one, while they are like this one, with their labels in step. Then their
    digits, the last one's counts, and the lines of text between them."""
    cut, tally, width = row.cut, account.tally, len(row.cut.digits)
    if len(cut.body) > LONGEST_ROW or cut.whole or row.is_ragged or not block:
        return "", "", [], []
    pattern = account.pace.compiled(_pattern(row, tally.notation.digit))
    parts, numbers, texts, *columns = zip(*pattern.findall(block), strict=True)
    bodies, size = columns.pop(len(NUMBER.findall(cut.left))), len(parts) - 1
    lines = [*accumulate((part.count("\n") for part in parts), initial=account.text.line)]
    for label, value, cells in zip(labels(cut), row.counts, columns, strict=True):
        kinds = dict(row.columns[label.column]).keys()
        step = width if kinds & {"first", "last"} else len(cut.groups) if kinds == {"group"} else 1
        by_line = (value + line - lines[0] for line in lines[1:])
        due = by_line if kinds == {"line"} else count(value + step, step)
        values = map(int, re.sub("[,.']", "", " ".join(cells)).split())
        size = min(size, len(list(takewhile(bool, map(eq, values, due)))))
    digits, spans = _digits("".join(bodies[:size]), row), dict[int, Span | None]()
    size = size if tally.wrong else tally.agreeing(row.end, digits) // width
    for at in compress(range(size), map(add, numbers, texts)):
        if not _is_plain(texts[at], numbers[at], row, row.end + at * width, lines[at]):
            size = at
            break
        first = lines[at] + parts[at].count("\n", 0, parts[at].find(texts[at]))
        spans[at] = span_of(texts[at], first)
    account.pace.spend(8 + len(parts) / 15 + len(spans) / 4)
    size = max(size - 1, 0)
    counts = [value_of(cells[size - 1]) for cells in columns if size]
    passed = [span for at, span in spans.items() if span and at < size]
    return "".join(parts[:size]), digits[: size * width], counts, passed
