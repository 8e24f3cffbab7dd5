"""A task that can be carried out in several ways."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from random import Random
from typing import Any

from solver_core.model.constraint import Constraint
from solver_core.model.examples import example_origin
from solver_core.model.expressions import IntVar, Solution, Task


@dataclass(eq=False)
class Alternatives(Constraint):
    """Made by `Model.alternatives`. Exactly one option is present, and `task` has its start and end.

    Put precedences on `task`, and each option on its resources. An only option is `task` itself.
    """

    kind = "alternatives"
    deciding_rule = "alternatives.bounds"
    default_rules = (deciding_rule,)

    task: Task
    options: Sequence[Task]

    @property
    def variables(self) -> Sequence[IntVar]:
        return list(dict.fromkeys(x for task in (self.task, *self.options) for x in task.variables))

    def chosen(self, solution: Solution) -> int:
        """The position of the option that is present."""
        return next(k for k, option in enumerate(self.options) if solution.span(option))

    def holds(self, solution: Solution) -> bool:
        return [span for span in map(solution.span, self.options) if span] == [solution.span(self.task)]

    @classmethod
    def example(cls, model: Any, random: Random) -> Constraint:
        origin, durations = (
            example_origin(random),
            [random.randint(0, 4) for _ in range(random.randint(2, 4))],
        )
        model.alternatives(durations, origin, origin + min(durations) + random.randint(0, 5))
        return model.constraints.pop()
