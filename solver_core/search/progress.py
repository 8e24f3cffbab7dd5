"""The counters, bounds and incumbent of one run."""

from solver_core.engine.domains import INFINITY, MAX_VALUE, NONE
from solver_core.engine.store import FAILED, Store
from solver_core.engine.struct import Ints, Struct, ints


class Progress(Struct):
    nodes: int
    backtracks: int  # leaves, failed or solved
    solutions: int
    backtrack_limit: int
    objective: int  # the variable to minimise, or NONE
    ceiling: int  # the largest objective still wanted
    bound: int  # no wanted solution has a smaller objective
    best: Ints  # the latest solution: one value per variable
    reports_solutions: bool  # whether to return to Python with each one

    def __init__(self, objective: int, variables: int) -> None:
        self.objective, self.best = objective, ints(variables)
        self.backtrack_limit, self.ceiling, self.bound = INFINITY, MAX_VALUE, -MAX_VALUE
        self.reports_solutions = True

    def propagate(self, store: Store) -> int:
        """The store's fixed point, under the demand for a better solution."""
        if self.objective != NONE:
            store.set_max(self.objective, self.ceiling)
        return store.propagate()

    def learn_from_root(self, store: Store, outcome: int) -> None:
        """Only for a fixed point that no decision has touched."""
        if outcome == FAILED:
            self.bound = INFINITY
        elif self.objective != NONE:
            self.bound = max(self.bound, store.min(self.objective))

    def record_solution(self, store: Store) -> None:
        self.solutions += 1
        for variable in range(len(self.best)):
            self.best[variable] = store.min(2 * variable)
        if self.objective != NONE:
            self.ceiling = store.min(self.objective) - 1

    def best_value(self, x: int) -> int:
        return -self.best[x >> 1] if x & 1 else self.best[x >> 1]
