"""The best solutions so far of a model with several objectives."""

import numpy as np

from solver_core.dominance import Point, covers
from solver_core.kernels.struct import Ints
from solver_core.model.expressions import Solution
from solver_core.model.front import Front
from solver_core.propagators.front.bounds import FrontBounds
from solver_core.search.progress import Progress
from solver_core.setup import Setup


class Archive:
    """Kept in Python between slices. It tells the front's rule what to beat, and LNS what to start from."""

    def __init__(self, setup: Setup, front: Front) -> None:
        self._front, self._variables = front, len(setup.model.variables)
        self._values: dict[Point, Ints] = {}
        rules = [(k, each.propagator) for k, each in enumerate(setup.posted)]
        ((self._index, self._rule),) = ((k, rule) for k, rule in rules if isinstance(rule, FrontBounds))
        self._seen = setup.reversible()

    def attach(self, progress: Progress) -> None:
        progress.front_rule, progress.front_seen = self._index, self._seen

    def add_incumbent(self, progress: Progress) -> None:
        values = np.array(progress.best)
        point = self._front.point_of(Solution(values.tolist()))
        kept = (each for each in self._values if not covers(point, each, self._front.is_lexicographic))
        self._values = {each: self._values[each] for each in kept} | {point: values}
        self._rule.points = np.array(list(self._values))
        progress.front = np.array(list(self._values.values()))

    def solutions(self) -> tuple[Solution, ...]:
        """In ascending order of the first objective."""
        return tuple(
            Solution(self._values[point][: self._variables].tolist()) for point in sorted(self._values)
        )
