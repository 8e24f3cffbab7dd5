"""Changes to a list of tasks that keep each behind its predecessors."""

from solver_core.kernels.random import Random
from solver_core.kernels.sorting import sort_by
from solver_core.kernels.struct import Ints, kernel
from solver_core.search.local.graph import Links


@kernel
def shift_along(tasks: Ints, before: Links, after: Links, random: Random) -> None:
    """Move one task along the list, no further than its precedences allow."""
    place, target = random.below(len(tasks)), random.below(len(tasks))
    v, direction = tasks[place], 1 if target > place else -1
    links = after if target > place else before
    while place != target:
        for k in links.span(v):
            if links.node[k] == tasks[place + direction]:
                return
        tasks[place], tasks[place + direction] = tasks[place + direction], v
        place += direction


@kernel
def turn_round(tasks: Ints, starts: Ints, duration: Ints, ends: Ints) -> None:
    """List the tasks by decreasing end. It fills in `ends`."""
    count = len(tasks)
    for v in range(count):
        ends[v] = starts[v] + duration[v]
    sort_by(tasks, ends)
    for k in range(count >> 1):
        tasks[k], tasks[count - 1 - k] = tasks[count - 1 - k], tasks[k]
