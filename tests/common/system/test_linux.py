"""Control groups, in a made-up /proc and /sys/fs/cgroup."""

import sys
from pathlib import Path

import pytest

from arccot_common.system.here import system

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="this is not Linux")


@pytest.fixture
def machine(tmp_path, monkeypatch):
    monkeypatch.setattr("arccot_common.system.linux.PROC", tmp_path / "proc")
    monkeypatch.setattr("arccot_common.system.linux.CGROUPS", tmp_path / "cgroup")

    def write(files):
        for name, text in {"proc/meminfo": "MemAvailable:   8000000 kB", **files}.items():
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_text(text + "\n")

    return write


def test_version_2_groups(machine):
    machine(
        {
            "proc/self/cgroup": "0::/user/job",
            "cgroup/user/job/memory.max": "max",
            "cgroup/user/job/cpu.max": "max 100000",
            "cgroup/user/memory.max": "500000000",
            "cgroup/user/memory.stat": "anon 100000000\nfile 300000000",
            "cgroup/user/cpu.max": "50000 100000",
        }
    )
    assert (system.free_memory(), system.cores()) == (400_000_000, 1)


def test_version_1_groups(machine):
    machine(
        {
            "proc/self/cgroup": "4:memory:/job\n2:cpu,cpuacct:/job",
            "cgroup/memory/job/memory.limit_in_bytes": "300000000",
            "cgroup/memory/job/memory.stat": "rss 1\ntotal_rss 100000000",
            "cgroup/cpu/job/cpu.cfs_quota_us": "100000",
            "cgroup/cpu/job/cpu.cfs_period_us": "100000",
        }
    )
    assert (system.free_memory(), system.cores()) == (200_000_000, 1)


@pytest.mark.parametrize("mount", ["cgroup", "cgroup/unified"])
def test_memory_high_and_shared_memory_count(machine, mount):
    machine(
        {
            "proc/self/cgroup": "0::/job",
            f"{mount}/job/memory.max": "max",
            f"{mount}/job/memory.high": "500000000",
            f"{mount}/job/memory.stat": "anon 100000000\nfile 300000000\nshmem 50000000",
        }
    )
    assert system.free_memory() == 350_000_000


def test_a_version_1_limit_above_the_groups_that_a_container_sees(machine):
    machine(
        {
            "proc/self/cgroup": "4:memory:/docker/abc",
            "cgroup/memory/memory.stat": "hierarchical_memory_limit 300000000\ntotal_rss 1000000",
        }
    )
    assert system.free_memory() == 299_000_000
