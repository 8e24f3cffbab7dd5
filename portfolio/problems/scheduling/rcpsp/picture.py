from portfolio.problems.base import Answer
from portfolio.problems.picture import Bar, Picture, usage
from portfolio.problems.scheduling.rcpsp.data import Project


def draw_project(project: Project, answer: Answer) -> Picture:
    """The activities, numbered from 1 as in the files, above the use of each resource."""
    placed = [
        (start, start + activity.duration, activity.demands)
        for activity, start in zip(project.activities, answer["starts"], strict=True)
    ]
    bars = [Bar("activities", start, end, str(number), 0) for number, (start, end, _) in enumerate(placed, 1)]
    curves = [
        usage(f"resource {index + 1}", ((start, end, uses[index]) for start, end, uses in placed), capacity)
        for index, capacity in enumerate(project.capacities)
    ]
    return Picture(bars, curves)
