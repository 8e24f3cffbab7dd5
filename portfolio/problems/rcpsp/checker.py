from portfolio.problems.base import Answer, InvalidSolution
from portfolio.problems.checking import starts_of
from portfolio.problems.rcpsp.data import Project


def check_schedule(project: Project, answer: Answer) -> int:
    """The makespan. `starts` lists the activities in file order."""
    starts = starts_of(answer, len(project.activities))
    events = []
    makespan = 0
    for number, (start, activity) in enumerate(zip(starts, project.activities, strict=True), 1):
        end = start + activity.duration
        makespan = max(makespan, end)
        for successor in activity.successors:
            if starts[successor] < end:
                raise InvalidSolution(f"activity {successor + 1} starts before its predecessor {number} ends")
        if activity.duration:
            events += [(start, 1, activity.demands), (end, -1, activity.demands)]
    events.sort()  # at one time, ends come before starts
    for resource, capacity in enumerate(project.capacities):
        load = 0
        for time, sign, demands in events:
            load += sign * demands[resource]
            if load > capacity:
                raise InvalidSolution(
                    f"resource {resource + 1} is over its capacity {capacity} at time {time}"
                )
    return makespan
