import numpy as np

from solver_core.engine.domains import INFINITY, NONE, negated
from solver_core.engine.queue import Priority
from solver_core.engine.reason import Reason
from solver_core.engine.store import Propagator, Store
from solver_core.kernels.struct import Ints
from solver_core.model.arithmetic import Maximum
from solver_core.model.expressions import ids
from solver_core.rules import rule
from solver_core.setup import Setup


@rule("max.bounds", cost="O(n)", decides=True)
class MaximumBounds(Propagator):
    """No term exceeds the result, and some term reaches it.

    Precedences do the first half.
    """

    priority = Priority.LINEAR

    result: int
    terms: Ints
    offsets: Ints

    def __init__(self, maximum: Maximum) -> None:
        self.result = maximum.result.id
        self.terms = ids(x for x, _ in maximum.terms)
        self.offsets = np.array([offset for _, offset in maximum.terms])

    @classmethod
    def post(cls, setup: Setup, maximum: Maximum) -> None:
        for x, offset in maximum.terms:
            setup.add_precedence(x.id, maximum.result.id, offset)
        setup.add(cls(maximum), on_min=[maximum.result.id, *(negated(x.id) for x, _ in maximum.terms)])

    def propagate(self, store: Store) -> bool:
        highest, needed = -INFINITY, store.min(self.result)
        candidate, candidates = NONE, 0
        for i in range(len(self.terms)):
            reach = store.max(self.terms[i]) + self.offsets[i]
            highest = max(highest, reach)
            if reach >= needed:
                candidate, candidates = i, candidates + 1
        if candidates == 1:
            store.hint = candidate
            store.set_min(self.terms[candidate], needed - self.offsets[candidate])
        store.hint = NONE
        return store.set_max(self.result, highest)

    def explain(self, reason: Reason) -> bool:
        """No term reaches a limit; or none but the one that was raised, and the result does."""
        raised, limit = reason.hint, 1 - reason.value
        if raised != NONE:
            limit = reason.value + self.offsets[raised]
            for i in range(len(self.terms)):
                if i != raised:
                    limit = max(limit, reason.max(self.terms[i]) + self.offsets[i] + 1)
            reason.at_least(self.result, limit)
        for i in range(len(self.terms)):
            if i != raised:
                reason.at_most(self.terms[i], limit - 1 - self.offsets[i])
        return True
