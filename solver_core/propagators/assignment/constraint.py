import functools
from collections.abc import Iterable, Sequence
from random import Random

import numpy as np

from solver_core.engine.domains import MAX_VALUE
from solver_core.errors import ModelError
from solver_core.kernels.struct import IntMatrix
from solver_core.model.constraint import Constraint
from solver_core.model.examples import example_indexes
from solver_core.model.expressions import IntVar, Solution
from solver_core.model.model import Model
from solver_core.model.terms import constants, variables_of


class PricedAllDifferent(Constraint):
    """The variables take different values from 0 to `width` − 1, whose costs add up to `total`."""

    def __init__(self, variables: Iterable[IntVar], total: IntVar, width: int, largest_cost: int) -> None:
        self.total, *self.members = variables_of([total, *variables])
        self.width = width
        self.offsets = [0] * len(self.members)  # only a decomposition sets these, for a `LowerBound` rule
        if 4 * largest_cost * (len(self.members) + width) > MAX_VALUE:
            raise ModelError(f"sums of costs up to {largest_cost} could overflow 64-bit arithmetic")

    @property
    def costs(self) -> IntMatrix:
        """Per variable and value."""
        raise NotImplementedError

    @property
    def variables(self) -> Sequence[IntVar]:
        return [*self.members, self.total]

    def holds(self, solution: Solution) -> bool:
        values = [solution[x] for x in self.members]
        if len({value for value in values if 0 <= value < self.width}) < len(values):
            return False
        return solution[self.total] == sum(int(self.costs[i, value]) for i, value in enumerate(values))


def example_total(model: Model, random: Random, costs: Sequence[Sequence[int]]) -> IntVar:
    """A few values around the cost of a cheap assignment."""
    orders = (random.sample(range(len(costs[0])), len(costs[0])) for _ in range(4))
    cheap = min(sum(row[value] for row, value in zip(costs, order, strict=False)) for order in orders)
    return model.int_var(cheap - random.randint(0, 6), cheap + random.randint(0, 6))


class MinimumAssignment(PricedAllDifferent):
    """The variables take different values, from 0. `total` is the sum of each `costs[i][variables[i]]`."""

    kind = "assignment"
    deciding_rule = "assignment.elements"
    default_rules = ("assignment.reduced-costs",)

    def __init__(self, variables: Iterable[IntVar], costs: Iterable[Iterable[int]], total: IntVar) -> None:
        self._rows = [constants(row, "a cost") for row in costs]
        largest = max((max(map(abs, row), default=0) for row in self._rows), default=0)
        super().__init__(variables, total, max(map(len, self._rows), default=0), largest)
        if [len(row) for row in self._rows] != [self.width] * len(self.members):
            raise ModelError(f"{len(self.members)} variables need as many rows of costs, all of one length")

    @functools.cached_property
    def costs(self) -> IntMatrix:
        return np.array(self._rows, np.int64).reshape(len(self.members), self.width)

    @classmethod
    def example(cls, model: Model, random: Random) -> Constraint:
        count = random.randint(1, 5)
        width = max(1, count + random.choice([0, 0, 0, 0, 1, 1, 2, -1]))
        costs = [[random.randint(-3, 9) for _ in range(width)] for _ in range(count)]
        return cls(example_indexes(model, random, count, width), costs, example_total(model, random, costs))
