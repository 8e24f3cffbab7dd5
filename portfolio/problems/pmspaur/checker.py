from portfolio.problems.base import Answer, InvalidSolution
from portfolio.problems.checking import starts_of
from portfolio.problems.pmspaur.data import Workload


def check_downloads(workload: Workload, answer: Answer) -> int:
    """The makespan. Machines are alike, so it is enough that no more tasks run at once than there are."""
    starts = starts_of(answer, len(workload.durations))
    ends = [start + duration for start, duration in zip(starts, workload.durations, strict=True)]
    events = []
    for start, end, resource in zip(starts, ends, workload.resources, strict=True):
        if start < end:
            events += [(start, True, resource), (end, False, resource)]
    busy: set[int] = set()
    for time, begins, resource in sorted(events):  # at one time, ends come before starts
        if not begins:
            busy.remove(resource)
        elif resource in busy:
            raise InvalidSolution(f"resource {resource} serves two tasks at time {time}")
        elif len(busy) == workload.machines:
            raise InvalidSolution(f"more than {workload.machines} tasks run at time {time}")
        else:
            busy.add(resource)
    return max(ends)
