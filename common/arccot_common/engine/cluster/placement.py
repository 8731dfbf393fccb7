"""Which worker runs each task, and how many threads its long products may use there."""

from collections import Counter
from collections.abc import Collection, Mapping

from arccot_common.engine.cluster.roster import Member
from arccot_common.engine.tasks import Task


def choose(task: Task, able: Collection[Member], makers: Mapping[str, Member]) -> Member:
    """A retry goes to another worker, and to another host if it can, as bad memory is a host's.
    Beyond that, the task goes to whoever is free first, and then to where its sources were made."""
    steps = {step.file.name for step in task.steps}
    failed_on = {member.host for member in able if member.failed & steps}
    held = Counter[Member | str]()  # bytes, by worker and by host
    for source in task.sources:
        if maker := makers.get(source.file.name):
            held.update(dict.fromkeys((maker, maker.host), source.cost.size))
    return min(
        able,
        key=lambda m: (
            (m.distrust, m.host in failed_on, bool(m.failed & steps)),
            (len(m.tasks) / m.threads, max(m.tasks.values(), default=0)),
            (-held[m.host], -held[m]),
        ),
    )


def shares(members: Collection[Member]) -> dict[Member, int]:
    """The threads for each busy worker. A task without long products takes one core of its host,
    and the others divide the rest."""
    running = [(m, task.has_long_products) for m in members for task in list(m.tasks)[: m.threads]]
    counts = Counter((m.host, is_long) for m, is_long in running)
    return {m: 1 for m, _ in running} | {
        m: max(1, (m.cores - counts[m.host, False]) // counts[m.host, True])
        for m, is_long in running
        if is_long
    }
