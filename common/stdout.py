"""Standard output, which carries results alone."""

import os
from collections.abc import Iterable

from common.errors import writing
from common.report import printable


def write(parts: Iterable[bytes]) -> None:
    """Unbuffered, so that nothing is left to fail at exit."""
    with writing("to standard output"):
        for part in parts:
            view = memoryview(part)
            while view:
                view = view[os.write(1, view) :]


def lines(texts: Iterable[object]) -> None:
    write(os.fsencode(printable(str(text)) + "\n") for text in texts)
