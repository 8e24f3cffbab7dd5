import numpy as np

from solver_core.engine.domains import NONE
from solver_core.engine.queue import Priority
from solver_core.engine.reason import FAILURE, REMOVAL, Reason
from solver_core.engine.store import Propagator, Store
from solver_core.kernels.sorting import sort_by
from solver_core.kernels.struct import Ints, Struct, ints
from solver_core.propagators.binpacking.constraint import BinPacking
from solver_core.propagators.binpacking.contents import Contents, post_counts, post_total
from solver_core.propagators.past import add_if_known
from solver_core.rules import rule
from solver_core.setup import Setup


class SubsetSums(Struct):
    """Shaw's NoSum, on weights in descending order of which one may be left out.

    Call the lightest few small. A subset with at most k others weighs at most the k heaviest and all the
    small ones; any other subset weighs at least the k + 1 just above those. No sum lies in between.
    """

    heaviest: Ints  # the sums of the first 0, 1, 2, … weights
    count: int
    left_out: int  # a position, or `count`
    below: int  # the sums on either side of the last gap found
    above: int

    def __init__(self, most: int) -> None:
        self.heaviest = ints(most + 1)

    def top(self, k: int) -> int:
        if k <= self.left_out:
            return self.heaviest[k]
        return self.heaviest[k + 1] - self.heaviest[self.left_out + 1] + self.heaviest[self.left_out]

    def has_gap(self, low: int, high: int) -> bool:
        """True only if no subset weighs from `low` to `high`."""
        cut = self.count - (self.left_out < self.count)  # the small ones start here
        total = self.top(cut)
        if high < 0 or low > total:
            return True
        if low <= 0 or high >= total or high - low + 1 >= self.top(1):
            return False
        while total - self.top(cut - 1) < low:
            cut -= 1
        k = 0
        while self.top(k) < low:
            while self.top(k) + total - self.top(cut) >= low:
                cut += 1
            self.below = self.top(k) + total - self.top(cut)
            self.above = self.top(cut) - self.top(cut - k - 1)
            if self.above > high:
                return True
            k += 1
        return False


@rule("binpacking.shaw", cost="O(n² m)", source="Shaw 2004", decides=True)
class Shaw(Propagator):
    """Loads and items must agree with the sums that a bin's candidates can make; the bound L2 must fit.

    L2 (Martello and Toth 1990) takes the capacity of the largest bin at the root, which keeps it monotone.
    """

    priority = Priority.QUADRATIC

    contents: Contents
    sums: SubsetSums
    capacity: int
    total_weight: int
    sizes: Ints  # for L2: each open item, then each bin's packed weight and lost capacity as one item
    by_size: Ints

    def __init__(self, setup: Setup, packing: BinPacking) -> None:
        self.contents = Contents(setup, packing)
        self.sums = SubsetSums(len(packing.bins))
        self.capacity, self.total_weight = packing.capacity, sum(packing.weights)
        self.sizes = ints(len(packing.bins) + len(packing.loads))
        self.by_size = np.arange(len(self.sizes))

    @classmethod
    def post(cls, setup: Setup, packing: BinPacking) -> None:
        post_total(setup, packing.loads, sum(packing.weights))
        if packing.counts:
            post_counts(setup, packing)
        propagator = cls(setup, packing)
        setup.add(
            propagator, on_domain=propagator.contents.items.variables, on_bounds=propagator.contents.loads
        )

    def propagate(self, store: Store) -> bool:
        contents = self.contents
        contents.read(store)
        for i in range(len(contents.weights)):
            self.sizes[i] = 0 if contents.items.is_fixed(store, i) else contents.weights[i]
        for j in range(len(contents.loads)):
            store.hint, store.begin = j, NONE
            if not (self._narrow_load(store, j) and self._place_items(store, j)):
                return False
            lost = max(0, self.capacity - store.max(contents.loads[j]))
            self.sizes[len(contents.weights) + j] = contents.packed_weight[j] + lost
        return self._fits_l2()

    def explain(self, reason: Reason) -> bool:
        """The heaviest items in the bin or out of it, or all of them for a gap. L2 gives no reason."""
        if reason.kind == FAILURE:
            return False
        items, load, count = self.contents.items, self.contents.loads[reason.hint], reason.count
        if not self._explain_by_weight(reason, load):
            reason.count = count
            reason.at_least(load, reason.min(load))
            reason.at_most(load, reason.max(load))
            for x in items.variables:
                add_if_known(reason, x, reason.hint, reason.contains(x, reason.hint))
        return True

    def _explain_by_weight(self, reason: Reason, load: int) -> bool:
        """The hint is the bin, and `begin` the item that changed, or NONE."""
        weights, moved = self.contents.weights, reason.begin
        if moved == NONE:
            inside, needed = reason.variable == load, reason.value
        elif reason.kind == REMOVAL:
            inside, needed = True, reason.max(load) + 1 - weights[moved]
            reason.at_most(load, reason.max(load))
        else:
            inside, needed = False, 1 - reason.min(load) - weights[moved]
            reason.at_least(load, reason.min(load))
        needed += 0 if inside else self.total_weight
        for i in range(len(weights)):
            if needed > 0 and i != moved:
                needed -= weights[i] * add_if_known(
                    reason, self.contents.items.variables[i], reason.hint, inside
                )
        return needed <= 0

    def _narrow_load(self, store: Store, j: int) -> bool:
        contents, sums = self.contents, self.sums
        load, packed = contents.loads[j], contents.packed_weight[j]
        sums.count = sums.left_out = contents.candidate_count[j]
        for k in range(sums.count):
            sums.heaviest[k + 1] = sums.heaviest[k] + contents.weights[contents.candidates[j, k]]
        if not (store.set_min(load, packed) and store.set_max(load, packed + sums.heaviest[sums.count])):
            return False
        low, high = store.min(load) - packed, store.max(load) - packed
        if sums.has_gap(low, low) and not store.set_min(load, packed + sums.above):
            return False
        return not sums.has_gap(high, high) or store.set_max(load, packed + sums.below)

    def _place_items(self, store: Store, j: int) -> bool:
        contents, sums = self.contents, self.sums
        low = store.min(contents.loads[j]) - contents.packed_weight[j]
        high = store.max(contents.loads[j]) - contents.packed_weight[j]
        weight, cannot_join, must_join = -1, False, False
        for k in range(sums.count):
            i = store.begin = contents.candidates[j, k]
            if contents.weights[i] != weight:
                weight, sums.left_out = contents.weights[i], k
                cannot_join, must_join = sums.has_gap(low - weight, high - weight), sums.has_gap(low, high)
            if cannot_join and not contents.items.remove(store, i, j):
                return False
            if must_join and not contents.items.fix(store, i, j):
                return False
        return True

    def _fits_l2(self) -> bool:
        """For each threshold, lighter items count as nothing, and one that leaves less room as a full bin."""
        sizes, order, capacity, bins = self.sizes, self.by_size, self.capacity, len(self.contents.loads)
        sort_by(order, sizes)
        if len(order) > bins and 2 * sizes[order[len(order) - bins - 1]] > capacity:
            return False
        total, heavy = 0, len(order)
        for size in sizes:
            total += size
        for i in order:
            if 2 * sizes[i] > capacity:
                break
            while sizes[order[heavy - 1]] > capacity - sizes[i]:
                heavy -= 1
                total += capacity - sizes[order[heavy]]
            if total > bins * capacity:
                return False
            total -= sizes[i]
        return True
