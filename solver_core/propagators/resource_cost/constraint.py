import functools
from collections.abc import Iterable
from random import Random

import numpy as np

from solver_core.errors import ModelError
from solver_core.kernels.struct import IntMatrix
from solver_core.model.constraint import Constraint
from solver_core.model.examples import example_indexes
from solver_core.model.expressions import IntVar
from solver_core.model.model import Model
from solver_core.model.terms import constants
from solver_core.propagators.assignment.constraint import PricedAllDifferent, example_total


class ResourceCostAllDifferent(PricedAllDifferent):
    """Items take different slots, from 0. `total` is the sum of each `consumptions[i] · prices[slots[i]]`."""

    kind = "resource-cost"
    deciding_rule = "resource-cost.greedy"
    default_rules = (deciding_rule,)

    def __init__(
        self, slots: Iterable[IntVar], consumptions: Iterable[int], prices: Iterable[int], total: IntVar
    ) -> None:
        self.consumptions, self.prices = (
            constants(consumptions, "a consumption"),
            constants(prices, "a price"),
        )
        largest = max(self.consumptions, default=0) * max(map(abs, self.prices), default=0)
        super().__init__(slots, total, len(self.prices), largest)
        if len(self.consumptions) != len(self.members):
            raise ModelError(f"{len(self.members)} items were given {len(self.consumptions)} consumptions")
        if min(self.consumptions, default=0) < 0:
            raise ModelError("a consumption cannot be negative, though a price can")

    @functools.cached_property
    def costs(self) -> IntMatrix:
        return np.outer(np.array(self.consumptions, np.int64), np.array(self.prices, np.int64))

    @classmethod
    def example(cls, model: Model, random: Random) -> Constraint:
        consumptions = [random.randint(0, 4) for _ in range(random.randint(1, 5))]
        width = max(1, len(consumptions) + random.choice([0, 0, 0, 1, 1, 2, -1]))
        prices = [random.randint(-2, 5) for _ in range(width)]
        total = example_total(model, random, np.outer(consumptions, prices).tolist())
        return cls(example_indexes(model, random, len(consumptions), width), consumptions, prices, total)
