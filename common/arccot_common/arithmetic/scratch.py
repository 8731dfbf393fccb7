"""Files of limbs that a step works on, each chunk of them with a checksum kept in memory.

The system removes a scratch file when its process ends, however that ends.
The checksum is the chunk's residue, which no single flipped bit leaves the same.
"""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from gmpy2 import mpz

from arccot_common.arithmetic import limbs, residues
from arccot_common.arithmetic.allowance import current
from arccot_common.errors import FaultError, writing
from arccot_common.system.here import system

PREFIX = "scratch-"  # of its name, where the system needs one


@contextmanager
def using_scratch() -> Iterator[None]:
    with writing(f"scratch data in {current.allowance.scratch}"):
        yield


def _damage() -> FaultError:
    return FaultError(f"scratch data in {current.allowance.scratch} failed its check")


class Scratch:
    """`size` bytes of a file, from `start` on."""

    def __init__(self, descriptor: int | None = None, start: int = 0) -> None:
        """A new, empty file; or a view of an open one."""
        self.start, self.size, self.chunk = start, 0, current.allowance.chunk
        self.residues: list[int] = []
        self.descriptor = -1
        if descriptor is None:
            with using_scratch():
                self.descriptor = system.open_scratch(current.allowance.scratch, PREFIX)
        else:
            self.descriptor = system.reopen(descriptor)  # a failure is one to read that file

    def __del__(self) -> None:
        if self.descriptor >= 0:
            os.close(self.descriptor)

    def append(self, chunk: mpz) -> None:
        view = limbs.as_bytes(chunk, self.chunk)
        with using_scratch():
            while view:
                done = system.write_at(self.descriptor, view, self.size)
                view, self.size = view[done:], self.size + done
        self.residues.append(residues.of_number(chunk))

    def adopt(self, size: int, observe: Callable[[memoryview], object] = len) -> None:
        """Take in bytes that others wrote. The caller must check them, as `observe` sees them or by
        their residue."""
        self.size = size
        indices = range(-(-size // self.chunk))
        self.residues = [residues.of_number(self._read(index, observe)) for index in indices]

    def _read(self, index: int, observe: Callable[[memoryview], object] = len) -> mpz:
        offset = index * self.chunk

        def fill(view: memoryview) -> None:
            with using_scratch():
                if system.read_at(self.descriptor, view, self.start + offset) < len(view):
                    raise _damage()
            observe(view)

        return limbs.from_filler(min(self.chunk, self.size - offset), fill)

    def __len__(self) -> int:
        return len(self.residues)

    def __getitem__(self, index: int) -> mpz:
        expected, chunk = self.residues[index], self._read(index)
        if residues.of_number(chunk) != expected:
            raise _damage()
        return chunk

    def trim(self) -> None:
        """Forget the chunks of zeros on top."""
        while self.residues and not self.residues[-1] and not self[len(self) - 1]:
            self.residues.pop()
        self.size = min(self.size, len(self) * self.chunk)

    def residue(self, bits: int | None = None) -> int:
        """Of the number that it holds, or of its low `bits` bits."""
        whole, rest = (len(self), 0) if bits is None else divmod(bits, 8 * self.chunk)
        total = residues.of_number(self[whole], rest) if whole < len(self) else 0
        step = pow(2, 8 * self.chunk, residues.MODULUS)
        for residue in reversed(self.residues[:whole]):
            total = (total * step + residue) % residues.MODULUS
        return total
