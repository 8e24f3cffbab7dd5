"""Small seeded instances of the three problems, and their optima by methods that use no list algorithm."""

from functools import cache
from itertools import combinations, product
from math import inf
from random import Random

from portfolio.problems.scheduling.pmspaur.data import Workload
from portfolio.problems.scheduling.pmspaur.enqueue import max_load
from portfolio.problems.scheduling.rcpsp.data import Activity, Project
from portfolio.problems.scheduling.uetuct.data import TaskGraph


def small_workload(seed):
    """Most are drawn again until MaxLoad misses the load bound, which it seldom does."""
    random = Random(seed)
    while True:
        machines = random.choice([1, 2, 2, 3, 3, 3, 3, 4, 4])
        count, resources = random.randint(machines + 1, 7), machines + random.randint(0, 3)
        durations = tuple(random.choice([0, 1, 2, 2, 3, 3, 4, 4, 5, 6, 7]) for _ in range(count))
        data = Workload(machines, durations, tuple(random.randrange(resources) for _ in durations))
        if seed % 4 == 0 or any(
            start + durations[i] > data.load_bound() for i, start in max_load(data).items()
        ):
            return data


def _shuffled(arcs, count, random):
    """Successor lists, numbered in no topological order."""
    name = random.sample(range(count), count)
    return [tuple(sorted({name[j] for i, j in arcs if name[i] == task})) for task in range(count)]


def small_project(seed):
    """Some have tasks of no duration, or a demand above the capacity."""
    random = Random(seed)
    count, capacities = random.randint(3, 7), tuple(random.randint(2, 4) for _ in range(random.randint(1, 2)))
    arcs = [arc for arc in combinations(range(count), 2) if random.random() < 0.2]
    activities = (
        Activity(
            random.choice([0, 1, 1, 2, 2, 3, 4]),
            tuple(random.randint(0, top + (random.random() < 0.02)) for top in capacities),
            successors,
        )
        for successors in _shuffled(arcs, count, random)
    )
    return Project(capacities, tuple(activities))


def small_graph(seed, most=9):
    """Half grow from a forest, whose forks make duplication pay."""
    random = Random(seed)
    count, density = random.randint(4, most), random.choice([0.1, 0.2, 0.4])
    arcs = [arc for arc in combinations(range(count), 2) if random.random() < density]
    if random.random() < 0.5:
        arcs = arcs[::3] + [
            (random.randint(max(0, j - 3), j - 1), j) for j in range(1, count) if random.random() < 0.85
        ]
    return TaskGraph(random.choice([1, 2, 2, 2, 3, 3, 3, 4]), tuple(_shuffled(arcs, count, random)))


def as_project(workload):
    """The machines are one resource, beside the unit ones."""
    units = sorted(set(workload.resources))
    activities = (
        Activity(duration, (1, *(int(unit == resource) for unit in units)), ())
        for duration, resource in zip(workload.durations, workload.resources, strict=True)
    )
    return Project((workload.machines, *[1] * len(units)), tuple(activities))


def best_makespan(project, started=()):
    """Starts any set of tasks at time 0 and whenever one ends; None if there is no schedule.

    A state holds the work left of each task, or None before it starts. Tasks in `started` begin at time 0.
    """
    tasks = project.activities
    before = [[i for i, other in enumerate(tasks) if j in other.successors] for j in range(len(tasks))]

    @cache
    def fits(running):
        return all(
            sum(tasks[i].demands[r] for i in running) <= top for r, top in enumerate(project.capacities)
        )

    @cache
    def time_left(left):
        ready = [i for i, work in enumerate(left) if work is None and all(left[j] == 0 for j in before[i])]
        if empty := [i for i in ready if not tasks[i].duration]:
            return time_left(tuple(0 if i in empty else work for i, work in enumerate(left)))
        options = [tuple(i for i, work in enumerate(left) if work)]
        for task in ready:
            options += [(*running, task) for running in options if fits((*running, task))]
        best = 0 if set(left) == {0} else inf
        for running in filter(None, options):
            works = {i: left[i] or tasks[i].duration for i in running}
            step = min(works.values())
            after = tuple(works[i] - step if i in works else work for i, work in enumerate(left))
            best = min(best, step + time_left(after))
        return best

    best = time_left(tuple(task.duration if i in started else None for i, task in enumerate(tasks)))
    return None if best == inf else best


def best_with_copies(graph):
    """Breadth first over unit times: each machine idles or runs any task whose inputs it has.

    A state is the tasks whose results are everywhere, and what each machine ran last. Running a task again
    later gains nothing, since its first result arrives as soon.
    """
    count = len(graph.successors)
    before = [{i for i in range(count) if j in graph.successors[i]} for j in range(count)]
    states, idle = {(frozenset(), (count,) * graph.machines)}, count
    for time in range(count + 1):
        following = set()
        for known, last in states:
            done = known.union(last) - {idle}
            if len(done) == count:
                return time
            choices = [
                [idle, *(j for j in range(count) if j not in done and before[j] <= known | {own})]
                for own in last
            ]
            following |= {(done, step) for step in {tuple(sorted(step)) for step in product(*choices)}}
        states = following
    raise AssertionError("one machine can run every task in turn")
