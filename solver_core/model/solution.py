"""The values of variables, expressions and tasks in a solution."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Protocol

from solver_core.model.variables import Computed, Variable, WeightedSum


class Interval(Protocol):
    """What a solution reads of a `Task`."""

    @property
    def start(self) -> Variable: ...

    @property
    def presence(self) -> Variable | None: ...

    @property
    def anchored_end(self) -> tuple[Variable, int]: ...


@dataclass(frozen=True)
class Solution:
    """`solution[x]` is the value of a variable or an expression."""

    values: Sequence[int]  # in the order in which the variables were made

    def __getitem__(self, expression: Variable | WeightedSum) -> int:
        if isinstance(expression, Variable):
            return self.values[expression.id >> 1]
        if isinstance(expression, Computed):
            return expression.apply(*(self[operand] for operand in expression.operands))
        return expression.constant + sum(a * self[x] for a, x in expression.terms)

    def starts(self, tasks: Iterable[Interval]) -> list[int]:
        return [self.values[task.start.id >> 1] for task in tasks]

    def span(self, task: Interval) -> tuple[int, int] | None:
        """A task's start and end, or None if it is absent."""
        if task.presence is not None and not self[task.presence]:
            return None
        end, offset = task.anchored_end
        return self[task.start], self[end] + offset
