"""Where macOS departs from POSIX."""

import sys

assert sys.platform != "win32"

import errno
import fcntl
import os
from pathlib import Path

from arccot_common.system.posix import NO_SYNC, Posix

_F_FULLFSYNC = 51
_COPYFILE_ACL = 1


class MacOS(Posix):
    def _flush(self, descriptor: int) -> None:
        """fsync stops at the drive's cache, but is all that some file systems have."""
        try:
            fcntl.fcntl(descriptor, _F_FULLFSYNC)
        except OSError as error:
            if error.errno not in {*NO_SYNC, errno.ENOTTY}:
                raise
            os.fsync(descriptor)

    def copy_permissions(self, old: Path, new: Path) -> None:
        """`shutil` copies no access list here."""
        super().copy_permissions(old, new)
        if copyfile := self.c_function("copyfile"):
            copyfile(bytes(old), bytes(new), None, _COPYFILE_ACL)

    def own_peak(self) -> int:
        return super().own_peak() // 1024  # getrusage counts bytes here, not kilobytes
