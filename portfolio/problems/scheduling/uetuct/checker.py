from portfolio.problems.base import Answer, InvalidSolution
from portfolio.problems.common.checking import starts_of
from portfolio.problems.scheduling.uetuct.data import TaskGraph


def check_copies(graph: TaskGraph, answer: Answer) -> int:
    """The makespan. `machines` lists, for each task, those that run a copy of it at its start."""
    starts, machines = starts_of(answer, len(graph.successors)), answer.get("machines")
    if not isinstance(machines, list) or len(machines) != len(starts):
        raise InvalidSolution(f"expected {len(starts)} lists of machines")
    taken = set()
    for task, (start, copies) in enumerate(zip(starts, machines, strict=True)):
        if not isinstance(copies, list) or not copies:
            raise InvalidSolution(f"task {task} runs on no machine")
        for machine in copies:
            if type(machine) is not int or not 0 <= machine < graph.machines:
                raise InvalidSolution(f"task {task} runs on {machine!r}, which is not a machine")
            if (machine, start) in taken:
                raise InvalidSolution(f"machine {machine} runs two tasks at time {start}")
            taken.add((machine, start))
    for task, successors in enumerate(graph.successors):
        for successor in successors:
            delay = 0 if set(machines[successor]) <= set(machines[task]) else 1
            if starts[successor] < starts[task] + 1 + delay:
                raise InvalidSolution(f"task {successor} starts before it has the result of task {task}")
    return max(starts) + 1
