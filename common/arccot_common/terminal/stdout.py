"""Standard output, which carries results alone."""

import errno
import os
import stat
import sys
from collections.abc import Iterable
from contextlib import suppress

from arccot_common.errors import writing
from arccot_common.files.output import write_all
from arccot_common.terminal.messages import printable


def _encoded(text: str) -> bytes:
    """In the terminal's encoding, with escapes for what that lacks; the catalogue's one accent
    is simply dropped."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    try:
        return text.encode(encoding)
    except UnicodeEncodeError:
        return text.replace("St\u00f8rmer", "Stormer").encode(encoding, "backslashreplace")


def lines(texts: Iterable[object]) -> None:
    """The command goes on if their reader has left, as its exit code may yet be a failure."""
    with suppress(BrokenPipeError), writing("to standard output"):
        write_all(1, (_encoded(printable(str(text)) + "\n") for text in texts))


def paths(names: Iterable[object]) -> None:
    """Lines for a script to use, with file names in the file system's own bytes. The files are
    the result, so a terminal that has hung up is no failure."""
    with writing("to standard output"):
        try:
            write_all(1, (os.fsencode(printable(str(name)) + "\n") for name in names))
        except OSError as error:
            if error.errno != errno.EIO or not stat.S_ISCHR(os.fstat(1).st_mode):
                raise
