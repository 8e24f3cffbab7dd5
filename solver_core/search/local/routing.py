"""A machine and a place on it for each operation of a flexible shop, and the longest paths that follow."""

import numpy as np

from solver_core.engine.domains import INFINITY
from solver_core.kernels.copying import copy
from solver_core.kernels.struct import Ints, Struct, inline, ints
from solver_core.search.local.flexible_shop import FlexibleShop

PER_OPERATION = ("option", "duration", "previous", "following", "end", "tail", "order", "rank")


class Routing(Struct):
    """An operation may be on no machine. It then has its shortest duration, and only its precedences.

    The operation `shop.count` is nobody: it stands for the neighbour that is missing.
    """

    shop: FlexibleShop
    nobody: int
    state: Ints  # the fields down to `first` are parts of it
    option: Ints
    duration: Ints
    previous: Ints  # on its machine, as is the next
    following: Ints
    end: Ints  # the earliest
    tail: Ints  # from its start to the end of the schedule
    order: Ints  # topological
    rank: Ints  # in that order
    first: Ints  # per machine
    saved: Ints
    makespan: int
    saved_makespan: int
    ends_from: int  # the ends from this rank on are out of date
    tails_from: int  # and the tails from this rank down
    is_late: Ints  # for `_put_before`, as is the next
    late: Ints

    def __init__(self, shop: FlexibleShop) -> None:
        self.shop, self.nobody, size = shop, shop.count, shop.count + 1
        self.state = ints(len(PER_OPERATION) * size + shop.machines)
        parts = np.split(np.asarray(self.state), size * np.arange(1, len(PER_OPERATION) + 1))
        for name, part in zip((*PER_OPERATION, "first"), parts, strict=True):
            setattr(self, name, part)
        self.saved, self.is_late, self.late = ints(len(self.state)), ints(size), ints(size)
        self.end[self.nobody] = -INFINITY

    def save(self) -> None:
        copy(self.state, self.saved)
        self.saved_makespan = self.makespan

    def restore(self) -> None:
        copy(self.saved, self.state)
        self.makespan = self.saved_makespan

    def start(self, v: int) -> int:
        return self.end[v] - self.duration[v]

    def is_critical(self, v: int) -> bool:
        return self.start(v) + self.tail[v] == self.makespan

    @inline
    def ready(self, v: int) -> int:
        """When v can start, by the precedences alone."""
        shop = self.shop
        ready = max(shop.release[v], self.end[shop.predecessor[v]])
        if shop.has_forks:
            for k in shop.before.span(v):
                ready = max(ready, self.end[shop.before.items[k]])
        return ready

    @inline
    def left_after(self, v: int) -> int:
        """How much must follow its end, by the precedences alone."""
        shop = self.shop
        left = self.tail[shop.successor[v]]
        if shop.has_forks:
            for k in shop.after.span(v):
                left = max(left, self.tail[shop.after.items[k]])
        return left

    def clear(self, order: Ints) -> None:
        """Empty the machines, to append all operations in this topological order."""
        for rank, v in enumerate(order):
            self.order[rank], self.rank[v] = v, rank
        for machine in range(len(self.first)):
            self.first[machine] = self.nobody
        self.ends_from, self.tails_from = 0, len(order) - 1

    def append(self, v: int, option: int, last: int) -> None:
        """Behind the last on its machine. Its end is right at once."""
        self.put(v, option, last, self.nobody)
        self.end[v] = max(self.ready(v), self.end[last]) + self.duration[v]

    def take_out(self, v: int) -> None:
        previous, following = self.previous[v], self.following[v]
        self._link(self.shop.machine[self.option[v]], previous, following)
        self.previous[v] = self.following[v] = self.nobody
        self.duration[v] = self.shop.shortest[v]
        for changed in (v, previous, following):
            if changed != self.nobody:
                self._outdate(self.rank[changed], self.rank[changed])

    def put(self, v: int, option: int, previous: int, following: int) -> None:
        """Between two neighbours on the option's machine."""
        self.option[v], self.duration[v] = option, self.shop.duration[option]
        self.following[v] = self.nobody
        for first, second in ((previous, v), (v, following)):
            self._link(self.shop.machine[option], first, second)
            if self.nobody not in (first, second) and self.rank[first] > self.rank[second]:
                self._put_before(first, second)
        self._outdate(self.rank[v], self.rank[v])

    def measure(self) -> None:
        """Bring the ends, the tails and the makespan up to date."""
        order, duration, end, tail = self.order, self.duration, self.end, self.tail
        for rank in range(self.ends_from, self.nobody):
            v = order[rank]
            end[v] = max(self.ready(v), end[self.previous[v]]) + duration[v]
        for rank in range(self.tails_from, -1, -1):
            v = order[rank]
            tail[v] = max(self.left_after(v), tail[self.following[v]]) + duration[v]
        makespan = -INFINITY
        for v in self.shop.final:
            makespan = max(makespan, end[v])
        self.makespan, self.ends_from, self.tails_from = makespan, self.nobody, -1

    def _outdate(self, lowest: int, highest: int) -> None:
        self.ends_from, self.tails_from = min(self.ends_from, lowest), max(self.tails_from, highest)

    def _link(self, machine: int, first: int, second: int) -> None:
        if first == self.nobody:
            self.first[machine] = second
        else:
            self.following[first] = second
        self.previous[second] = first

    def _put_before(self, first: int, second: int) -> None:
        """Mend the order for a new arc (Marchetti-Spaccamela, Nanni and Rohnert 1996).

        What lies between the two, and waits for the second, moves with it behind the first.
        """
        lowest, highest = self.rank[second], self.rank[first]
        self._outdate(lowest, highest)
        free, moved = lowest, 0
        for rank in range(lowest, highest + 1):
            v = self.order[rank]
            if v == second or self._waits_for_a_late_one(v):
                self.is_late[v], self.late[moved], moved = True, v, moved + 1
            else:
                self.order[free], self.rank[v], free = v, free, free + 1
        if self.is_late[first]:
            raise ValueError("an insertion made a cycle")
        for k in range(moved):
            v = self.late[k]
            self.is_late[v], self.order[free + k], self.rank[v] = False, v, free + k

    def _waits_for_a_late_one(self, v: int) -> bool:
        is_late, before = self.is_late[self.previous[v]], self.shop.before
        for k in before.span(v):
            is_late |= self.is_late[before.items[k]]
        return is_late > 0
