"""What Linux adds to POSIX: /proc, control groups, and workers that are forked."""

import sys

assert sys.platform == "linux"

import math
import os
import re
import resource
import signal
import threading
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from arccot_common.system.interface import Serve
from arccot_common.system.posix import Posix

PROC = Path("/proc")
CGROUPS = Path("/sys/fs/cgroup")
# Past `memory.high` a group is not killed, but slowed almost to a stop.
_MEMORY_LIMITS = ("memory.max", "memory.high", "memory.limit_in_bytes")
_PR_SET_PDEATHSIG = 1


def _numbers(path: Path, label: str = "") -> list[int]:
    """The numbers on the line of a system file that starts with `label`; none if there is none."""
    try:
        line = re.search(rf"^{label}\s*(-?\d[\d ]*)", path.read_text(), re.M)
    except OSError:
        return []
    return [int(word) for word in line[1].split()] if line else []


def _bytes(name: str, label: str) -> int:
    """A figure in kilobytes from a file in /proc, or 0."""
    return 1024 * sum(_numbers(PROC / name, label))


def _groups(controller: str) -> Iterator[Path]:
    """Our control groups, in version 1 or 2, and those above them, whose limits bind us too."""
    try:
        lines = (PROC / "self/cgroup").read_text().splitlines()
    except OSError:
        return
    for line in lines:
        _, controllers, name = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            group = Path(name.lstrip("/"))
            mounts = {controller, controllers} if controllers else {"", "unified"}
            yield from (CGROUPS / m / part for m in mounts for part in (group, *group.parents))


class Linux(Posix):
    def _launch(self, serve: Serve, handle: int) -> int:
        """Forking saves a tenth of a second, but is safe only without threads."""
        if threading.active_count() > 1:
            return super()._launch(serve, handle)
        parent = os.getpid()
        return os.fork() or self.work(serve, handle, parent)

    def _die_with(self, parent: int) -> None:
        if prctl := self.c_function("prctl"):
            prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))

    def birth(self, process: int) -> str | None:
        try:
            boot = (PROC / "sys/kernel/random/boot_id").read_text()[:8]
            state, *fields = (PROC / f"{process}/stat").read_text().rpartition(")")[2].split()
        except OSError:
            return super().birth(process)
        return None if state == "Z" else f"{boot}-{fields[18]}"

    def cores(self) -> int:
        count = len(os.sched_getaffinity(0))
        for group in _groups("cpu"):
            match _numbers(group / "cpu.max") or (
                _numbers(group / "cpu.cfs_quota_us") + _numbers(group / "cpu.cfs_period_us")
            ):
                case [quota, period] if quota > 0:
                    count = min(count, math.ceil(quota / period))
        return count

    def resident(self, process: int | None = None) -> int:
        return _bytes(f"{process or 'self'}/status", "VmRSS:")

    def own_peak(self) -> int:
        return _bytes("self/status", "VmHWM:") or super().own_peak()

    def free_memory(self) -> int:
        unused = os.sysconf("SC_AVPHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
        free = [_bytes("meminfo", "MemAvailable:") or unused]
        for group in _groups("memory"):
            # Cached files count against a group's limit too, but give way; shared memory does not.
            stat = group / "memory.stat"
            used = sum(
                _numbers(stat, "total_rss ") + _numbers(stat, "total_shmem ")
                or _numbers(stat, "anon ") + _numbers(stat, "shmem ")
            )
            limits = [limit for name in _MEMORY_LIMITS for limit in _numbers(group / name)]
            limits += _numbers(stat, "hierarchical_memory_limit ")  # of groups that we cannot see
            free += [limit - used for limit in limits]
        return max(0, min(free))

    def _counted_against(self, limit: int) -> int:
        return _bytes("self/status", "VmSize:" if limit == resource.RLIMIT_AS else "VmData:")

    def kernel_advice(self) -> str:
        with suppress(OSError):
            flags = set((PROC / "cpuinfo").read_text().split())
            if os.uname().machine == "x86_64" and not {"avx2", "fma"} <= flags:
                return ""
        return super().kernel_advice()
