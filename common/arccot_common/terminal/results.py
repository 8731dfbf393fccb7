"""Results on their way to a Python caller or to stdout. As for a file, text is made twice."""

import hashlib
from collections.abc import Callable
from typing import TypeVar

from arccot_common.arithmetic.checked import require
from arccot_common.engine.faults import Faults
from arccot_common.errors import FaultError
from arccot_common.files.output import Contents, Output, measure
from arccot_common.terminal.messages import Messages

T = TypeVar("T")


def printed(contents: Contents) -> None:
    """For contents that can be held whole, and so compared before they are printed too."""

    def twice() -> list[list[bytes]]:
        makings = [list(contents()) for _ in range(2)]
        require(makings[0] == makings[1], "the text")
        return makings

    Output(None).write(Faults(Messages()).insist("making the text", twice).pop, "", lambda: None)


def text_of(contents: Contents) -> tuple[str, str]:
    """As a string, whatever bit may have flipped; and the digest of a second making."""
    return "".join(part.decode("latin-1") for part in contents()), measure(contents()).sha256


def _digest(result: object) -> str:
    return hashlib.sha256(str(result).encode()).hexdigest()


def returned(make: Callable[[], tuple[T, object]], mark: Callable[[T], object] = _digest) -> T:
    """`make` gives a result, and the mark that it ought to have. Taking its mark is the last thing
    done with it, after any folder has been removed. After a fault it is all done again."""
    faults, doing = Faults(Messages(quiet=True)), "handing the result over"

    def attempt() -> T:
        result, meant = faults.insist("making the result", make)
        return result if mark(result) == meant else again()

    def again() -> T:
        faults.record(FaultError("it is not what was meant"), doing)
        return attempt()

    return attempt()
