"""The constraint behind lexicographic and Pareto objectives."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from random import Random

from solver_core.dominance import Point, covers
from solver_core.model.constraint import Constraint
from solver_core.model.examples import VariableSource, example_origin, example_variable
from solver_core.model.expressions import IntVar, Solution
from solver_core.model.left_shift import LeftShift


@dataclass(eq=False)
class Front(Constraint):
    """None of the points covers the objectives. A model's front has none: each run collects its own."""

    kind = "front"
    deciding_rule = "front.bounds"
    default_rules = (deciding_rule,)

    objectives: Sequence[IntVar]
    is_lexicographic: bool
    points: Sequence[Point] = ()

    @property
    def variables(self) -> Sequence[IntVar]:
        return self.objectives

    def point_of(self, solution: Solution) -> Point:
        return tuple(solution[x] for x in self.objectives)

    def holds(self, solution: Solution) -> bool:
        return not any(covers(point, self.point_of(solution), self.is_lexicographic) for point in self.points)

    @classmethod
    def example(cls, model: VariableSource[IntVar], random: Random) -> Constraint:
        origin = example_origin(random)
        objectives = [example_variable(model, random, origin) for _ in range(random.randint(1, 4))]
        points = [
            tuple(random.randint(x.low, x.high + 1) for x in objectives) for _ in range(random.randint(0, 4))
        ]
        return cls(objectives, random.random() < 0.5, points)

    def survives_left_shift(self, shift: LeftShift) -> bool:
        return all(map(shift.falls, self.objectives))
