import math
from collections import Counter
from functools import lru_cache, partial
from itertools import combinations, permutations, product

from solver_core.testing import Floor, Wipeout, resource_oracle
from tests.solver_core.oracles import oracle
from tests.solver_core.oracles.unary import check_overload, energy, est, lct, overload, subsets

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


oracle("cumulative.energetic-reduced")(energetic)


def measured(tasks):
    """Every subset, with its window and energy."""
    return [(subset, est(subset), lct(subset), energy(subset)) for subset in subsets(tasks)]


def find_edges(tasks, capacity, extended=False):
    check_overload(tasks, capacity)
    sets = measured(tasks)
    for task in tasks:
        ends = [
            end
            for subset, begin, end, used in sets
            if task not in subset
            if task.ect > end
            or used + task.energy > capacity * (end - min(begin, task.est))
            or (
                extended
                and task.est <= begin
                and used + task.demand * (task.ect - begin) > capacity * (end - begin)
            )
        ]
        if ends and max(ends) >= task.lct:
            raise Wipeout
        for _, begin, end, used in sets if ends else []:
            rest = used - (capacity - task.demand) * (end - begin)
            if end <= max(ends) and rest > 0:
                task.est = max(task.est, begin - (-rest // task.demand))


oracle("cumulative.edge-finding")(resource_oracle(find_edges))
oracle("cumulative.extended-edge-finding")(resource_oracle(partial(find_edges, extended=True)))


@oracle("cumulative.not-first-not-last")
@resource_oracle
def not_first(tasks, capacity):
    for subset, begin, end, used in measured(tasks):
        for task in tasks:
            if task not in subset and used + task.demand * (min(task.ect, end) - begin) > capacity * (
                end - begin
            ):
                task.est = max(task.est, min(other.ect for other in subset))


@oracle("cumulative.disjunctive")
@resource_oracle
def disjunctive(tasks, capacity):
    for task, other in permutations(tasks, 2):
        if task.demand + other.demand > capacity and task.ect > other.lst:
            task.est = max(task.est, other.ect)


def compulsory(tasks, time):
    return sum(task.demand for task in tasks if task.lst <= time < task.ect)


@oracle("cumulative.ttef")
@Floor
@resource_oracle
def time_table_edge_finding(tasks, capacity):
    for begin, end in product({task.est for task in tasks}, {task.lct for task in tasks}):
        inside = [task for task in tasks if begin <= task.est and task.lct <= end]
        outside = [task for task in tasks if task not in inside]
        slack = (
            capacity * (end - begin) - energy(inside) - sum(compulsory(outside, t) for t in range(begin, end))
        )
        if begin < end and slack < 0:
            raise Wipeout
        for task in outside:
            counted = sum(compulsory([task], time) for time in range(begin, end))
            if begin <= task.est < end and energy_within(task, task.est, begin, end) > slack + counted:
                task.est += 1
                return


@oracle("cumulative.time-table-disjunctive")
@Floor
@resource_oracle
def time_table_disjunctive(tasks, capacity):
    for task, other in permutations(tasks, 2):
        if other.est < other.lst:
            first, last = min(other.ect, other.lst) - 1, max(other.ect, other.lst)
            can_avoid_edges = any(
                first < start <= last - other.duration for start in range(other.est, other.lst + 1)
            )
            instants = range(first, last + 1) if can_avoid_edges else (first, last)
            covers = task.est <= first and last < min(task.ect, task.lst)
            if covers and all(task.demand + other.demand + compulsory(tasks, t) > capacity for t in instants):
                task.est = first + 1


@oracle("cumulative.partially-elastic")
@resource_oracle
def partially_elastic(tasks, capacity):
    for begin, end in intervals(tasks):
        left = (task.duration - max(0, begin - task.est) - max(0, task.lct - end) for task in tasks)
        if sum(task.demand * max(0, time) for task, time in zip(tasks, left, strict=True)) > capacity * (
            end - begin
        ):
            raise Wipeout


@oracle("cumulative.preemptive")
@resource_oracle
def preemptive(tasks, capacity):
    """By the minimum cut: every set of tasks needs no more than it can get, instant by instant."""
    for subset, begin, end, needed in measured(tasks):
        wanted = (sum(task.demand for task in subset if task.est <= t < task.lct) for t in range(begin, end))
        if needed > sum(min(capacity, demand) for demand in wanted):
            raise Wipeout


@resource_oracle
def jackson(tasks, capacity):
    """The fully elastic relaxation: each instant's capacity goes to the released task that is due first."""
    left = {task: task.energy for task in sorted(tasks, key=lambda task: task.lct)}
    for time in range(est(tasks), lct(tasks)) if tasks else []:
        room = capacity
        for task in left:
            poured = min(room, left[task]) if task.est <= time < task.lct else 0
            left[task], room = left[task] - poured, room - poured
    if any(left.values()):
        raise Wipeout


oracle("cumulative.decomposition")(Floor(time_table))  # it may do more on variable durations


@lru_cache(maxsize=4096)
def can_schedule(windows, capacity):
    """Each is (est, lct, duration, demand). Tries every order, starting each task as early as it fits."""

    def place(waiting, load, previous):
        for window in waiting:
            begin, end, duration, demand = window
            fitting = (
                start
                for start in range(begin, end - duration + 1)
                if all(load[time] + demand <= capacity for time in range(start, start + duration))
            )
            start = next(fitting, None)
            if start is None:
                return False
            others = list(waiting)
            others.remove(window)
            added = Counter(dict.fromkeys(range(start, start + duration), demand))
            if start >= previous and place(others, load + added, start):
                return True
        return not waiting

    return place(windows, Counter(), -math.inf)


def fits(tasks, capacity, fixed=None):
    windows = (
        (task.est, task.ect if task is fixed else task.lct, task.duration, task.demand) for task in tasks
    )
    return can_schedule(tuple(sorted(windows)), capacity)


@oracle("cumulative.bounds-check")
@resource_oracle
def bounds_check(tasks, capacity):
    if not fits(tasks, capacity):
        raise Wipeout


@oracle("cumulative.bounds-consistency")
@resource_oracle
def bounds(tasks, capacity):
    if not fits(tasks, capacity):
        raise Wipeout
    for task in tasks:
        while not fits(tasks, capacity, fixed=task):
            task.est += 1
