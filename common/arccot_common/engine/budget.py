"""How a job shares its memory among tasks, and which of them must work on disk."""

import math
import os
from collections.abc import Collection
from dataclasses import dataclass

from arccot_common.arithmetic.allocator import MOST_IDLE
from arccot_common.arithmetic.allowance import Allowance, longest_mpz
from arccot_common.engine import costs, limits
from arccot_common.engine.schedule import Schedule
from arccot_common.engine.tasks import Task
from arccot_common.errors import ResourceError
from arccot_common.system.here import system
from arccot_common.units import parse_size, show_bytes, show_size

STEP_MEMORY = "ARCCOT_STEP_MEMORY"  # for testing: a tiny allowance sends every step to the disk
SMALL_MEMORY = 160 << 20  # tasks are not held back to save less than this
IDLE_CORE_MEMORY = 320 << 20  # nor is a core left idle to save less than this
LENGTH_MARGIN = 1.05  # on the estimate of the longest number, which was seen to err by 0.1%


def forced_allowance() -> int | None:
    return parse_size(text, STEP_MEMORY) if (text := os.environ.get(STEP_MEMORY)) else None


@dataclass(frozen=True)
class Budget:
    slots: int  # tasks at once
    total: float = math.inf  # bytes for all of them
    share: float = math.inf  # a task that needs more than this works on disk, within this
    stretched: float = math.inf  # `total`, where keeping to that would leave a core idle
    frugal: bool = False  # whether workers must give freed memory back at once

    def held_by(self, task: Task) -> float:
        return min(task.memory, max(self.share, task.least))

    def allowance(self, task: Task) -> int:
        """Bytes for the numbers of a task's steps."""
        held = self.held_by(task)
        return forced_allowance() or (
            Allowance.memory if held == task.memory else int(held - task.fixed)
        )

    def take(self, schedule: Schedule, running: Collection[Task]) -> Task | None:
        """The first ready task that fits beside those that are running."""
        held = sum(map(self.held_by, running)) if running else -math.inf

        def within(total: float) -> Task | None:
            return schedule.take(lambda task: held + self.held_by(task) <= total)

        return within(self.total) or within(self.stretched)

    def forecast(self, schedule: Schedule) -> tuple[float, float]:
        """The job's seconds, and the bytes that all its processes will hold at their peak. This
        uses the schedule up."""

        def seconds(task: Task) -> float:
            return task.seconds * (costs.ON_DISK if self.on_disk(task) else 1)

        def take(running: Collection[Task]) -> Task | None:
            if task := self.take(schedule, running):
                held.append(sum(map(self.held_by, [task, *running])))
            return task

        held = [0.0]
        time = schedule.simulate(self.slots, seconds, take)
        return time, (self.slots + 1) * costs.PROCESS + max(held)

    def on_disk(self, task: Task) -> bool:
        return self.held_by(task) < task.memory or any(_is_too_long(s.cost) for s in task.steps)

    def _own_disk(self, task: Task) -> int:
        """Its result. On disk, that is copied from scratch; and before then, scratch has what would
        be in memory, but for the sources, which are read where they lie."""
        size, sources = task.result.cost.size, sum(step.cost.size for step in task.sources)
        return max(2 * size, task.memory - sources) if self.on_disk(task) else size

    def disk(self, schedule: Schedule, afterwards: int) -> int:
        """Peak bytes of new files and scratch, if this many more are written at the end."""
        return int(costs.DISK_MARGIN * schedule.disk(self.slots, self._own_disk, afterwards))


def require_memory(needed: float, option: int | None) -> float:
    """The bytes that this process and its workers may hold, which must be at least `needed`."""
    free = system.free_memory() + system.resident()
    if option is not None and needed > option:
        raise ResourceError(
            f"--memory {show_size(option)} is too little for this job, even on disk;"
            f" the least that would do is --memory {show_size(needed)}"
        )
    limits.require("memory, even on disk", needed, free)
    return min(free, option or math.inf)


def _is_too_long(cost: costs.Cost) -> bool:
    """Whether GMP may be unable to hold a step's numbers, however much memory there is."""
    bits = cost.longest if cost.spills else max(cost.longest, 8 * cost.size)
    return LENGTH_MARGIN * bits > longest_mpz()


def local_budget(
    schedule: Schedule, jobs: int, option: int | None, *, workers: bool = True
) -> Budget:
    """Within --memory, the machine, its cgroups and `ulimit`. Refuses a job that cannot fit."""
    if any(_is_too_long(s.cost) for s in schedule.steps if s.run and not s.cost.spills):
        raise ResourceError(
            "this method keeps its numbers in memory, and they would be too long for GMP on this"
            " system. Use --method split, or ask for fewer digits"
        )
    least = costs.WASTE * max((task.least for task in schedule.tasks), default=0)
    largest = max((task.memory for task in schedule.tasks), default=0)
    spare = require_memory((1 + workers) * costs.PROCESS + least, option) - costs.PROCESS
    each = system.free_address_space() - costs.PROCESS // 2
    if least > each:
        more = show_bytes(least - each)
        raise ResourceError(
            f"this job needs about {more} more address space (ulimit), even on disk"
        )

    # A worker that can hold only the smallest tasks is not worth its own memory.
    slots = max(1, min(jobs, int(spare // (costs.PROCESS + least)))) if workers else 1
    total = (spare - workers * slots * costs.PROCESS) / costs.WASTE
    cap = min(total, each / costs.WASTE)
    if largest > cap:
        return Budget(slots, total, min(cap, total / slots), total, frugal=True)
    # Enough for the largest task and smaller ones beside it; more would gain little time.
    enough = max(SMALL_MEMORY, largest * (slots + 2) // 3)
    frugal = (
        total < min(max(enough, IDLE_CORE_MEMORY), slots * largest) + slots * MOST_IDLE
        or cap < largest + MOST_IDLE
    )
    stretched = min(total, max(enough, IDLE_CORE_MEMORY))
    return Budget(slots, min(total, enough), stretched=stretched, frugal=frugal)
