"""Share the missing quotients among machines, and estimate what a job will take."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from arccot.internal import PiSeries, Spec, label
from arccot_common.engine.budget import local_budget
from arccot_common.engine.runner import Engine
from arccot_common.engine.schedule import TASKS_PER_CORE, Schedule
from arccot_common.engine.steps import Step, ordered, seconds
from arccot_common.errors import ResourceError
from arccot_common.system.here import system
from arccot_common.units import plural, show_bytes, show_seconds, show_size
from comppi._job import Job


def share(work: dict[Spec, float], machines: int) -> list[list[Spec]]:
    """The slowest first, each to the machine with least to do: within 4/3 of the best."""
    shares: list[list[Spec]] = [[] for _ in range(min(machines, len(work)))]
    for spec in sorted(work, key=lambda spec: -work[spec]):
        min(shares, key=lambda specs: sum(work[each] for each in specs)).append(spec)
    return shares


def _estimate(targets: Sequence[Step], given: set[Step], engine: Engine, output: int = 0) -> str:
    pieces = TASKS_PER_CORE * engine.jobs
    schedule = Schedule(
        targets, lambda step: step.run is None or step in given, pieces, engine.jobs
    )
    try:
        budget = local_budget(schedule, engine.jobs, engine.settings.memory)
    except ResourceError as refusal:
        if engine.settings.memory is not None:
            raise
        return f"here, {refusal}"
    scratch = any(map(budget.on_disk, schedule.tasks))
    disk = budget.disk(schedule, output) + sum(step.cost.size for step in given)
    time, memory = budget.forecast(schedule)
    how = " (working on disk)" if scratch else ""
    needs = f"{show_bytes(memory)} of memory, {show_bytes(disk)} of disk{how}"
    return f"about {show_seconds(time)}, {needs}"


def plan(job: Job, engine: Engine, machines: int) -> tuple[list[str], list[str]]:
    """A command for each machine, and remarks."""
    folder, memory = replace(engine.folder, dry_run=True), engine.settings.memory
    quotients = job.quotients(folder)
    work = {spec: seconds(ordered([step])) for spec, step in quotients.items() if step.run}
    shares = share(work, machines)

    def longest(count: int) -> float:
        return max(sum(work[spec] for spec in specs) for specs in share(work, count))

    def remarks() -> Iterator[str]:
        within = f"--memory {show_size(memory)}" if memory else "as much memory as is free here"
        yield f"Estimates for machines with {plural(engine.jobs, 'core')} and {within}:"
        for number, specs in enumerate(shares, 1):
            names = " ".join(label(spec.cotangent) for spec in specs)
            needs = _estimate([quotients[spec] for spec in specs], set(), engine)
            yield f"  machine {number}, {names}: {needs}"
        last = _estimate(job.graph(quotients, ""), set(quotients.values()), engine, job.digits)
        yield f"  then comppi, to combine and emit: {last}"
        if there := [label(spec.cotangent) for spec in quotients if spec not in work]:
            yield f"Already in {folder.path}: {' '.join(there)}"
        if not work:
            yield "No quotient is missing, so more machines will not help."
            return
        enough = next(n for n in range(1, len(work) + 1) if longest(n) <= max(work.values()))
        if machines >= enough:
            slowest = label(shares[0][0].cotangent)
            yield (
                f"More than {plural(enough, 'machine')} will not help: {slowest}"
                " alone takes that long. Only --cluster can spread one quotient."
            )
        yield f"Copy the quotient files into {folder.path}, then run comppi."

    def flags(specs: list[Spec]) -> list[str]:
        is_arctangent = not all(isinstance(spec.cotangent, PiSeries) for spec in specs)
        limit = ["--memory", show_size(memory)] if memory else []
        return job.strategy.flags * is_arctangent + limit

    commands = (
        ["arccot", str(specs[0].digits), *(str(s.cotangent) for s in specs), *flags(specs)]
        for specs in shares
    )
    return list(map(system.command_line, commands)), list(remarks())
