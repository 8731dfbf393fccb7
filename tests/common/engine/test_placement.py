"""Which of a cluster's workers gets a task, and how many threads."""

from arccot_common.engine.cluster.placement import choose, shares
from arccot_common.engine.cluster.roster import Member
from arccot_common.engine.costs import Cost
from arccot_common.engine.steps import File, Step
from arccot_common.engine.tasks import Task

SOURCE = Step(File("source"), cost=Cost(1, 1, 1000))


def task(*, long=False):
    return Task([Step(File("step"), list, (SOURCE,), Cost(1, 1, 1, spills=long))])


def member(host, *tasks, cores=16, failed=(), due=1):
    about = {"host": host, "nthreads": 1}
    return Member("", about, cores=cores, tasks=dict.fromkeys(tasks, due), failed={*failed})


def test_a_task_goes_to_a_free_worker_near_its_source():
    far, near, maker = members = [member("a"), member("b"), member("b")]
    for expected, due in ((maker, 5), (near, 3), (far, 4), (near, 9)):
        assert choose(task(), members, {"source": maker}) is expected
        expected.tasks[task()] = due


def test_a_retry_goes_as_far_away_as_it_can():
    members = [member("a", failed=["step"]), member("a", task()), member("b", task(), task())]
    while members:
        assert choose(task(), members, {"source": members[0]}) is members[-1]
        members.pop()


def test_a_worker_that_has_failed_twice_comes_last():
    once, twice, thrice = (member("a", failed=steps) for steps in (["step"], "xy", "xyz"))
    assert choose(task(), [thrice, twice, once], {}) is once
    assert choose(task(), [thrice, twice], {}) is twice


def test_long_products_divide_the_cores_that_other_tasks_leave_on_their_host():
    first, second = (member("a", task(long=True), task()) for _ in range(2))
    plain, idle = [member("a", task()) for _ in range(3)], member("a")
    alone, confined = member("b", task(long=True)), member("c", task(long=True), cores=1)
    assert shares([first, second, *plain, idle, alone, confined, member("c", task())]).items() > {
        (first, 6),
        (second, 6),
        (plain[0], 1),
        (alone, 16),
        (confined, 1),
    }
