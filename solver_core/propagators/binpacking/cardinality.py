from solver_core.engine.queue import Priority
from solver_core.engine.store import Propagator, Store
from solver_core.kernels.struct import Ints, ints
from solver_core.model.expressions import ids
from solver_core.propagators.binpacking.constraint import BinPacking
from solver_core.propagators.binpacking.contents import Contents, post_counts
from solver_core.rules import rule
from solver_core.setup import Setup

HEAVIEST, LIGHTEST = 0, 1


@rule("binpacking.cardinality", cost="O(n m²)", source="after Pelsser, Schaus and Régin 2013")
class Cardinality(Propagator):
    """A bin's load bounds its number of items, and the reverse; another bin can spare only so many of them.

    Van Cauwelaert (2018, section 3.5.3) only cites the rule; this is the one built here. For each bin, take
    candidates heaviest first, and again lightest first. That gives the most and the least that any number of
    them weigh, hence bounds on count and load. Then repeat for each rival bin, skipping an item when the
    rival would be left with too few candidates for its own minimum count. Rivals come one at a time: against
    several at once, the greedy choice is not the heaviest, and would lose solutions.
    """

    priority = Priority.CUBIC

    contents: Contents
    counts: Ints
    sums: Ints  # of the first 0, 1, 2, … items taken

    def __init__(self, setup: Setup, packing: BinPacking) -> None:
        self.contents, self.counts = Contents(setup, packing), ids(post_counts(setup, packing))
        self.sums = ints(len(packing.bins) + 1)

    @classmethod
    def post(cls, setup: Setup, packing: BinPacking) -> None:
        propagator = cls(setup, packing)
        totals = [*propagator.counts.tolist(), *propagator.contents.loads.tolist()]
        setup.add(propagator, on_domain=propagator.contents.items.variables, on_bounds=totals)

    def propagate(self, store: Store) -> bool:
        contents = self.contents
        contents.read(store)
        for rival in range(len(self.counts)):
            needed = store.min(self.counts[rival]) - contents.packed_count[rival]
            for j in range(len(self.counts)):
                # As its own rival, a bin spares everything.
                spare = contents.candidate_count[rival] - (0 if j == rival else needed)
                can_bind = j == rival or (needed > 0 and spare < contents.candidate_count[j])
                if can_bind and not self._narrow(store, j, rival, spare):
                    return False
        return True

    def _narrow(self, store: Store, j: int, rival: int, spare: int) -> bool:
        load, count, sums = self.contents.loads[j], self.counts[j], self.sums
        packed, packed_count = self.contents.packed_weight[j], self.contents.packed_count[j]
        taken, fewest = self._take(store, j, rival, spare, HEAVIEST), 0
        while fewest <= taken and packed + sums[fewest] < store.min(load):
            fewest += 1
        if not (store.set_min(count, packed_count + fewest) and store.set_max(count, packed_count + taken)):
            return False
        if not store.set_max(load, packed + sums[store.max(count) - packed_count]):
            return False
        most = self._take(store, j, rival, spare, LIGHTEST)
        while most >= 0 and packed + sums[most] > store.max(load):
            most -= 1
        if not store.set_max(count, packed_count + most):
            return False
        return store.set_min(load, packed + sums[store.min(count) - packed_count])

    def _take(self, store: Store, j: int, rival: int, spare: int, first: int) -> int:
        """Fill in `sums`, and return how many items could be taken."""
        contents, taken, size = self.contents, 0, self.contents.candidate_count[j]
        for k in range(size):
            i = contents.candidates[j, k if first == HEAVIEST else size - 1 - k]
            if contents.items.contains(store, i, rival):
                spare -= 1
                if spare < 0:
                    continue
            self.sums[taken + 1] = self.sums[taken] + contents.weights[i]
            taken += 1
        return taken
