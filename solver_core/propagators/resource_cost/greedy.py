from collections.abc import Sequence

import numpy as np

from solver_core.engine.domains import NONE
from solver_core.engine.queue import Priority
from solver_core.engine.store import Store
from solver_core.kernels.bits import lowest_one, only_bit
from solver_core.kernels.struct import Ints, Struct, ints
from solver_core.propagators.assignment.total import LowerBound
from solver_core.propagators.resource_cost.constraint import ResourceCostAllDifferent
from solver_core.propagators.values import reversible_from
from solver_core.rules import rule
from solver_core.setup import Setup


class ShrinkingList(Struct):
    """The numbers below `head` in ascending order of a key, as a reversible linked list."""

    head: int
    links: int

    def __init__(self, setup: Setup, keys: Sequence[int]) -> None:
        order = sorted(range(len(keys)), key=keys.__getitem__)
        following = dict(zip([len(keys), *order], [*order, NONE], strict=True))
        self.head, self.links = len(keys), reversible_from(setup, (following[k] for k in sorted(following)))

    def after(self, store: Store, member: int) -> int:
        return store.get(self.links + member)

    def drop_after(self, store: Store, member: int) -> None:
        store.set(self.links + member, self.after(store, self.after(store, member)))


@rule("resource-cost.greedy", cost="O(n m)", source="Van Cauwelaert 2018", decides=True)
class Greedy(LowerBound):
    """As if any open item could take any open slot: the hungriest gets the cheapest, and so on.

    Forcing one pair shifts the items in between by one slot, which prefix sums price in constant time. That
    covers slots beyond the last one matched, which Algorithm 5.2.2 leaves out.
    """

    priority = Priority.QUADRATIC

    consumptions: Ints
    prices: Ints
    open_items: ShrinkingList
    open_slots: ShrinkingList
    fixed_cost: int  # reversible
    union: Ints  # of the open items' domains
    items: Ints  # the open ones, hungriest first
    item_count: int
    ranked_price: Ints  # of the open slots, cheapest first
    slot_count: int
    rank: Ints  # per open slot
    to_cheaper: Ints  # at k: the change if the items 1..k each move one slot down
    to_dearer: Ints  # at k: the change if the items before k each move one slot up

    def __init__(self, setup: Setup, constraint: ResourceCostAllDifferent) -> None:
        super().__init__(setup, constraint)
        self.consumptions, self.prices = np.array(constraint.consumptions), np.array(constraint.prices)
        self.open_items = ShrinkingList(setup, [-consumption for consumption in constraint.consumptions])
        self.open_slots, self.fixed_cost = ShrinkingList(setup, constraint.prices), setup.reversible()
        self.union, self.ranked_price, self.rank = (
            ints(self.scope.words),
            ints(constraint.width),
            ints(constraint.width),
        )
        self.items, self.to_cheaper, self.to_dearer = (ints(len(constraint.members)) for _ in range(3))

    def propagate(self, store: Store) -> bool:
        self._update_items(store)
        self._update_slots(store)
        if self.slot_count < self.item_count:
            return False
        cost, price = store.get(self.fixed_cost), self.ranked_price
        for k in range(self.item_count):
            cost += self.consumptions[self.items[k]] * price[k]
            if k > 0:
                step = price[k] - price[k - 1]
                self.to_cheaper[k] = self.to_cheaper[k - 1] - self.consumptions[self.items[k]] * step
                self.to_dearer[k] = self.to_dearer[k - 1] + self.consumptions[self.items[k - 1]] * step
        if not store.set_min(self.total, cost):
            return False
        allowance = store.max(self.total) - cost
        for k in range(self.item_count):
            # The extra cost grows with the distance from the item's own slot.
            if max(self._extra_cost(k, 0), self._extra_cost(k, self.slot_count - 1)) > allowance:
                self._filter(store, k, allowance)
        return self.item_count > 0 or store.set_max(self.total, cost)

    def _update_items(self, store: Store) -> None:
        scope, previous = self.scope, self.open_items.head
        self.item_count = 0
        for w in range(scope.words):
            self.union[w] = 0
        while self.open_items.after(store, previous) != NONE:
            i = self.open_items.after(store, previous)
            if scope.is_fixed(store, i):
                cost = self.consumptions[i] * self.prices[scope.lowest(store, i)]
                store.set(self.fixed_cost, store.get(self.fixed_cost) + cost)
                self.open_items.drop_after(store, previous)
            else:
                for w in range(scope.words):
                    self.union[w] |= scope.word(store, i, w)
                self.items[self.item_count] = previous = i
                self.item_count += 1

    def _update_slots(self, store: Store) -> None:
        previous, self.slot_count = self.open_slots.head, 0
        while self.open_slots.after(store, previous) != NONE:
            slot = self.open_slots.after(store, previous)
            if self.union[slot >> 6] & only_bit(slot):
                self.rank[slot], self.ranked_price[self.slot_count] = self.slot_count, self.prices[slot]
                previous, self.slot_count = slot, self.slot_count + 1
            else:
                self.open_slots.drop_after(store, previous)

    def _extra_cost(self, k: int, rank: int) -> int:
        """Of giving the k-th item the slot of this rank."""
        own = self.consumptions[self.items[k]] * (self.ranked_price[rank] - self.ranked_price[k])
        if rank < k:
            return own + self.to_dearer[k] - self.to_dearer[rank]
        return own + self.to_cheaper[min(rank, self.item_count - 1)] - self.to_cheaper[k]

    def _filter(self, store: Store, k: int, allowance: int) -> None:
        for w in range(self.scope.words):
            slots = self.scope.word(store, self.items[k], w)
            while slots:
                slot = 64 * w + lowest_one(slots)
                slots ^= only_bit(slot)
                if self._extra_cost(k, self.rank[slot]) > allowance:
                    self.scope.remove(store, self.items[k], slot)
