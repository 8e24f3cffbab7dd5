from solver_core.testing import Wipeout
from tests.solver_core.oracles import oracle


def serial_start(tasks, arcs, demands, capacities, placed, task):
    """Tries every time in turn. `placed` maps tasks to their starts; None if the task cannot come next."""
    before = [first for first, second in arcs if second == task]
    if not set(before) <= set(placed):
        return None
    ends = {other: start + tasks[other].duration for other, start in placed.items()}
    ready = max([tasks[task].start.low, *(ends[other] for other in before)])
    for start in range(ready, max([ready, *ends.values()]) + 1):
        if all(
            demands[task][r]
            + sum(demands[other][r] for other in placed if placed[other] <= time < ends[other])
            <= capacity
            for r, capacity in enumerate(capacities)
            for time in range(start, start + tasks[task].duration)
        ):
            return start
    return None


def enqueue_start(workload, placed, task):
    """Each placed task took a machine that was free from exactly its start."""
    ends = {other: start + workload.durations[other] for other, start in placed.items()}
    machines = [0] * workload.machines
    for other, start in placed.items():
        machines[machines.index(start)] = ends[other]
    sharing = [end for other, end in ends.items() if workload.resources[other] == workload.resources[task]]
    return max([min(machines), *sharing])


def order_oracle(start_of):
    """Godet's propositions 6.1 and 6.2, for `start_of(*the algorithm's data, placed, task)`."""

    def channel(order, domains):
        placed = {}
        for position in order.positions:
            waiting = [task for task in range(len(order.starts)) if task not in placed]
            offers = {task: start_of(*order.algorithm.args, placed, task) for task in waiting}
            offers = {task: start for task, start in offers.items() if start is not None}
            if not offers:
                raise Wipeout
            if order.earliest_first:
                offers = {task: start for task, start in offers.items() if start == min(offers.values())}
            domains.keep(position, [i for i in offers if offers[i] in domains.values(order.starts[i])])
            if len(domains.values(position)) > 1:
                return
            task = domains.min(position)
            placed[task] = offers[task]
            domains.keep(order.starts[task], [offers[task]])

    return channel


oracle("order.channel")(order_oracle(serial_start))
