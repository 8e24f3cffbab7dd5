from itertools import combinations

from solver_core.testing import Wipeout, resource_oracle
from solver_core.testing.windows import sequence_oracle
from tests.solver_core.oracles import oracle


def subsets(tasks, without=None):
    tasks = [task for task in tasks if task is not without]
    return [subset for size in range(1, len(tasks) + 1) for subset in combinations(tasks, size)]


def est(tasks):
    return min(task.est for task in tasks)


def lct(tasks):
    return max(task.lct for task in tasks)


def energy(tasks):
    return sum(task.energy for task in tasks)


def start_after(task, others):
    task.est = max([task.est, *(est(subset) + energy(subset) for subset in subsets(others))])


def check_overload(tasks, capacity):
    if any(energy(subset) > capacity * (lct(subset) - est(subset)) for subset in subsets(tasks)):
        raise Wipeout


overload = oracle("unary.overload")(resource_oracle(check_overload))


@oracle("unary.binary")
@sequence_oracle
def binary(tasks, gap):
    """Every sequence oracle comes with the pairwise rule."""


@oracle("unary.detectable-precedences")
@resource_oracle
def detectable_precedences(tasks, capacity):
    for task in tasks:
        start_after(task, [other for other in tasks if other is not task and task.ect > other.lst])


@oracle("unary.not-first-not-last")
@resource_oracle
def not_last(tasks, capacity):
    for task in tasks:
        for subset in subsets(tasks, without=task):
            if est(subset) + energy(subset) > task.lst:
                task.lct = min(task.lct, max(other.lst for other in subset))


@oracle("unary.edge-finding")
@resource_oracle
def edge_finding(tasks, capacity):
    check_overload(tasks, capacity)
    for task in tasks:
        for subset in subsets(tasks, without=task):
            if est([task, *subset]) + energy([task, *subset]) > lct(subset):
                start_after(task, subset)
