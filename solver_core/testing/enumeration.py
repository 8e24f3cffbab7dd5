"""All the solutions of a small case, as the rows of a matrix."""

import numpy as np

from solver_core.engine.domains import INFINITY, NONE
from solver_core.engine.store import FAILED, Store
from solver_core.kernels.struct import IntMatrix, Ints, Struct, ints, virtual
from solver_core.model.model import Model
from solver_core.rules import Selection
from solver_core.setup import Setup

MOST_SOLUTIONS = 20_000


class Enumeration(Struct):
    """Tries every value of every variable. It shares nothing with the searches, and learns nothing."""

    rows: IntMatrix
    count: int
    variable: Ints  # per level
    value: Ints
    objective: int  # if not NONE, each solution must beat the last
    nodes_left: int
    is_complete: bool

    def __init__(self, variables: int, most: int, objective: int, nodes: int) -> None:
        self.objective, self.nodes_left = objective, nodes
        self.rows = np.zeros((most, variables), np.int64)
        self.variable, self.value = ints(variables), ints(variables)

    @virtual
    def advance(self, store: Store) -> bool:
        """False if the store needs room."""
        while self.count < len(self.rows) and self.nodes_left > 0:
            store.fuel, self.nodes_left = INFINITY, self.nodes_left - 1
            if self.objective != NONE and self.count > 0:
                store.set_max(self.objective, self.rows[self.count - 1, self.objective >> 1] - 1)
            if store.propagate() != FAILED:
                x = store.first_open()
                if x != NONE:
                    if not store.can_push():
                        return False
                    self.variable[store.level], self.value[store.level] = x, store.min(x)
                    store.push()
                    store.fix(x, store.min(x))
                    continue
                for variable in range(len(self.variable)):
                    self.rows[self.count, variable] = store.min(2 * variable)
                self.count += 1
            if store.level == 0:
                self.is_complete = True
                break
            store.pop_to(store.level - 1)
            store.set_min(self.variable[store.level], self.value[store.level] + 1)
        return True


class Solutions:
    """Or the first `most`. These rules prune on the way, and the harness checks that they lose none."""

    def __init__(
        self,
        model: Model,
        rules: list[str],
        most: int = MOST_SOLUTIONS,
        nodes: int = INFINITY,
        objective: int = NONE,
    ) -> None:
        """With an objective, only the solutions that beat all earlier ones."""
        setup = Setup(model, Selection(rules))
        store, enumeration = setup.build(), Enumeration(len(setup.bounds), most, objective, nodes)
        while not enumeration.advance(store):
            store.make_room()
        self.is_complete = enumeration.is_complete
        self._rows = np.asarray(enumeration.rows[: enumeration.count])
        self._variables = len(model.variables)
        self._column = {name: k for k, name in enumerate(setup.helper_names, len(model.variables))}

    def of_model(self) -> IntMatrix:
        return self._rows[:, : self._variables]

    def rows_for(self, setup: Setup) -> IntMatrix:
        """With a column per variable of another setup. Those of its auxiliary variables mean nothing."""
        helpers = [self._column.get(name, 0) for name in setup.helper_names]
        return self._rows[:, [*range(len(setup.model.variables)), *helpers]]
