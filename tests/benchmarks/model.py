"""What several machines should gain: the job's real graph, with step times scaled to a real run."""

import math
from collections import Counter
from pathlib import Path

from measure import phases, table

from arccot._methods.strategy import Strategy
from arccot_common.engine.cluster.cluster import TASKS_PER_THREAD
from arccot_common.engine.schedule import TASKS_PER_CORE, Schedule
from arccot_common.engine.steps import ordered, seconds
from arccot_common.files.folder import Folder
from arccot_common.terminal.messages import Messages
from arccot_common.units import show_bytes
from comppi import _plan
from comppi._identities import arguments
from comppi._job import Job

CORES = 2  # a machine
LINKS = {"1 Gbit/s": 125e6, "10 Gbit/s": 1250e6}  # bytes a second


def report(digits):
    job, folder = (
        Job(digits, arguments.for_run(()), Strategy()),
        Folder(Path("nothing"), Messages()),
    )
    quotients = job.quotients(folder)
    targets = job.graph(quotients, "")
    measured, modelled = phases(f"comppi {digits}"), Counter()
    for step in ordered(targets):
        modelled[step.phase] += step.cost.seconds
    table(
        f"Seconds of work at {digits:,} digits",
        ["Phase", "Measured", "Cost model"],
        (
            [phase, f"{measured.get(phase, 0):.1f}", f"{time:.1f}"]
            for phase, time in modelled.items()
        ),
    )

    def duration(task):
        return sum(
            s.cost.seconds * measured.get(s.phase, 0) / modelled[s.phase] for s in task.steps
        )

    def local(steps, given=()):
        schedule = Schedule(steps, lambda step: step in given, TASKS_PER_CORE * CORES, CORES)
        return schedule.simulate(CORES, duration)

    def cluster(machines, link):
        """A task first fetches those of its sources that lie on another machine, sharing its own
        machine's link with the other core. What is kept crosses the client's one link."""
        cores = CORES * machines
        schedule = Schedule(targets, lambda _: False, TASKS_PER_THREAD * cores, cores)
        home = sum(step.cost.size for step in schedule.kept)

        def fetched(task):
            return sum(step.cost.size for step in task.sources) * (1 - 1 / machines)

        time = schedule.simulate(cores, lambda t: duration(t) + CORES * fetched(t) / link)
        text = sum(step.cost.size for step in schedule.kept if step.phase == "emit")
        return max(time + text / link, home / link), home

    def row(machines):
        work = {spec: seconds(ordered([step])) for spec, step in quotients.items()}
        shares = [[quotients[spec] for spec in specs] for specs in _plan.share(work, machines)]
        by_hand = max(map(local, shares)) + local(targets, quotients.values())
        carried = sum(step.cost.size for share in shares[1:] for step in share)
        return [
            machines,
            f"{alone / by_hand:.1f}",
            show_bytes(carried),
            *(f"{alone / cluster(machines, link)[0]:.1f}" for link in LINKS.values()),
            show_bytes(cluster(machines, math.inf)[1]),
        ]

    alone = local(targets)
    table(
        f"Model: speed-up over one machine ({alone:.0f} s); the critical path alone allows"
        f" {alone / cluster(10**6, math.inf)[0]:.1f}",
        [
            "Machines",
            "By hand",
            "Carried",
            *(f"Dask, {link}" for link in LINKS),
            "Through the client",
        ],
        map(row, (2, 8, 64)),
    )
