"""Keeps freed memory for the next long number. Only a worker asks for this, so a program that
imports us keeps its allocator as it was.

The kernel's heap does it on every system, as native/pages.c describes. Without the kernel, glibc
can be told to do much the same.
"""

from functools import cache

from arccot_common.arithmetic.backend import kernel
from arccot_common.system.here import system

MOST_IDLE = 100 << 20  # bytes that a worker may hold without using them
WORTH_RETURNING = 56 << 20  # after a step of this size, lest every worker stay at its peak
WORTH_KEEPING = 40 << 20  # even then: the next step needs as much, and faults cost 4% of a job
FRUGAL_SHARE = 1 / 8  # of scarce memory, which may lie idle
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3
_GLIBC_LARGEST = 31 << 20  # it keeps no larger block

_kept = 0


@cache
def _open_heap() -> None:
    assert kernel
    names = "__gmp_get_memory_functions", "__gmp_set_memory_functions"
    kernel.open_heap(*map(system.gmp_address, names))


def keep_blocks(idle: float = MOST_IDLE) -> None:
    """From now on, up to this many freed bytes may wait for reuse."""
    global _kept
    _kept = int(min(idle, MOST_IDLE))
    if kernel:
        _open_heap()
        kernel.keep(_kept)
    elif mallopt := system.c_function("mallopt"):
        largest = min(_kept // 3, _GLIBC_LARGEST)  # it holds twice that on top, and gaps
        mallopt(_M_MMAP_THRESHOLD, largest)
        mallopt(_M_TRIM_THRESHOLD, 2 * largest)


def forget_peak() -> None:
    """Within a step, the heap also keeps what that step has needed at its peak."""
    if kernel:
        kernel.keep(_kept)


def release_blocks(but: int = 0) -> None:
    if kernel:
        kernel.keep(but)
        kernel.keep(_kept)
    if malloc_trim := system.c_function("malloc_trim"):
        malloc_trim(0)
