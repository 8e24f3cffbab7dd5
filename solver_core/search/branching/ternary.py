from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from solver_core.engine.domains import NONE
from solver_core.engine.store import Store
from solver_core.kernels.lists import Lists
from solver_core.model.expressions import IntVar
from solver_core.model.model import Model
from solver_core.options import Options
from solver_core.propagators.bill.constraint import Bill
from solver_core.search.base import search
from solver_core.search.branching.first_fail import FirstFail
from solver_core.search.branching.variable_order import ValueOptions
from solver_core.search.choice import DONE, Choice
from solver_core.setup import Setup


def _billed(model: Model) -> Iterator[tuple[IntVar, Sequence[int]]]:
    for bill in model.constraints:
        if isinstance(bill, Bill):
            yield from ((start, bill.costs(job)) for job, start in enumerate(bill.starts))


@search("ternary", source="Van Cauwelaert 2018")
class Ternary(FirstFail):
    """The variable with the fewest values takes its cheapest, else a smaller one, else a larger one.

    The costs are those of Bill constraints. A variable without any tries its minimum, else not.
    """

    options = Options

    by_cost: Lists  # per variable, its values from the cheapest up
    refused: int  # two reversible integers: the variable of the last assignment, and its value

    def __init__(self, setup: Setup, options: Options) -> None:
        super().__init__(setup, ValueOptions())
        rows = defaultdict(list)
        for x, costs in _billed(setup.model):
            rows[x.id].append(costs)
        setup.allow_holes(rows)
        totals = ([*map(sum, zip(*rows[x.id], strict=False))] for x in setup.model.variables)
        self.by_cost = Lists([np.argsort(costs, kind="stable").tolist() for costs in totals])
        self.refused = setup.reversible(2, NONE)

    def choose(self, store: Store, choice: Choice) -> int:
        x, value = store.get(self.refused), store.get(self.refused + 1)
        if x != NONE and store.min(x) < value < store.max(x):  # the right branch, which has two parts
            return choice.split(x, value)
        x = self.select(store)
        if x == NONE:
            return DONE
        value = self._cheapest(store, x)
        store.set(self.refused, x)
        store.set(self.refused + 1, value)
        return choice.assign(x, value)

    def _cheapest(self, store: Store, x: int) -> int:
        for k in self.by_cost.span(x >> 1):
            if store.contains(x, self.by_cost.items[k]):
                return self.by_cost.items[k]
        return store.min(x)
