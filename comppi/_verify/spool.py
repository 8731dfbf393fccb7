"""Bytes to be read again: in memory while few, then in an unlinked file in the work folder."""

from array import array
from pathlib import Path
from tempfile import SpooledTemporaryFile
from zlib import crc32

from arccot_common.errors import FaultError, writing
from arccot_common.files import durable
from arccot_common.files.folder import check_writable

IN_MEMORY = 1 << 22
BLOCK = 1 << 12  # bytes under one checksum, which every read of them checks


class Spool:
    def __init__(self, folder: Path) -> None:
        self.folder, self.size, self._sums = folder, 0, array("I")
        self.file = SpooledTemporaryFile(IN_MEMORY, dir=str(folder))  # noqa: SIM115

    def write(self, data: bytes) -> None:
        for at in range(-(self.size % BLOCK), len(data), BLOCK):
            begun = self._sums.pop() if at < 0 else 0
            self._sums.append(crc32(data[max(at, 0) : at + BLOCK], begun))
        with writing(f"a temporary file in {self.folder}"):
            if self.size <= IN_MEMORY < self.size + len(data):
                check_writable(self.folder, f"the work folder {self.folder}")
                durable.make_folder(self.folder)
            self.file.seek(self.size)
            self.file.write(data)
            self.file.flush()
        self.size += len(data)

    def read(self, offset: int, size: int) -> bytes:
        start, end = offset - offset % BLOCK, offset + size
        self.file.seek(start)
        data = self.file.read(min(end + -end % BLOCK, self.size) - start)
        for at in range(start, min(end, self.size), BLOCK):
            if crc32(data[at - start : at - start + BLOCK]) != self._sums[at // BLOCK]:
                raise FaultError("a temporary copy has changed since it was written")
        return data[offset - start : end - start]

    def clear(self) -> None:
        self.size, self._sums = 0, array("I")

    def close(self) -> None:
        self.file.close()
