"""Settings for glibc's allocator. Other C libraries are left as they are."""

from arccot_common.system import system

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3
_LARGEST_KEPT = 31 << 20  # glibc allows no more
MOST_IDLE = 100 << 20  # what it may then hold without using it: twice that on top, and gaps
WORTH_RETURNING = 56 << 20  # after a step of this size, lest every worker stay at its peak
FRUGAL_SHARE = 1 / 24  # of scarce memory, for the largest block kept, so that 1/8 may lie idle

_largest = _LARGEST_KEPT


def keep_blocks(size: float = _LARGEST_KEPT) -> None:
    """Keep freed blocks of up to this size for reuse. Otherwise each product's workspace goes back
    to the system, and page faults take a fifth of the time."""
    global _largest
    _largest = int(min(size, _LARGEST_KEPT))
    if mallopt := system.c_function("mallopt"):
        mallopt(_M_MMAP_THRESHOLD, _largest)
        mallopt(_M_TRIM_THRESHOLD, 2 * _largest)


def make_room(size: float) -> None:
    """Before blocks of this size are needed. If they cannot reuse the kept ones, those go."""
    if size > _largest:
        release_blocks()


def release_blocks() -> None:
    if malloc_trim := system.c_function("malloc_trim"):
        malloc_trim(0)


keep_blocks()
