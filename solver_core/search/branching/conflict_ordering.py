from solver_core.engine.domains import NONE
from solver_core.engine.store import Store
from solver_core.kernels.struct import Ints, ints
from solver_core.search.base import search
from solver_core.search.branching.smallest import Smallest
from solver_core.search.branching.variable_order import ValueOptions
from solver_core.setup import Setup


@search("cos", source="Gay, Hartert, Lecoutre and Schaus 2015")
class ConflictOrdering(Smallest):
    """The variable whose branch failed most recently; failing that, the one with the smallest minimum."""

    conflicts: Ints  # most recent first
    conflict_count: int

    def __init__(self, setup: Setup, options: ValueOptions) -> None:
        super().__init__(setup, options)
        self.conflicts = ints(len(setup.bounds))

    def select(self, store: Store) -> int:
        for position in range(self.conflict_count):
            if not store.is_fixed(self.conflicts[position]):
                return self.conflicts[position]
        return self.lowest_scoring(store)

    def on_failure(self, store: Store, variable: int) -> None:
        if variable == NONE:
            return
        if len(self.task_modes) and variable >> 1 < len(self.picked_as):
            variable = self.picked_as[variable >> 1]
        displaced = variable
        for position in range(self.conflict_count):
            self.conflicts[position], displaced = displaced, self.conflicts[position]
            if displaced == variable:
                return
        self.conflicts[self.conflict_count] = displaced
        self.conflict_count += 1
