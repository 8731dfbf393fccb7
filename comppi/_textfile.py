"""Text files as they are really saved: any usual encoding, any line ends."""

import codecs
import os
import re
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import nullcontext, suppress
from itertools import chain
from typing import IO, Any

from arccot_common.errors import InputError
from arccot_common.units import show_bytes

CHUNK = 1 << 18  # bytes read at once: few enough to stay in the processor's cache

Source = str | IO[Any]  # a file's name, "-" for stdin, or an open file of text or bytes

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_INVISIBLE = "\ufeff\u200b\u200c\u200d\u200e\u200f\u202a\u202c\u2060\u2061\u2062\u00ad"
_LINE_ENDS = ("\r\r\n", "\r\n", "\r", "\x85", "\u2028", "\u2029")
_ESCAPE = r"\x1b\[[0-9;?]*[mAGHJKhl]"  # colours and cursor moves, from a saved terminal
# The end of a chunk that may mean something else once the next is known.
_UNFINISHED = r"(?:\r+|\x1b(?:\[[0-9;?]*)?|\x1a[\x1a\r\n ]*)\Z"
_LONGEST_UNFINISHED = 512  # a disk sector of DOS end marks


def name_of(source: Source) -> str:
    if isinstance(source, str):
        return "<stdin>" if source == "-" else source
    name = getattr(source, "name", None)
    return name if name and isinstance(name, str) else "<text>"


def too_large(name: str, limit: int) -> InputError:
    return InputError(f"{name} is larger than the limit of {show_bytes(limit)}")


def chunks(source: Source, limit: int) -> Iterator[bytes]:
    """A file's bytes, CHUNK at a time. One that is open as text gives them in UTF-8."""
    name, size = name_of(source), 0
    if source == "-" and sys.stdin is None:
        raise InputError("cannot read <stdin>: it is closed")
    file: Any = sys.stdin.buffer if source == "-" else source
    try:
        with nullcontext(file) if hasattr(file, "read") else open(file, "rb") as stream:
            stated = 0
            with suppress(OSError, AttributeError):  # a stream need not have a descriptor
                status = os.fstat(stream.fileno())
                stated = status.st_size if stat.S_ISREG(status.st_mode) else 0
            while chunk := stream.read(CHUNK):
                size += len(chunk)
                if max(size, stated) > limit:
                    break
                yield chunk.encode(errors="replace") if isinstance(chunk, str) else chunk
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"cannot read {name}: {reason}") from None
    if max(size, stated) > limit:
        raise too_large(name, limit)


def read(source: str, limit: int) -> str:
    """The text of a file, or of stdin for "-", with each line ending in a plain newline."""
    data = b"".join(chunks(source, limit))
    text = "".join(decoded([data.removesuffix(b"\x1a")])).rstrip("\x1a\x00 \n")  # padding
    if "\x00" in text:
        raise InputError(f"{name_of(source)} is not a text file")
    return text


def decoded(data: Iterable[bytes]) -> Iterator[str]:
    """Text with plain newlines and nothing invisible, a chunk at a time. NULs stay in it."""
    held = ""
    for characters in _characters(iter(data)):
        text = held + characters
        unfinished = re.compile(_UNFINISHED).search(text, max(0, len(text) - _LONGEST_UNFINISHED))
        held = unfinished[0] if unfinished else ""
        yield _plain(text.removesuffix(held))
    yield _plain(held.partition("\x1a")[0])


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > 2 * min(even, odd) + len(data[:400]) // 8:  # UTF-16 without its mark
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def _characters(data: Iterator[bytes]) -> Iterator[str]:
    first = next(data, b"")
    encoding = _encoding(first)
    decoder = codecs.getincrementaldecoder(encoding)("replace")
    for chunk in chain([first], data):
        held = decoder.getstate()[0]
        text = decoder.decode(chunk)
        # UTF-8 with a stray byte still has more good characters than bad; a code page has none.
        if encoding == "utf-8" and len(chunk) - len(text) < 2 * text.count("\ufffd") > 0:
            decoder.reset()
            text = _code_page(held + chunk)
        yield text
    rest = decoder.getstate()[0]
    if encoding == "utf-8":
        yield _code_page(rest)
    elif rest != b"\x1a":
        yield decoder.decode(b"", final=True)


def _code_page(data: bytes) -> str:
    """The Windows code pages agree on dashes, dots and spaces. Pi is 0xF0 in the Greek one and
    0xE3 under DOS; standing alone, those bytes can be nothing else here."""
    text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")
    return re.sub("(?<![^\\W\\d])[\xf0\xe3](?![^\\W\\d])", "\u03c0", text)


def _plain(text: str) -> str:
    if "\x1b" in text:
        text = re.sub(_ESCAPE, "", text)
    for end in _LINE_ENDS:
        if end[0] in text:
            text = text.replace(end, "\n")
    for character in _INVISIBLE:
        text = text.replace(character, "")
    return text
