"""Which few operations of a flexible shop to take off their machines together."""

from solver_core.kernels.random import Random
from solver_core.kernels.struct import Ints, Struct, ints
from solver_core.search.local.routing import Routing

KINDS = 3
RIVALS, JOBS, NEIGHBOURS = range(KINDS)
REACH = 3  # the most operations beside the first; along a job, in each direction
ANYWHERE = 7  # one round in so many need not begin on a critical path


class Ruin(Struct):
    """It begins with one operation, and adds some that are related to it (Shaw 1998)."""

    routing: Routing
    random: Random
    chosen: Ints
    count: int

    def __init__(self, routing: Routing, random: Random) -> None:
        self.routing, self.random, self.chosen = routing, random, ints(2 * (1 + 2 * REACH))

    def choose(self, kind: int) -> None:
        self.count = 0
        self._add(self._first())
        if kind == JOBS:
            self._add_along_job(self.chosen[0])
            if self.random.below(2):
                is_near = self.random.below(2)
                self._add_along_job(self._neighbour() if is_near else self.random.below(self.routing.nobody))
            return
        wanted = 2 + self.random.below(REACH)
        for _ in range(2 * wanted):
            if self.count < wanted:
                self._add(self._rival() if kind == RIVALS else self._neighbour())

    def _first(self) -> int:
        count = self.routing.nobody
        v = self.random.below(count)
        if self.random.below(ANYWHERE):
            while not self.routing.is_critical(v):
                v = self.random.below(count)
        return v

    def _add(self, v: int) -> None:
        for k in range(self.count):
            if self.chosen[k] == v:
                return
        if v != self.routing.nobody:
            self.chosen[self.count] = v
            self.count += 1

    def _add_along_job(self, v: int) -> None:
        shop, earlier, later = self.routing.shop, v, v
        self._add(v)
        for _ in range(1 + self.random.below(REACH)):
            earlier, later = shop.predecessor[earlier], shop.successor[later]
            self._add(earlier)
            self._add(later)

    def _neighbour(self) -> int:
        """Of a chosen operation, in its job or on its machine."""
        routing, v, side = self.routing, self.chosen[self.random.below(self.count)], self.random.below(4)
        if side < 2:
            return routing.previous[v] if side else routing.following[v]
        return routing.shop.predecessor[v] if side == 2 else routing.shop.successor[v]

    def _rival(self) -> int:
        """One that holds a machine when a chosen operation could use it."""
        routing, shop, v = self.routing, self.routing.shop, self.chosen[self.random.below(self.count)]
        option = shop.first_option[v] + self.random.below(shop.first_option[v + 1] - shop.first_option[v])
        ready, due = routing.ready(v), routing.makespan - routing.left_after(v)
        time = ready + int((due - ready) * self.random.fraction())
        rival = routing.first[shop.machine[option]]
        while rival != routing.nobody and routing.end[rival] < time:
            if routing.following[rival] == routing.nobody:
                break
            rival = routing.following[rival]
        return rival
