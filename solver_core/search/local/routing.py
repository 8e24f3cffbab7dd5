"""A machine and a place on it for each operation of a flexible shop, and the longest paths that follow."""

import numpy as np

from solver_core.engine.domains import INFINITY, NONE
from solver_core.kernels.struct import Ints, Struct, ints
from solver_core.search.local.flexible_shop import FlexibleShop


class Routing(Struct):
    """Machine m runs the `length[m]` operations from `sequence[first[m]]` on."""

    shop: FlexibleShop
    first: Ints
    length: Ints
    sequence: Ints
    option: Ints  # per operation, as are all down to `left_after`
    duration: Ints
    place: Ints  # on its machine
    previous: Ints  # on its machine, or NONE, as is the next
    following: Ints
    head: Ints
    tail: Ints  # from its start to the end of the schedule
    ready: Ints  # its head and what follows its end, by the precedences alone
    left_after: Ints
    makespan: int
    order: Ints  # topological
    waiting_for: Ints
    # Per place, from `places`: when the machine is free for an operation there, and the tail of the next.
    free_from: Ints
    busy_for: Ints

    def __init__(self, shop: FlexibleShop) -> None:
        self.shop, self.length = shop, ints(shop.machines)
        self.first = np.cumsum([0, *np.bincount(shop.machine, minlength=shop.machines)])
        self.sequence = ints(len(shop.machine))
        per_operation = (
            "option duration place previous following head tail ready left_after order waiting_for"
        )
        for name in per_operation.split():
            setattr(self, name, ints(shop.count))
        self.free_from, self.busy_for = ints(shop.count + 1), ints(shop.count + 1)

    def build(self, order: Ints) -> None:
        """Each operation in turn goes to the end of the machine on which it finishes first."""
        shop = self.shop
        for machine in range(shop.machines):
            self.length[machine] = 0
        for v in order:
            ready, earliest = self._ready(v), INFINITY
            for option in range(shop.first_option[v], shop.first_option[v + 1]):
                machine = shop.machine[option]
                last = self._at(machine, self.length[machine] - 1)
                start = ready if last == NONE else max(ready, self.head[last] + self.duration[last])
                if start + shop.duration[option] < earliest:
                    earliest, self.head[v], self.option[v] = start + shop.duration[option], start, option
            self._insert(v, self.option[v], self.length[shop.machine[self.option[v]]])
        self._measure()

    def follow(self, order: Ints, option: Ints) -> None:
        for machine in range(self.shop.machines):
            self.length[machine] = 0
        for v in order:
            self._insert(v, option[v], self.length[self.shop.machine[option[v]]])
        self._measure()

    def places(self, v: int, machine: int) -> tuple[int, int]:
        """The first and last place that surely make no cycle, on the machine as it would be without v.

        What may come before v by the precedences must stay before it, and what may follow it must follow.
        """
        own = self.place[v] if self.shop.machine[self.option[v]] == machine else INFINITY
        count, base = self.length[machine] - (own != INFINITY), self.first[machine]
        ended = longer = 0  # how many end before v is ready, and how many have a longer tail than it needs
        for k in range(count):
            w = self.sequence[base + k + (k >= own)]
            ended += self.head[w] + self.duration[w] <= self.ready[v]
            longer += self.tail[w] > self.left_after[v]
        first, last = min(ended, longer), max(ended, longer)
        self.free_from[0], self.busy_for[count] = -INFINITY, 0
        for k in range(max(0, min(first, own) - 1), last):
            w = self.sequence[base + k + (k >= own)]
            start = self.head[w] if k < own else max(self.ready[w], self.free_from[k])
            self.free_from[k + 1] = start + self.duration[w]
        for k in range(min(count - 1, last if own == INFINITY else max(last, own)), first - 1, -1):
            w = self.sequence[base + k + (k >= own)]
            is_unchanged = k >= own or own == INFINITY
            after = max(self.left_after[w], self.busy_for[k + 1])
            self.busy_for[k] = self.tail[w] if is_unchanged else after + self.duration[w]
        return first, last

    def move(self, v: int, option: int, place: int) -> None:
        machine = self.shop.machine[self.option[v]]
        self.length[machine] -= 1
        for k in range(self.place[v], self.length[machine]):
            self.sequence[self.first[machine] + k] = self.sequence[self.first[machine] + k + 1]
        self._relink(machine, self.place[v] - 1)
        self._insert(v, option, place)
        self._measure()

    def _at(self, machine: int, place: int) -> int:
        return self.sequence[self.first[machine] + place] if 0 <= place < self.length[machine] else NONE

    def _insert(self, v: int, option: int, place: int) -> None:
        machine = self.shop.machine[option]
        for k in range(self.length[machine], place, -1):
            self.sequence[self.first[machine] + k] = self.sequence[self.first[machine] + k - 1]
        self.sequence[self.first[machine] + place] = v
        self.length[machine] += 1
        self.option[v], self.duration[v] = option, self.shop.duration[option]
        self._relink(machine, place - 1)

    def _relink(self, machine: int, first: int) -> None:
        for k in range(max(0, first), self.length[machine]):
            v = self.sequence[self.first[machine] + k]
            self.place[v], self.previous[v] = k, self._at(machine, k - 1)
            self.following[v] = self._at(machine, k + 1)

    def _ready(self, v: int) -> int:
        ready, before = self.shop.release[v], self.shop.before
        for k in before.span(v):
            ready = max(ready, self.head[before.items[k]] + self.duration[before.items[k]])
        return ready

    def _measure(self) -> None:
        shop, found = self.shop, 0
        for v in range(shop.count):
            self.waiting_for[v] = len(shop.before.span(v)) + (self.previous[v] != NONE)
            found = self._release(v, found, 0)
        self.makespan = -INFINITY
        for rank in range(shop.count):
            if rank == found:
                raise ValueError("a move made a cycle")
            v = self.order[rank]
            previous, self.ready[v] = self.previous[v], self._ready(v)
            free_from = -INFINITY if previous == NONE else self.head[previous] + self.duration[previous]
            self.head[v] = max(self.ready[v], free_from)
            self.makespan = max(self.makespan, self.head[v] + self.duration[v])
            for k in shop.after.span(v):
                found = self._release(shop.after.items[k], found, 1)
            if self.following[v] != NONE:
                found = self._release(self.following[v], found, 1)
        for rank in range(shop.count - 1, -1, -1):
            v, left = self.order[rank], 0
            for k in shop.after.span(v):
                left = max(left, self.tail[shop.after.items[k]])
            self.left_after[v] = left
            busy_for = 0 if self.following[v] == NONE else self.tail[self.following[v]]
            self.tail[v] = self.duration[v] + max(left, busy_for)

    def _release(self, v: int, found: int, ended: int) -> int:
        """So many of its predecessors have been placed. Returns how many operations are in `order`."""
        self.waiting_for[v] -= ended
        if self.waiting_for[v] == 0:
            self.order[found] = v
            return found + 1
        return found
