"""Failures that users are told about, each with its exit code."""

from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike


class Error(Exception):
    """Something went wrong; the message names the cause and the place."""

    exit_code: int


class CheckError(Error):
    """A check failed: a false identity, values that disagree, a wrong digit."""

    exit_code = 1


class InputError(Error, ValueError):
    """Bad usage or unreadable input."""

    exit_code = 2


class ResourceError(Error):
    """Not enough memory or disk, a failed write, or an unreachable cluster."""

    exit_code = 3


class FaultError(CheckError):
    """The machine made a mistake, such as a flipped bit. Doing the work again may cure it."""

    step = ""  # the name of its file, where that is known
    worker = ""  # on a cluster


class DamageError(CheckError):
    """A number file is not as it was written."""


class NewerFormatError(InputError):
    """A number file comes from a later release."""


@contextmanager
def writing(place: PathLike[str] | str) -> Iterator[None]:
    """Report a failed write, unless it is only that the reader of a pipe has left."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise ResourceError(f"cannot write {place}: {error.strerror or error}") from None


def excerpt(text: str) -> str:
    """A user's text, quoted and cut to fit in a message."""
    return repr(text if len(text) <= 50 else text[:47] + "...")
