from solver_core.engine.domains import INFINITY, NONE
from solver_core.engine.store import Store
from solver_core.kernels.struct import Ints, ints
from solver_core.search.base import search
from solver_core.search.branching.variable_order import ValueOptions, VariableOrder
from solver_core.setup import Setup


@search("first-fail", source="Haralick and Elliott 1980")
class FirstFail(VariableOrder):
    """The variable with the fewest values.

    With alternatives, a task is a candidate only if it can start before any other can end (Giffler and
    Thompson 1960). Otherwise whole jobs are placed one after another, each leaving gaps that no other fits.
    """

    duration: Ints  # per variable: for a start, the shortest duration of its task; else NONE
    first_end: int

    def __init__(self, setup: Setup, options: ValueOptions) -> None:
        super().__init__(setup, options)
        self.duration, self.first_end = ints(len(setup.model.variables), NONE), INFINITY
        for task in sorted(setup.model.tasks if self.task_modes else (), key=lambda task: -task.duration):
            self.duration[task.start.id >> 1] = task.duration

    def select(self, store: Store) -> int:
        if len(self.task_modes):
            self.first_end = INFINITY
            for x in self.variables[self.first_open(store) :]:
                if self.duration[x >> 1] != NONE and not store.is_fixed(x):
                    self.first_end = min(self.first_end, store.min(x) + max(1, self.duration[x >> 1]))
        return self.lowest_scoring(store)

    def score(self, store: Store, x: int) -> float:
        must_wait = store.min(x) >= self.first_end and self.duration[x >> 1] != NONE
        return INFINITY if must_wait else store.size(x)
