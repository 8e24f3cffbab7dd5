"""Small random scheduling models, and their optimum by enumeration."""

from functools import cache
from itertools import combinations, permutations, product
from random import Random

from solver_core import Cumulative, Model, Unary


@cache
def random_schedule(seed, irregular=False, scale=1):
    """A model and its optimum (None if infeasible). Irregular ones have time lags or an earliness cost."""
    random = Random(seed)
    durations = [random.choice([0, 1, 1, 2, 2, 3]) for _ in range(random.randint(3, 5))]
    horizon, count = random.randint(4, 7), len(durations)
    releases = [random.choice([0, 0, 0, 1, 2]) for _ in durations]
    order = random.sample(range(count), count)
    arcs = [(i, j, random.choice([0, 0, 1])) for i, j in combinations(order, 2) if random.random() < 0.2]
    weights = [random.randint(0, 3) for _ in durations] if random.random() < 0.4 else None
    if irregular:
        i, j = random.sample(range(count), 2)
        arcs += [(i, j, -durations[i]), (j, i, -durations[j] - random.randint(0, 1))][: random.randint(0, 2)]
        weights = [random.randint(-2, 3) for _ in durations] if random.random() < 0.5 else weights
    resources = [
        ([random.randint(0, 1) for _ in durations], 1),
        ([random.randint(0, 3) for _ in durations], 3),
    ]

    model = Model(horizon * scale)
    tasks = [model.task(p * scale, release * scale) for p, release in zip(durations, releases, strict=True)]
    model.add(*(tasks[i].before(tasks[j], delay * scale) for i, j, delay in arcs))
    model.add(Unary(task for task, used in zip(tasks, resources[0][0], strict=True) if used))
    model.add(Cumulative(tasks, *resources[1]))
    ends = [task.end for task in tasks]
    model.minimize(
        sum(w * end for w, end in zip(weights, ends, strict=True)) if weights else model.maximum(ends)
    )

    costs = []
    for starts in product(*(range(r, horizon - p + 1) for r, p in zip(releases, durations, strict=True))):
        ends = [start + p for start, p in zip(starts, durations, strict=True)]
        if all(ends[i] + delay <= starts[j] for i, j, delay in arcs) and all(
            sum(demands[i] for i in range(count) if starts[i] <= time < ends[i]) <= capacity
            for demands, capacity in resources
            for time in starts
        ):
            costs.append(sum(w * end for w, end in zip(weights, ends, strict=True)) if weights else max(ends))
    return model, min(costs) * scale if costs else None


def job_shop(size, seed=1):
    random, model = Random(seed), Model()
    machines, ends = [[] for _ in range(size)], []
    for _ in range(size):
        tasks = [model.task(random.randint(1, 99)) for _ in range(size)]
        model.add(*(tasks[k].before(tasks[k + 1]) for k in range(size - 1)))
        for task, machine in zip(tasks, random.sample(machines, size), strict=True):
            machine.append(task)
        ends.append(tasks[-1].end)
    model.add(*map(Unary, machines))
    model.minimize(model.maximum(ends))
    return model


def makespan_model(durations, releases, lags, resources, horizon):
    """Lags are (i, j, gap) between starts, and resources (demands, capacity)."""
    model = Model(horizon)
    tasks = [model.task(duration, release) for duration, release in zip(durations, releases, strict=True)]
    model.add(*(tasks[i].start + gap <= tasks[j].start for i, j, gap in lags))
    for demands, capacity in resources:
        users = [task for task, demand in zip(tasks, demands, strict=True) if demand]
        model.add(Unary(users) if capacity == 1 else Cumulative(tasks, demands, capacity))
    model.minimize(model.maximum(task.end for task in tasks))
    return model


def random_project(seed, count, unit=1, time_lags=False):
    """Arguments for `makespan_model`. With a large unit, the times have no common divisor."""
    random = Random(seed)

    def time(choices):
        units = random.choice(choices)
        return units and units * unit + random.randrange(unit)

    durations = [time([0, 1, 2, 3, 4, 5, 6, 7]) for _ in range(count)]
    releases = [time([0, 0, 0, 0, 3]) for _ in durations]
    order = random.sample(range(count), count)
    lags = [
        (i, j, durations[i] + time([0, 0, 1])) for i, j in combinations(order, 2) if random.random() < 0.12
    ]
    if time_lags:
        lags += [(*random.sample(range(count), 2), time([0, 1, 3]) - time([0, 4, 8])) for _ in range(3)]
    capacities = random.choice([[1, 1, 1], [1, 1], [4, 6], [3], [1, 5, 9], [2**50, 2**40]])
    resources = [([random.randint(0, min(c, 5 * (c // 9 + 1))) for _ in durations], c) for c in capacities]
    horizon = sum(durations) * random.choice([2, 3, 6, 1000]) // 4 + unit
    return durations, releases, lags, resources, horizon


def shortest_makespan(durations, releases, lags, resources, horizon):
    """By brute force, or None: while some tasks overload a resource, try every order of two of them."""

    def earliest(lags):
        starts = list(releases)
        for _ in range(len(starts) + 1):
            late = [(i, j, gap) for i, j, gap in lags if starts[i] + gap > starts[j]]
            if not late:
                return starts
            for i, j, gap in late:
                starts[j] = max(starts[j], starts[i] + gap)
        return None

    def best(lags, limit):
        starts = earliest(lags)
        makespan = limit if starts is None else max(map(sum, zip(starts, durations, strict=True)))
        if makespan >= limit:
            return limit
        for time, (demands, capacity) in product(sorted(starts), resources):
            running = [
                i for i, start in enumerate(starts) if demands[i] and start <= time < start + durations[i]
            ]
            running.sort(key=demands.__getitem__, reverse=True)
            for size in range(1, len(running) + 1):
                if sum(demands[i] for i in running[:size]) > capacity:
                    for i, j in permutations(running[:size], 2):
                        limit = best([*lags, (i, j, durations[i])], limit)
                    return limit
        return makespan

    makespan = best(lags, horizon + 1)
    return makespan if makespan <= horizon else None
