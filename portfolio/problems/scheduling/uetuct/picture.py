from portfolio.problems.base import Answer
from portfolio.problems.picture import Bar, Picture
from portfolio.problems.scheduling.uetuct.data import TaskGraph


def draw_copies(graph: TaskGraph, answer: Answer) -> Picture:
    """A lane per machine that is used. Duplicated tasks have the second colour."""
    bars = [
        Bar(f"machine {machine}", start, start + 1, str(task), int(len(copies) > 1))
        for task, (start, copies) in enumerate(zip(answer["starts"], answer["machines"], strict=True))
        for machine in copies
    ]
    used = sorted({machine for copies in answer["machines"] for machine in copies})
    return Picture(bars, lanes=[f"machine {machine}" for machine in used])
