from itertools import combinations

from solver_core.testing import Wipeout, resource_oracle
from tests.oracles import oracle
from tests.oracles.unary import overload

oracle("cumulative.overload")(overload)


@oracle("cumulative.time-table")
@resource_oracle
def time_table(tasks, capacity):
    for task in tasks:
        for time in range(task.est, task.ect):
            certain = sum(
                other.demand for other in tasks if other is not task and other.lst <= time < other.ect
            )
            if certain + task.demand > capacity:
                task.est = time + 1


def intervals(tasks):
    """All of them, not only those that the theory says suffice."""
    times = range(min(task.est for task in tasks), max(task.lct for task in tasks) + 1) if tasks else []
    return combinations(times, 2)


def energy_within(task, start, begin, end):
    return task.demand * max(0, min(end, start + task.duration) - max(begin, start))


def check_energy(tasks, capacity, adjust=False):
    for begin, end in intervals(tasks):
        least = [
            min(energy_within(task, start, begin, end) for start in (task.est, task.lst)) for task in tasks
        ]
        slack = capacity * (end - begin) - sum(least)
        if slack < 0:
            raise Wipeout
        for task, own in zip(tasks, least, strict=True):
            while adjust and energy_within(task, task.est, begin, end) > slack + own:
                task.est += 1


oracle("cumulative.energetic-check")(resource_oracle(check_energy))


@oracle("cumulative.energetic")
@resource_oracle
def energetic(tasks, capacity):
    check_energy(tasks, capacity, adjust=True)
