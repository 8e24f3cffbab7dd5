from dataclasses import dataclass


@dataclass(frozen=True)
class TaskGraph:
    """Tasks last one unit. A result reaches other machines one unit later, and a task may run on several."""

    machines: int
    successors: tuple[tuple[int, ...], ...]  # counted from 0, sorted, each once

    def arcs(self) -> list[tuple[int, int]]:
        return [(task, successor) for task, listed in enumerate(self.successors) for successor in listed]

    def predecessors(self) -> list[list[int]]:
        lists: list[list[int]] = [[] for _ in self.successors]
        for task, successor in self.arcs():
            lists[successor].append(task)
        return lists
