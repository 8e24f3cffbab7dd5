"""The arguments from which the rules on resources make their reasons.

After Vilím (2005) for sets of tasks, and Schutt, Feydy and Stuckey (2013) for energy. All but `explain_pair`
need the windows from `tasks.recall`.
"""

from solver_core.engine.domains import INFINITY, NONE
from solver_core.engine.reason import FAILURE, Reason
from solver_core.kernels.struct import kernel
from solver_core.propagators.resource.tasks import Tasks


@kernel
def explain_pair(tasks: Tasks, reason: Reason, other: int) -> bool:
    """The task that moved ends after the other starts, and cannot overlap it, so it follows it."""
    moved = reason.hint
    est = reason.min(tasks.variable[moved]) + tasks.offset[moved]
    tasks.starts_from(reason, moved, est)
    tasks.starts_by(reason, other, est + tasks.duration[moved] - 1)
    tasks.starts_from(reason, other, tasks.asked_est(reason) - tasks.duration[other])
    return True


@kernel
def explain_completion(tasks: Tasks, reason: Reason, started_by: int, completion: int) -> bool:
    """Of the other tasks that have started by one time, some cannot all end in turn before another."""
    by_est, moved, begin = tasks.by_est(), reason.hint, completion
    for first in range(tasks.size - 1, -1, -1):
        i = by_est[first]
        if i != moved and tasks.lst[i] <= started_by:
            begin -= tasks.duration[i]
            if tasks.est[i] >= begin:
                for j in by_est[first:]:
                    if j != moved and tasks.lst[j] <= started_by:
                        tasks.starts_from(reason, j, begin)
                        tasks.starts_by(reason, j, started_by)
                return True
    return False


@kernel
def explain_overload(tasks: Tasks, reason: Reason, end: int, guest: int) -> int:
    """The tasks due by `end` overload a window, with the guest if there is one.

    Returns the latest end for which they still do, or INFINITY if they do not.
    """
    by_est, energy, lacks_guest = tasks.by_est(), 0, guest != NONE
    for first in range(tasks.size - 1, -1, -1):
        i = by_est[first]
        if i == guest or tasks.lct[i] <= end:
            energy, begin = energy + tasks.demand[i] * tasks.duration[i], tasks.est[i]
            lacks_guest = lacks_guest and i != guest
            if not lacks_guest and energy > tasks.capacity * (end - begin):
                latest = begin + (energy - 1) // tasks.capacity
                for j in by_est[first:]:
                    if j == guest or tasks.lct[j] <= end:
                        tasks.starts_from(reason, j, begin)
                        if j != guest:
                            tasks.starts_by(reason, j, latest - tasks.duration[j])
                return latest
    return INFINITY


@kernel
def explain_energy(tasks: Tasks, reason: Reason) -> bool:
    """The interval of the hint cannot hold what the tasks must spend in it, unless the moved one gives way.

    The energy to spare frees whole tasks, and the rest weakens the bounds of one.
    """
    begin, end = reason.begin, reason.end
    moved, overlap = NONE if reason.kind == FAILURE else reason.hint, 0
    spare = -tasks.capacity * (end - begin) - 1
    if moved != NONE:
        if tasks.asks_est(reason):
            overlap = _overlap(tasks, moved, begin, end, tasks.est[moved], tasks.asked_est(reason) - 1)
        else:
            est = tasks.asked_lct(reason) + 1 - tasks.duration[moved]
            overlap = _overlap(tasks, moved, begin, end, est, tasks.lst[moved])
        spare += tasks.demand[moved] * overlap
    for j in tasks.members():
        if j != moved:
            spare += tasks.demand[j] * _overlap(tasks, j, begin, end, tasks.est[j], tasks.lst[j])
    if spare < 0:
        return False
    weakened = moved
    for j in tasks.members():
        inside = 0 if j == moved else _overlap(tasks, j, begin, end, tasks.est[j], tasks.lst[j])
        if tasks.demand[j] * inside <= spare:
            spare -= tasks.demand[j] * inside
        elif weakened == NONE:
            weakened, overlap = j, inside
        else:
            tasks.starts_from(reason, j, begin + inside - tasks.duration[j])
            tasks.starts_by(reason, j, end - inside)
    overlap -= spare // tasks.demand[weakened]
    if overlap > 0 and (moved == NONE or tasks.asks_est(reason)):
        tasks.starts_from(reason, weakened, begin + overlap - tasks.duration[weakened])
    if overlap > 0 and not tasks.asks_est(reason):
        tasks.starts_by(reason, weakened, end - overlap)
    return True


@kernel
def _overlap(tasks: Tasks, i: int, begin: int, end: int, est: int, lst: int) -> int:
    """The least time that the task spends in [begin, end), if it starts from est to lst."""
    return max(0, min(tasks.duration[i], end - begin, est + tasks.duration[i] - begin, end - lst))
