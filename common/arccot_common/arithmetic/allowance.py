"""What the arithmetic of the running step may use: memory, threads, and a place for scratch."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from arccot_common.arithmetic import allocator
from arccot_common.system.here import system

# Up to this many bits, a product is quicker by the floating-point transform than by the exact one.
# For twice as many it depends on the processor and its cache, and the exact one needs less memory.
FFT_BITS = 12_000_000
FFT_WORKSPACE = 11  # times the product: two transforms of pieces that fill 13 bits in 64, and roots
NTT_ARRAY = 1.2  # a double for each 56 bits, rounded up to whole rows
NTT_WORKSPACE = 4 * NTT_ARRAY - 1  # a result in memory lends its place to the fourth array
LEAST_MEMORY = 8 << 20  # with less, reads and writes get too short to be worth making

# Half of the memory is for a product's workspace, and half for the ten or so numbers of a step.
_NUMBERS = 10
_LONGEST_CHUNK = 256 << 10  # a few of them fit the cache, and each repays its system call


def longest_mpz() -> int:
    """Bits. It is a fifth below GMP's limit, as the mpz for a product first holds an NTT_ARRAY."""
    return system.most_bits * 4 // 5


@dataclass(frozen=True)
class Allowance:
    memory: int = sys.maxsize >> 8  # bytes
    scratch: Path = Path()
    threads: Callable[[], int] = lambda: 1

    @cached_property
    def workspace(self) -> int:
        return self.memory // 2

    @cached_property
    def chunk(self) -> int:
        """Bytes that are read or written at a time, a multiple of 8. GMP has room for the product
        of a chunk and any number in memory."""
        most = min(self.workspace // _NUMBERS // 2, _LONGEST_CHUNK, longest_mpz() // 32)
        return max(8, most // 8 * 8)

    @cached_property
    def longest(self) -> int:
        """Bits in the longest number that stays in memory: two chunks at least."""
        return min(8 * max(self.workspace // _NUMBERS, 2 * self.chunk), longest_mpz())


class _Current(threading.local):
    """Each thread has its own, as a Dask worker may run several steps at once."""

    allowance = Allowance()
    fft_bits = FFT_BITS


current = _Current()


@contextmanager
def allowing(allowance: Allowance) -> Iterator[None]:
    before = current.allowance, current.fft_bits
    current.allowance = allowance
    quickest = FFT_BITS // allowance.threads()  # only the exact transform uses threads
    current.fft_bits = min(
        max(quickest, FFT_BITS // 4), allowance.longest, 8 * allowance.workspace // FFT_WORKSPACE
    )
    try:
        yield
    finally:
        current.allowance, current.fft_bits = before
        allocator.forget_peak()
