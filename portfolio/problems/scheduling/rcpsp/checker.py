from portfolio.problems.base import Answer, InvalidSolution
from portfolio.problems.common.checking import first_overload, starts_of
from portfolio.problems.scheduling.rcpsp.data import Project


def check_schedule(project: Project, answer: Answer) -> int:
    """The makespan. `starts` lists the activities in file order."""
    starts = starts_of(answer, len(project.activities))
    placed = []
    for number, (start, activity) in enumerate(zip(starts, project.activities, strict=True), 1):
        end = start + activity.duration
        for successor in activity.successors:
            if starts[successor] < end:
                raise InvalidSolution(f"activity {successor + 1} starts before its predecessor {number} ends")
        placed.append((start, end, activity.demands))
    for resource, capacity in enumerate(project.capacities):
        uses = ((start, end, demands[resource]) for start, end, demands in placed)
        if (time := first_overload(uses, capacity)) is not None:
            raise InvalidSolution(f"resource {resource + 1} is over its capacity {capacity} at time {time}")
    return max(end for _, end, _ in placed)
