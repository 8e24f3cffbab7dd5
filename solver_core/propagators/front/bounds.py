import numpy as np

from solver_core.engine.domains import NONE
from solver_core.engine.queue import Priority
from solver_core.engine.store import Propagator, Store
from solver_core.kernels.struct import IntMatrix, Ints
from solver_core.model.expressions import ids
from solver_core.model.front import Front
from solver_core.rules import rule
from solver_core.setup import Setup


@rule("front.bounds", cost="O(points · objectives)", source="Schaus and Hartert 2013", decides=True)
class FrontBounds(Propagator):
    """Where only one objective can still beat a point of the front, it must."""

    priority = Priority.LINEAR

    objectives: Ints
    is_lexicographic: bool
    points: IntMatrix  # a search replaces them as it finds solutions

    def __init__(self, front: Front) -> None:
        self.objectives, self.is_lexicographic = ids(front.objectives), front.is_lexicographic
        self.points = np.array(front.points, np.int64).reshape(-1, len(front.objectives))

    @classmethod
    def post(cls, setup: Setup, front: Front) -> None:
        setup.add(cls(front), on_min=ids(front.objectives))

    def propagate(self, store: Store) -> bool:
        for point in range(len(self.points)):
            if not (self._precede(store, point) if self.is_lexicographic else self._escape(store, point)):
                return False
        return True

    def _escape(self, store: Store, point: int) -> bool:
        only = NONE
        for k in range(len(self.objectives)):
            if store.min(self.objectives[k]) < self.points[point, k]:
                if only != NONE:
                    return True
                only = k
        return only != NONE and store.set_max(self.objectives[only], self.points[point, only] - 1)

    def _precede(self, store: Store, point: int) -> bool:
        for k in range(len(self.objectives)):
            x, value = self.objectives[k], self.points[point, k]
            if not store.set_max(x, value if self._may_precede(store, point, k + 1) else value - 1):
                return False
            if store.min(x) < value:
                break
        return True

    def _may_precede(self, store: Store, point: int, first: int) -> bool:
        """Whether the objectives from the `first` on can break a tie."""
        for k in range(first, len(self.objectives)):
            if store.min(self.objectives[k]) != self.points[point, k]:
                return store.min(self.objectives[k]) < self.points[point, k]
        return False
