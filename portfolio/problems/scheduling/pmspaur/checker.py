from collections import defaultdict

from portfolio.problems.base import Answer, InvalidSolution
from portfolio.problems.common.checking import first_overlap, first_overload, starts_of
from portfolio.problems.scheduling.pmspaur.data import Workload


def check_downloads(workload: Workload, answer: Answer) -> int:
    """The makespan. Machines are alike, so it is enough that no more tasks run at once than there are."""
    starts = starts_of(answer, len(workload.durations))
    spans = [(start, start + duration) for start, duration in zip(starts, workload.durations, strict=True)]
    served = defaultdict(list)
    for resource, span in zip(workload.resources, spans, strict=True):
        served[resource].append(span)
    for resource, own in served.items():
        if (time := first_overlap(own)) is not None:
            raise InvalidSolution(f"resource {resource} serves two tasks at time {time}")
    if (time := first_overload(((start, end, 1) for start, end in spans), workload.machines)) is not None:
        raise InvalidSolution(f"more than {workload.machines} tasks run at time {time}")
    return max(end for _, end in spans)
