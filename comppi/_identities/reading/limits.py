"""What the reader refuses, so that its time stays in proportion to its input."""

from arccot.internal import LONGEST

LONGEST_LINE = 4_000_000
MOST_LINES = 200_000
MOST_TERMS = 1000
MOST_TOKENS = 30 * MOST_TERMS
MOST_UNREAD = 5000
DEEPEST = 40
TOO_LARGE = 10**LONGEST

TOO_MANY_TERMS = f"an identity may have at most {MOST_TERMS:,} terms"
TOO_MANY_UNREAD = f"over {MOST_UNREAD:,} parts cannot be read, so the rest is not checked"
TOO_MANY_DIGITS = f"a number may have at most {LONGEST:,} digits"


class ReadError(Exception):
    """Why a part of a line cannot be read. The reader adds the name of its file."""

    def __init__(self, line: int, message: str, text: str = "") -> None:
        self.line, self.message = line, message
        self.text = text  # the part, if the message does not quote it

    def on(self, line: int) -> "ReadError":
        return ReadError(line, self.message, self.text)

    def about(self, text: str) -> "ReadError":
        return ReadError(self.line, self.message, self.text or text)
