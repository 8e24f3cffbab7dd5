from portfolio.problems.base import Answer
from portfolio.problems.picture import Bar, Picture, usage
from portfolio.problems.scheduling.pmspaur.data import Workload


def draw_downloads(workload: Workload, answer: Answer) -> Picture:
    """A lane per resource, above the number of busy machines."""
    bars = [
        Bar(f"resource {resource}", start, start + workload.durations[task], str(task), resource)
        for task, (start, resource) in enumerate(zip(answer["starts"], workload.resources, strict=True))
    ]
    return Picture(bars, [usage("machines", ((bar.start, bar.end, 1) for bar in bars), workload.machines)])
