import numpy as np

from solver_core.engine.queue import Priority
from solver_core.engine.store import Store
from solver_core.kernels.bits import count_ones
from solver_core.kernels.sorting import sort_by
from solver_core.kernels.struct import Ints, ints
from solver_core.propagators.alldifferent.forward_checking import OnOpenDomains
from solver_core.propagators.values import Scope
from solver_core.rules import rule


@rule(
    "alldifferent.counting",
    cost="O(n log n + n d / 64)",
    source="McCreesh and Prosser 2015",
    decides=True,
    implies=["alldifferent.forward-checking"],
    monotone=False,
)
class Counting(OnOpenDomains):
    """Unites the domains from the smallest up; when k of them hold k values, the rest lose those.

    Which Hall sets it finds depends on the order of the sizes.
    """

    priority = Priority.SORTING

    order: Ints
    rank: Ints  # by size, then by position
    taken: Ints  # the values of the Hall sets found so far
    union: Ints  # of the domains since the last one

    def __init__(self, scope: Scope) -> None:
        super().__init__(scope)
        self.order, self.rank = np.arange(len(scope.variables)), ints(len(scope.variables))
        self.taken, self.union = ints(scope.words), ints(scope.words)

    def propagate(self, store: Store) -> bool:
        scope, count = self.scope, len(self.order)
        for i in range(count):
            self.rank[i] = i if scope.is_fixed(store, i) else store.size(scope.variables[i]) * count + i
        sort_by(self.order, self.rank)
        for w in range(scope.words):
            self.taken[w] = self.union[w] = 0
        members = 0
        for i in self.order:
            if self.rank[i] < count:
                continue
            members, values, store.hint = members + 1, 0, i
            for w in range(scope.words):
                word = scope.word(store, i, w)
                if word & self.taken[w] and not scope.remove_word(store, i, w, word & self.taken[w]):
                    return False
                self.union[w] |= word & ~self.taken[w]
                values += count_ones(self.union[w])
            if values == members:
                members = 0
                for w in range(scope.words):
                    self.taken[w] |= self.union[w]
                    self.union[w] = 0
        return True
