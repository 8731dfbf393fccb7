"""What the reader refuses, so that its time stays in proportion to its input."""

import math
from contextvars import ContextVar
from dataclasses import dataclass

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
TOO_SLOW = "the file takes too much work for its length, so the rest is not checked"

# Work is counted, and never timed, so that every machine refuses the same files. A step is about
# 0.7 microseconds. Published lists of formulae take up to 9 for each character.
ALLOWANCE = 1_500_000  # steps for any text,
RATE = 10  # and for each of its characters
WORK_LEFT = ContextVar("work left", default=math.inf)


@dataclass
class ReadError(Exception):
    """Why a part of a line cannot be read. The reader adds the name of its file."""

    line: int
    message: str
    text: str = ""  # the part, if the message does not quote it

    def about(self, text: str, line: int = 0) -> "ReadError":
        """With this text and line, unless it has its own."""
        return ReadError(self.line or line, self.message, self.text or text)


class TooSlowError(Exception):
    """Unlike a ReadError, it ends the reading wherever it is raised."""


def spend(steps: float) -> None:
    """Each stage of the reader calls this, with figures that were fitted to its profile."""
    WORK_LEFT.set(left := WORK_LEFT.get() - steps)
    if left < 0:
        raise TooSlowError
