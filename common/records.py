"""Job records: all that is needed to start a job again."""

import hashlib
import json
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from common import durable, numberfile
from common.errors import DamageError
from common.folder import RECORD, SNAPSHOTS, room_of
from common.numberfile import Header


@dataclass(frozen=True)
class Record:
    """`subject` tells one job from another; `options` say how it was last asked for."""

    program: str
    digits: int
    subject: Header
    options: Header

    @property
    def room(self) -> str:
        digest = hashlib.sha256(json.dumps(self.subject, sort_keys=True).encode()).hexdigest()
        return room_of(f"{self.program}-{self.digits}-{digest[:12]}")

    def save(self, folder: Path) -> Path:
        path = folder / self.room / RECORD
        if path.exists():
            with suppress(DamageError):
                load(path)  # refuses to replace one of a newer format
        drafted = path.with_suffix(".draft")
        durable.draft(drafted, numberfile.encode({"kind": "job", **vars(self)}))
        durable.commit(drafted, path)
        return path


def load(path: Path) -> Record:
    with numberfile.opened(path) as file:
        file.check()
        try:
            return Record(*(file.header[key] for key in Record.__dataclass_fields__))
        except KeyError:
            raise file.damage("it is no job record") from None


def find(folder: Path) -> list[Path]:
    """The records in a work folder, oldest first."""
    dated = []
    for path in folder.glob(f"{SNAPSHOTS}/*/{RECORD}"):
        with suppress(FileNotFoundError):  # the job has just finished
            dated.append((path.stat().st_mtime, path))
    return [path for _, path in sorted(dated)]


def named_by(path: Path) -> tuple[str, int | None]:
    """The program and DIGITS in a record's path, which survive damage to its contents."""
    program, _, rest = path.parent.name.partition("-")
    digits = rest.partition("-")[0]
    return program, int(digits) if digits.isdecimal() else None
