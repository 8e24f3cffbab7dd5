from portfolio.problems.base import Answer, InvalidSolution
from portfolio.problems.common.checking import check_capacities, starts_of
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
    check_capacities(placed, project.capacities)
    return max(end for _, end, _ in placed)
