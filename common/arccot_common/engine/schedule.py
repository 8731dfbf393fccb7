"""What is left of a job: its tasks, what they will need, and which may start next."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Sequence
from heapq import nlargest

from arccot_common.engine.steps import Step, ordered, seconds
from arccot_common.engine.tasks import Task

# A task is worth a file if it takes this long: a snapshot of ten million digits takes about 10 ms.
SHORTEST_TASK = 0.05
_WORTH_AHEAD = 0.005  # seconds; a shorter step gains less by running early than its file costs
LONGEST_TASK = 4.0  # bundling never puts more seconds than this at risk
_CHAIN = 3  # usual tasks in one, where they could only run in turn
_LAST_TASKS = 6  # that what is left is cut into, at the least
_HEAD_START = 1.5  # times its length, for a chain, as it must share the cores; more only takes disk
TASKS_PER_CORE = 8  # enough that no worker idles for long at the end


def bundle(order: Sequence[Step], kept: Collection[Step], pieces: int) -> list[Task]:
    """Group steps into about this many tasks, to spare files that would save little.

    A step joins a task only if nothing outside that task needs it. Tasks shrink towards the end,
    so that the cores finish together. But if a task waits for nothing else than the step does, no
    two cores could share them, and together they may be longer. Steps that run ahead are taken to
    be done by then.
    """
    usual, to_come = seconds(order) / pieces, 0.0
    owner: dict[Step, Step] = {}
    needed_by: dict[Step, set[Step]] = defaultdict(set)
    awaited: dict[Step, set[Step]] = defaultdict(set)
    load: dict[Step, float] = defaultdict(float)
    for step in reversed(order):
        last, *others = needed_by[step] or {step}
        to_come += step.cost.seconds
        in_turn = awaited[last] <= {step, *step.inputs}
        limit = _CHAIN * usual if in_turn else min(usual, to_come / _LAST_TASKS)
        limit = min(max(limit, SHORTEST_TASK), LONGEST_TASK)
        is_apart = step in kept or (step.ahead and step.cost.seconds > _WORTH_AHEAD)
        if others or is_apart or load[last] + step.cost.seconds > limit:
            last = step
        awaited[last] = awaited[last] - {step} | {each for each in step.inputs if not each.ahead}
        owner[step] = last
        load[last] += step.cost.seconds
        for each in step.inputs:
            needed_by[each].add(last)
    groups: dict[Step, list[Step]] = {step: [] for step in order if owner[step] is step}
    for step in order:
        groups[owner[step]].append(step)
    return [Task(group) for group in groups.values()]


def in_starting_order(tasks: Sequence[Task], cores: int) -> list[Task]:
    """Depth first, which keeps few files alive. But a task at the head of a long chain comes
    forward, so that the chain is not left to run alone at the end."""
    chain: dict[Step, float] = defaultdict(float)  # the longest that waits for each result
    end = before = sum(task.seconds for task in tasks) / cores
    due: dict[Task, float] = {}
    for task in reversed(tasks):
        before -= task.seconds / cores
        to_come = task.seconds + chain[task.result]
        due[task] = min(before, end - min(cores, _HEAD_START) * to_come)
        for source in task.sources:
            chain[source] = max(chain[source], to_come)
    return sorted(tasks, key=due.__getitem__)


class Schedule:
    def __init__(
        self, targets: Sequence[Step], done: Callable[[Step], bool], pieces: int, cores: int
    ) -> None:
        self.everything = ordered(targets)
        self.steps = ordered(targets, done)
        self.kept = {*targets, *(step for step in self.everything if step.file.about)}
        self.tasks = in_starting_order(bundle(self.steps, self.kept, pieces), cores)

        pending = set(self.steps)
        self._place = {task: place for place, task in enumerate(self.tasks)}
        self._users: dict[Step, list[Task]] = defaultdict(list)
        for task in self.tasks:
            for source in task.sources:
                self._users[source].append(task)
        self._uses = Counter({source: len(users) for source, users in self._users.items()})
        self._awaited = {task: len(pending.intersection(task.sources)) for task in self.tasks}
        self._ready = [self._place[task] for task in self.tasks if not self._awaited[task]]

    def disk(self, slots: int, need: Callable[[Task], int], afterwards: int) -> int:
        """Peak bytes of new files, if this many more are written at the end.

        While a task runs there are the results that are still needed, and what it needs itself.
        Beside it may run the largest of the next few tasks, unless they must wait for it.
        """
        needs = {task: need(task) for task in self.tasks}
        uses, made, peak, held = self._uses.copy(), set(self.steps) - self.kept, 0, 0
        for place, task in enumerate(self.tasks):
            awaited, free = {task.result}, []
            for later in self.tasks[place + 1 : place + 2 * slots]:
                if awaited.isdisjoint(later.sources):
                    free.append(needs[later])
                else:
                    awaited.add(later.result)
            peak = max(peak, held + needs[task] + sum(nlargest(slots - 1, free)))
            uses.subtract(task.sources)
            spent = (step for step in task.sources if step in made and not uses[step])
            held += task.result.cost.size - sum(step.cost.size for step in spent)
        return max(peak, held + afterwards)

    def take(self, fits: Callable[[Task], bool] = lambda _: True) -> Task | None:
        """The first ready task that fits."""
        for place in sorted(self._ready):
            if fits(self.tasks[place]):
                self._ready.remove(place)
                return self.tasks[place]
        return None

    def put_back(self, task: Task) -> None:
        self._ready.append(self._place[task])

    def finish(self, task: Task) -> list[Step]:
        """Note that a result is there, and return the snapshots that nothing needs any more."""
        for user in self._users[task.result]:
            self._awaited[user] -= 1
            if not self._awaited[user]:
                self.put_back(user)
        self._uses.subtract(task.sources)
        return [step for step in task.sources if not self._uses[step] and step not in self.kept]

    def simulate(
        self,
        workers: int,
        duration: Callable[[Task], float],
        take: Callable[[Collection[Task]], Task | None] | None = None,
    ) -> float:
        """Use the schedule up, and return how long the workers would take. `take` chooses the next
        task, given those that are running."""
        now = 0.0
        ends: dict[Task, float] = {}
        while self._ready or ends:
            while len(ends) < workers and (task := take(ends) if take else self.take()):
                ends[task] = now + duration(task)
            now = ends.pop(task := min(ends, key=ends.__getitem__))
            self.finish(task)
        return now
