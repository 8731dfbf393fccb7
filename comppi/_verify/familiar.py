"""Know again the text that stood between two rows, so that the rows may be skimmed past it."""

import re

from comppi._verify.lines import NUMBER, WORD_IN_HEXADECIMAL, value_of
from comppi._verify.notation import Notation
from comppi._verify.rows import Row
from comppi._verify.text import CONTROL, REMOTE
from comppi._verify.verdict import Span


class Familiar(dict[object, Span | None]):
    """For each form of text, its lines that are no counts, numbered from the row below it."""

    def __init__(self, notation: Notation) -> None:
        no_digit = rf"(?i:{WORD_IN_HEXADECIMAL.pattern})|[^{notation.digit[1:-1]}{CONTROL}\r\n]"
        self._prose = re.compile(rf"(?<![^\r\n])(?=[^\r\n]*?[^\W_])(?:{no_digit})++(?=[\r\n])")

    def form(self, text: str, row: Row, place: int) -> object:
        """Of text above a row like this one at that place. All lines without digits are alike.
        Of a number only the width matters, unless it may count the places, as `[50]` does."""
        width = len(row.cut.digits)

        def blanked(number: re.Match[str]) -> str:
            ahead = value_of(number[0]) - place
            return "0" * len(number[0]) + (f"{ahead:+}" if ahead in (-1, 0, width - 1) else "")

        return row.cut.shape, width, NUMBER.sub(blanked, self._prose.sub("text", text))

    def learn(self, last: Row, row: Row) -> None:
        text, line = last.since(row.line), row.line.number
        if text.strip() and len(text) < REMOTE and row.place == last.end:
            lines = row.passed and (row.passed[0] - line, row.passed[1] - line)
            self[self.form(text, last, row.place)] = lines
