"""The one format for quotients, snapshots and job records. docs/files.md specifies it."""

import hashlib
import io
import json
import struct
import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from typing import Any, TypeAlias, TypeVar

from arccot_common.arithmetic import disk, limbs
from arccot_common.arithmetic.allowance import current
from arccot_common.arithmetic.checked import Checked, Integer, measured, require
from arccot_common.arithmetic.disk import Bare, DiskInteger
from arccot_common.arithmetic.residues import Tally
from arccot_common.arithmetic.scratch import Scratch
from arccot_common.errors import DamageError, FaultError, InputError, NewerFormatError
from arccot_common.system.here import system

MAGIC = b"\x89NUM\r\n\x1a\n"  # as in PNG, a text-mode copy cannot leave it intact
VERSION = 1
_START = struct.Struct("<8sII")  # magic, version, bytes of description
_LONGEST_DESCRIPTION = 1 << 24
_CHUNK = 1 << 20

Header: TypeAlias = Mapping[str, Any]
T = TypeVar("T")


def _parts(number: Bare, size: int) -> Iterator[bytes | memoryview]:
    if isinstance(number, DiskInteger):
        chunks, longest = disk.pieces(number), number.file.chunk
    else:
        chunks, longest = iter([number]), (number.bit_length() + 7) // 8
    for chunk in chunks:
        yield (view := limbs.as_bytes(chunk, min(size, longest)))
        size -= len(view)
    yield bytes(size)


def _body(number: Checked, size: int) -> Iterator[bytes | memoryview]:
    """The bytes are held to the number's residue after the caller has hashed or written them."""
    tally = Tally()
    for part in _parts(number.value, size):
        yield part
        tally.update(part)
    require(tally.residue == number.residue, "a number on its way to a file")


def encode(
    about: Header, numbers: Sequence[Integer] = (), length: int = 0
) -> Iterator[bytes | memoryview]:
    """A file's contents, in parts. Each number takes at least `length` bytes."""
    vouched = [n if isinstance(n, Checked) else measured(n) for n in numbers]
    sizes = [max(length, (n.bit_length() + 31) // 32 * 4) for n in vouched]
    digest = hashlib.sha256()
    for part in chain(*map(_body, vouched, sizes)):
        digest.update(part)
    header = {**about, "lengths": sizes, "sha256": digest.hexdigest()}
    text = json.dumps(header, sort_keys=True).encode()
    text += b" " * (-len(text) % 4)
    start = _START.pack(MAGIC, VERSION, len(text)) + text
    yield start + zlib.crc32(start).to_bytes(4, "little")
    yield from chain(*map(_body, vouched, sizes))


class Reader:
    """An open number file whose header is sound. Its body is checked as it is read."""

    def __init__(self, stream: io.BufferedIOBase, name: str) -> None:
        self._stream, self.name = stream, name
        self.header = self._read_header()

    def damage(self, reason: str) -> DamageError:
        return DamageError(f"{self.name} is damaged: {reason}")

    def _read_header(self) -> Header:
        start = self._stream.read(_START.size)
        if not start:
            raise self.damage("it is empty")
        if len(start) < _START.size or not start.startswith(MAGIC):
            if start.startswith(MAGIC[:4]) and len(start) == _START.size:
                raise self.damage("its first bytes were changed, as by a text-mode copy")
            raise self.damage("it does not start as a number file does")
        _, version, size = _START.unpack(start)
        text = self._stream.read(min(size, _LONGEST_DESCRIPTION))
        if self._stream.read(4) != zlib.crc32(start + text).to_bytes(4, "little"):
            raise self.damage("its header fails its checksum")
        if version > VERSION:
            raise NewerFormatError(
                f"{self.name} has format version {version}, newer than this release reads"
                f" ({VERSION}); it was left alone. Upgrade to use it"
            )
        try:
            header: Header = json.loads(text)
            if not all(type(n) is int and n >= 0 for n in header["lengths"]):
                raise ValueError
        except (ValueError, KeyError, TypeError, RecursionError):
            raise self.damage("its header makes no sense") from None
        return header

    def check_length(self) -> None:
        """A file that was cut short shows without reading its body."""
        start = self._stream.tell()
        found, expected = self._stream.seek(0, io.SEEK_END) - start, sum(self.header["lengths"])
        if found != expected:
            raise self.damage(f"its body has {found:,} bytes instead of {expected:,}")
        self._stream.seek(start)

    @contextmanager
    def _hashing(self) -> Iterator[Callable[[bytes | memoryview], object]]:
        """The block reads the whole body, and shows each part to what it is given."""
        self.check_length()
        digest = hashlib.sha256()
        yield digest.update
        if digest.hexdigest() != self.header.get("sha256"):
            raise self.damage("its contents fail their checksum")

    def body(self) -> bytes:
        with self._hashing() as hash_:
            hash_(data := self._stream.read(sum(self.header["lengths"])))
        return data

    def checked(self, keep: int | None = None) -> list[Checked]:
        """The numbers, or only the top `keep` bytes of each. Every byte is checked regardless."""
        numbers = []
        with self._hashing() as hash_:
            for length in self.header["lengths"]:
                wanted = length if keep is None else min(keep, length)
                for left in range(length - wanted, 0, -_CHUNK):
                    hash_(self._stream.read(min(left, _CHUNK)))
                numbers.append(self._with_residue(wanted, hash_))
        return numbers

    def numbers(self, keep: int | None = None) -> list[Bare]:
        return [number.verify().value for number in self.checked(keep)]

    def _with_residue(self, size: int, hash_: Callable[[memoryview], object]) -> Checked:
        """The residue is taken first, so that the checksum vouches for it."""
        tally = Tally()

        def observe(view: memoryview) -> None:
            tally.update(view)
            hash_(view)

        number = self._number(size, observe)
        return Checked(number, tally.residue)

    def _number(self, size: int, observe: Callable[[memoryview], object]) -> Bare:
        """The next bytes. If they are too many for the allowance, they stay on the disk."""

        def fill(view: memoryview) -> None:
            self._stream.readinto(view)
            observe(view)

        if 8 * size <= current.allowance.longest:
            return limbs.from_filler(size, fill)
        if isinstance(self._stream, io.BytesIO):
            step = current.allowance.chunk
            return disk.collect(
                limbs.from_filler(min(step, n), fill) for n in range(size, 0, -step)
            )
        view = Scratch(self._stream.fileno(), self._stream.tell())
        view.adopt(size, observe)
        self._stream.seek(size, io.SEEK_CUR)
        return disk.from_file(view)

    def check(self) -> None:
        self.checked(keep=0)


@contextmanager
def opened(path: Path) -> Iterator[Reader]:
    try:
        with open(path, "rb", opener=system.opener) as stream:
            yield Reader(stream, str(path))
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}") from None


def twice_if_damaged(read: Callable[[], T]) -> T:
    """A file that passes its checksum at the second reading was never damaged: that was a fault."""
    try:
        return read()
    except DamageError:
        read()
        raise FaultError("a sound file was read wrongly") from None


def has_magic(path: Path) -> bool:
    """Whether a file starts as a number file does, even after a text-mode copy."""
    try:
        if not path.is_file():
            return False
        with open(path, "rb", opener=system.opener) as stream:
            return stream.read(4) == MAGIC[:4]
    except OSError:
        return False
