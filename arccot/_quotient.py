"""Quotients and their files: floor(arccot(x) * 2^bits), whoever computes it and however."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from arccot import _cotangent
from arccot._cotangent import Cotangent, PiSeries
from arccot_common.arithmetic.checked import Checked
from arccot_common.arithmetic.radix import DECIMAL
from arccot_common.engine.steps import File
from arccot_common.errors import DamageError, Error, InputError, NewerFormatError
from arccot_common.files import numberfile
from arccot_common.files.folder import Folder, snapshot_directory
from arccot_common.files.numberfile import Header
from arccot_common.units import MOST_DIGITS, bits_for

GUARD_BITS = 128
SUFFIX = ".quotient"
# Checking a file takes a thousandth of the time of computing it, so past this ratio of lengths a
# large one is not worth reading for its top.
_MOST_EXCESS, _LARGE_DIGITS = 1000, 50_000_000


@dataclass(frozen=True)
class Spec:
    """Which quotient."""

    cotangent: Cotangent
    digits: int

    @property
    def bits(self) -> int:
        """Those after the point."""
        return (bits_for(self.digits) + GUARD_BITS + 31) // 32 * 32

    @property
    def length(self) -> int:
        """Bytes in its file's body, the last four being the integer part."""
        return self.bits // 8 + 4

    @property
    def stem(self) -> str:
        return f"{_cotangent.slug(self.cotangent)}-{self.digits}"

    @property
    def directory(self) -> str:
        return snapshot_directory(self.stem)

    def header(self, kind: str = "") -> Header:
        """A series has a kind of its own, so that releases which lack them pass its file over."""
        kind = kind or ("series" if isinstance(self.cotangent, PiSeries) else "quotient")
        cotangent = str(self.cotangent)
        return {"kind": kind, "cotangent": cotangent, "digits": self.digits, "bits": self.bits}

    def file(self, name: str, top: "Spec | None" = None) -> File:
        """A file that holds this quotient, to be read whole or as the shorter quotient `top`."""
        return File(name, self.header(), (top or self).length)


def identify(reader: numberfile.Reader) -> Spec | None:
    """Which quotient a number file holds, if it holds one."""
    header = reader.header
    if header.get("kind") not in ("quotient", "series"):
        return None
    try:
        spec = Spec(_cotangent.parse_any(header["cotangent"]), header["digits"])
        if type(spec.digits) is not int or not 1 <= spec.digits <= 2 * MOST_DIGITS:
            raise ValueError
        if header["lengths"] != [spec.length] or any(
            header[key] != value for key, value in spec.header().items()
        ):
            raise ValueError
    except (ValueError, KeyError, AttributeError):
        raise reader.damage("its header makes no sense") from None
    return spec


@contextmanager
def opened(path: Path) -> Iterator[tuple[Spec, numberfile.Reader]]:
    """A file named by the user, and which quotient its header says it holds."""
    if not _looks_ours(path) and os.access(path, os.R_OK):
        raise InputError(f"{path} is not a quotient file")
    with numberfile.opened(path) as reader:
        if not (spec := identify(reader)):
            raise InputError(f"{path} holds a {reader.header.get('kind')}, not a quotient")
        yield spec, reader


def examine(path: Path, *, headers_only: bool = False) -> Spec:
    """Which quotient a file holds, once its length and its checksum have passed."""
    with opened(path) as (spec, reader):
        reader.check_length()
        if not headers_only:
            reader.check()
    return spec


def decimals(spec: Spec, value: Checked) -> list[bytes]:
    """The integer part with the point, and the decimals, truncated."""
    return [b"%d." % int(value >> spec.bits), DECIMAL.convert(value, spec.bits, spec.digits)]


def _looks_ours(path: Path) -> bool:
    return (path.suffix == SUFFIX and os.path.isfile(path)) or numberfile.has_magic(path)


def inventory(
    folder: Path, unreadable: Callable[[Path, Error], object] = lambda *_: None
) -> list[tuple[Spec, Path]]:
    """The quotients in a folder, by their headers alone, in order of cotangent and precision."""
    found = []
    for path in sorted(folder.glob("[!.]*")):
        try:
            if _looks_ours(path):
                with numberfile.opened(path) as reader:
                    if spec := identify(reader):
                        found.append((spec, path))
        except (DamageError, InputError) as error:
            unreadable(path, error)
    return sorted(found, key=lambda entry: (_cotangent.order(entry[0].cotangent), entry[0].digits))


def find(folder: Folder, wanted: Iterable[Spec]) -> dict[Spec, tuple[Spec, str]]:
    """For each quotient that the folder can supply: the shortest sound one that does, and its name.

    Files are known by their headers, whatever their names. Damaged ones are set aside.
    """
    wanted = list(wanted)
    ours = {spec.stem + SUFFIX for spec in wanted}

    def unreadable(path: Path, error: Error) -> None:
        if isinstance(error, DamageError):
            folder.set_aside(path, error)
        elif isinstance(error, NewerFormatError) and path.name in ours:
            raise error
        else:
            folder.listener.warn(str(error))

    candidates: dict[Cotangent, list[tuple[int, bool, Path]]] = {}
    for held, path in inventory(folder.path, unreadable):
        candidates.setdefault(held.cotangent, []).append((held.digits, path.name not in ours, path))

    found = {}
    for spec in wanted:
        for digits, _, path in sorted(candidates.get(spec.cotangent, [])):
            if spec.digits <= digits <= max(_LARGE_DIGITS, _MOST_EXCESS * spec.digits):
                try:
                    found[spec] = examine(path, headers_only=folder.headers_only), path.name
                    break
                except DamageError as damage:
                    folder.set_aside(path, damage)
    return found
