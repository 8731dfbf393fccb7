"""What several machines should gain: the job's real graph, with step times scaled to a real run."""

import math
import timeit
from collections import Counter
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from measure import phases, table

from arccot._methods.strategy import Strategy
from arccot_common.arithmetic.allowance import FFT_BITS, Allowance, allowing
from arccot_common.engine.schedule import TASKS_PER_CORE, Schedule
from arccot_common.engine.steps import ordered, seconds
from arccot_common.engine.tasks import Task
from arccot_common.files.folder import Folder
from arccot_common.terminal.messages import Messages
from arccot_common.units import show_bytes
from comppi import _plan
from comppi._identities import arguments
from comppi._job import Job

FORMULAE = {"Default pair": (), "Chudnovsky": ("chudnovsky",)}
MACHINES = {2: (2, 8, 64), 16: (2, 8)}  # their counts, by the cores of each
LINKS = {"1 Gbit/s": 125e6, "10 Gbit/s": 1250e6}  # bytes a second


def graph(digits, names):
    job = Job(digits, arguments.for_run(names), Strategy())
    quotients = job.quotients(Folder(Path("nothing"), Messages()))
    return quotients, job.graph(quotients, "")


def uses_threads(step):
    return step.cost.spills and step.cost.longest > FFT_BITS


def parallel_share():
    """Of the time of a step that uses threads: by Amdahl's law, from real steps on one and two."""
    values, times = {}, Counter()

    def run(step, threads):
        with allowing(Allowance(threads=lambda: threads)):
            values[step] = Task([step]).recipe().evaluate(known.__getitem__, {})

    for step in ordered(graph(20_000_000, ("chudnovsky",))[0].values()):
        known = {each.file: values[each] for each in step.inputs}
        run(step, 1)
        for threads in (1, 2) if uses_threads(step) else ():
            times[threads] += min(timeit.repeat(partial(run, step, threads), number=1, repeat=5))
    return 2 * (1 - times[2] / times[1])


@dataclass
class Running:
    worker: object
    work: float  # seconds that are left, on one thread
    parallel: float  # the share of them that threads divide
    bytes: float  # yet to be fetched
    sender: str  # the host of the largest source that must travel


def play(schedule, duration, parallel, machines, cores, link=math.inf):
    """The seconds of a job whose tasks are placed, and given threads, as the engine does it.

    There is a worker to each core. A task first fetches the sources that its host lacks, sharing
    the links at both ends with the other tasks that are fetching.
    """
    from arccot_common.engine.cluster import placement
    from arccot_common.engine.cluster.roster import Member

    hosts = [str(n) for n in range(machines)] * cores
    workers = [Member("", {"host": host, "nthreads": 1}, cores=cores) for host in hosts]
    now, running, makers, copies = 0.0, {}, {}, set()

    def start(task):
        worker = placement.choose(task, [each for each in workers if not each.tasks], makers)
        worker.tasks[task] = now
        far = [
            (step.cost.size, makers[step.file.name].host)
            for step in task.sources
            if machines > 1 and (step, worker.host) not in copies
        ]
        copies.update((step, worker.host) for step in (*task.sources, task.result))
        makers[task.result.file.name] = worker
        work = sum(map(duration, task.steps)) + 1e-9
        shared = parallel * sum(map(duration, filter(uses_threads, task.steps))) / work
        fetched = sum(size for size, _ in far) if link < math.inf else 0
        running[task] = Running(worker, work, shared, fetched, max(far, default=(0, ""))[1])

    while True:
        while len(running) < len(workers) and (task := schedule.take()):
            start(task)
        if not running:
            return now
        threads = placement.shares([each.worker for each in running.values()])
        senders = Counter(each.sender for each in running.values() if each.bytes)
        receivers = Counter(each.worker.host for each in running.values() if each.bytes)
        waits = {
            task: each.bytes / link * max(senders[each.sender], receivers[each.worker.host])
            or each.work * (1 - each.parallel + each.parallel / threads[each.worker])
            for task, each in running.items()
        }
        now += (passed := min(waits.values()))
        for task, each in list(running.items()):
            if each.bytes:
                each.bytes *= 1 - passed / waits[task]
            elif waits[task] > passed:
                each.work *= 1 - passed / waits[task]
            else:
                del running[task], each.worker.tasks[task]
                schedule.finish(task)


def rows(digits, formula, parallel):
    """The table of phases is printed on the way."""
    from arccot_common.engine.cluster.cluster import TASKS_PER_THREAD

    quotients, targets = graph(digits, FORMULAE[formula])
    measured, modelled = phases(" ".join(["comppi", str(digits), *FORMULAE[formula]])), Counter()
    for step in ordered(targets):
        modelled[step.phase] += step.cost.seconds
    table(
        f"{formula}: seconds of work at {digits:,} digits",
        ["Phase", "Measured", "Cost model"],
        (
            [phase, f"{measured.get(phase, 0):.1f}", f"{time:.1f}"]
            for phase, time in modelled.items()
        ),
    )

    def duration(step):
        return step.cost.seconds * measured.get(step.phase, 0) / modelled[step.phase]

    def local(cores, steps, given=()):
        schedule = Schedule(steps, lambda step: step in given, TASKS_PER_CORE * cores, cores)
        return play(schedule, duration, parallel, 1, cores)

    def cluster(cores, machines, link):
        """What is kept crosses the client's one link, and the text does so last."""
        threads = cores * machines
        schedule = Schedule(targets, lambda _: False, TASKS_PER_THREAD * threads, threads)
        home = sum(step.cost.size for step in schedule.kept)
        text = sum(step.cost.size for step in schedule.kept if step.phase == "emit")
        time = play(schedule, duration, parallel, machines, cores, link)
        return max(time + text / link, home / link), home

    work = {spec: seconds(ordered([step])) for spec, step in quotients.items()}
    for cores, counts in MACHINES.items():
        alone, last = local(cores, targets), local(cores, targets, quotients.values())
        for machines in counts:
            shares = [[quotients[spec] for spec in specs] for specs in _plan.share(work, machines)]
            by_hand = max(local(cores, share) for share in shares) + last
            by_dask = [cluster(cores, machines, link) for link in LINKS.values()]
            yield [
                formula,
                f"{machines} of {cores} cores",
                f"{alone:.1f} s",
                f"{alone / by_hand:.1f}" if len(shares) > 1 else "",
                show_bytes(sum(step.cost.size for share in shares[1:] for step in share)),
                *(f"{alone / time:.1f}" for time, _ in by_dask),
                show_bytes(by_dask[0][1]),
            ]


def report(digits):
    parallel = parallel_share()
    heading = ["Formula", "Machines", "One machine", "By hand", "Carried"]
    table(
        f"Model: speed-up over one machine, if threads divide {parallel:.0%} of a long step's time",
        [*heading, *(f"Dask, {link}" for link in LINKS), "Through the client"],
        [row for formula in FORMULAE for row in rows(digits, formula, parallel)],
    )
