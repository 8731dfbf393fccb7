"""Time and memory of whole processes, each in a cold folder."""

import hashlib
import os
import re
import resource
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import NamedTuple

import psutil

from arccot_common.units import parse_digits

ENVIRONMENT = {**os.environ, "PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}
for name in ("ARCCOT_DIR", "PYTHONDONTWRITEBYTECODE"):
    ENVIRONMENT.pop(name, None)
DIGESTS = {  # SHA-256 of "3." and the decimals
    100_000: "6fba00bd4d732bf518635d1e28e5292c8db6ee4c26285fe43d5ae9d104655cd9",
    1_000_000: "dd382ef6a0c1e8d920fb72f482d74826251ab97709520bc24f913cd8eb5fc839",
    10_000_000: "46059c61a4de67d6c916fa958168789da324a03ee8a85c30e9ca292c3712eb25",
    100_000_000: "3dd4bc2392f543a8b4dff7634fb18da86e36c88cf35acb7b3fe7b70d864fa823",
}


def right_to(size):
    """A check of the digits, as far as the longest digest that they reach."""
    known = max(digits for digits in DIGESTS if digits <= parse_digits(size))
    return lambda stdout: hashlib.sha256(stdout[: known + 2]).hexdigest() == DIGESTS[known]


class Time(NamedTuple):
    wall: float
    cpu: float


def start(command, folder):
    """Its stdout and stderr go to files of those names."""
    with Path(folder, "stdout").open("w") as out, Path(folder, "stderr").open("w") as err:
        return subprocess.Popen(
            shlex.split(command),
            cwd=folder,
            env=ENVIRONMENT,
            stdin=subprocess.DEVNULL,
            stdout=out,
            stderr=err,
        )


def _cpu():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def timed(command, folder):
    wall, cpu = time.perf_counter(), _cpu()
    if start(command, folder).wait():
        sys.exit(f"{command} failed: {Path(folder, 'stderr').read_text()}")
    return Time(time.perf_counter() - wall, _cpu() - cpu)


def race(commands, rounds, check=lambda stdout: True):
    """The best times by name, as noise only adds. Commands take turns, so drift hurts all alike."""
    times = {name: [] for name in commands}
    for _ in range(rounds):
        for name, command in commands.items():
            with tempfile.TemporaryDirectory() as folder:
                times[name].append(timed(command, folder))
                if not check(Path(folder, "stdout").read_bytes()):
                    sys.exit(f"{command} printed wrong digits")
    return {name: Time(*map(min, zip(*runs, strict=True))) for name, runs in times.items()}


def sharing_a_core(commands, check):
    """Their seconds of CPU when all run at once on one core, whose speed then swings for all."""
    core = min(os.sched_getaffinity(0))
    with ExitStack() as stack:
        folders = [stack.enter_context(tempfile.TemporaryDirectory()) for _ in commands]
        children = [
            start(f"taskset -c {core} {command}", folder)
            for command, folder in zip(commands, folders, strict=True)
        ]
        seconds = []
        for command, child, folder in zip(commands, children, folders, strict=True):
            before = _cpu()
            if child.wait() or not check(Path(folder, "stdout").read_bytes()):
                sys.exit(f"{command} failed: {Path(folder, 'stderr').read_text()}")
            seconds.append(_cpu() - before)
    return seconds


def phases(command):
    """Seconds of work by phase, from the command's summary."""
    with tempfile.TemporaryDirectory() as folder:
        timed(command, folder)
        summary = Path(folder, "stderr").read_text().partition("  work ")[2]
    found = re.findall(r"(\w+) ([\d.]+) (s|min)\b", summary)
    return {phase: float(time) * (60 if unit == "min" else 1) for phase, time, unit in found}


def resident(process):
    """Bytes in a process and its children together, shared pages counted in each."""
    total = 0
    with suppress(psutil.Error):
        for each in [process, *process.children(recursive=True)]:
            with suppress(psutil.Error):
                total += each.memory_info().rss
    return total


class Footprint(NamedTuple):
    wall: float
    memory: int
    disk: int  # by the file system's own count, as scratch files have no names


def footprint(command, check=lambda folder: True):
    """From a run of its own, as sampling takes time."""
    with tempfile.TemporaryDirectory() as folder:
        began, used = time.perf_counter(), shutil.disk_usage(folder).used
        child, memory, disk = start(command, folder), 0, 0
        process = psutil.Process(child.pid)
        while child.poll() is None:
            memory = max(memory, resident(process))
            disk = max(disk, shutil.disk_usage(folder).used - used)
            time.sleep(0.005 if time.perf_counter() < began + 10 else 0.03)
        wall = time.perf_counter() - began
        if child.returncode or not check(Path(folder)):
            sys.exit(f"{command} failed: {Path(folder, 'stderr').read_text()}")
    return Footprint(wall, memory, disk)


def table(title, heading, rows):
    print(f"\n{title}\n")
    for row in (heading, ["---"] * len(heading)):
        print("|", " | ".join(row), "|")
    for row in rows:
        print("|", " | ".join(map(str, row)), "|", flush=True)
