"""Small random scheduling models, and their optimum by enumeration."""

from functools import cache
from itertools import combinations, product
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
