"""Tabu search that moves a critical operation to any place on any of its machines."""

import numpy as np

from solver_core.engine.domains import INFINITY, NONE
from solver_core.kernels.sorting import sort_by
from solver_core.kernels.struct import Ints, ints
from solver_core.search.local.base import LocalSearch
from solver_core.search.local.flexible_shop import FlexibleShop
from solver_core.search.local.routing import Routing
from solver_core.search.progress import Progress

PATIENCE = 4000  # steps without matching its best, before it returns there


class FlexibleTabu(LocalSearch):
    """After Mastrolilli and Gambardella (2000). Among equal moves it prefers the shorter duration."""

    shop: FlexibleShop
    routing: Routing
    first_order: Ints  # topological, the most work left first
    best_start: Ints
    best_option: Ints
    banned_until: Ints  # per operation
    gives_up_at: int
    path: Ints
    # The best allowed move so far in this step.
    moved: int
    option: int
    place: int
    lowest: int
    ties: int
    looked_at: int

    def __init__(self, shop: FlexibleShop, seed: int) -> None:
        super().__init__(seed)
        self.shop, self.routing = shop, Routing(shop)
        self.first_order = np.argsort(-np.add(shop.tails, shop.shortest), kind="stable")
        self.best_start, self.best_option, self.banned_until, self.path = (ints(shop.count) for _ in range(4))

    def own_rules(self) -> tuple[str, ...]:
        return ("local.tabu",)

    def step_effort(self) -> int:
        return 10 + self.shop.count // 3 + self.looked_at // 6

    def begin(self) -> None:
        self.routing.build(self.first_order)
        self._settle()

    def take_incumbent(self, progress: Progress) -> None:
        shop = self.shop
        for v in range(shop.count):
            self.best_start[v] = progress.best_value(shop.start_variable[v])
            for option in range(shop.first_option[v], shop.first_option[v + 1]):
                if shop.presence[option] == NONE or progress.best_value(shop.presence[option]):
                    self.best_option[v] = option
        self._go_home()
        self._settle()

    def publish(self, progress: Progress) -> None:
        self.shop.publish(self.best_start, self.best_option, progress)

    def step(self) -> None:
        shop, routing = self.shop, self.routing
        if self.steps >= self.gives_up_at and self.best_value < INFINITY:
            self._go_home()
        length = self._find_critical_path()
        self.lowest, self.moved, self.looked_at = INFINITY, NONE, 0
        for v in self.path[:length]:
            for option in range(shop.first_option[v], shop.first_option[v + 1]):
                self._consider(v, option)
        if self.moved == NONE:  # every move is banned
            for v in self.path[:length]:
                self.banned_until[v] -= 1 + self.random.below(length)
            return
        self.banned_until[self.moved] = self.steps + 2 + self.random.below(length + 1)
        routing.move(self.moved, self.option, self.place)
        if routing.makespan <= self.best_value:
            self._settle()

    def _go_home(self) -> None:
        sort_by(self.first_order, self.best_start)
        self.routing.follow(self.first_order, self.best_option)
        self.gives_up_at = self.steps + PATIENCE

    def _settle(self) -> None:
        shop, routing = self.shop, self.routing
        for v in range(shop.count):
            if routing.head[v] + routing.duration[v] > shop.deadline[v]:
                return
        self.best_value, self.gives_up_at = routing.makespan, self.steps + PATIENCE
        for v in range(shop.count):
            self.best_start[v], self.best_option[v] = routing.head[v], routing.option[v]

    def _find_critical_path(self) -> int:
        """One drawn at random, from its end. Returns its length."""
        routing, before = self.routing, self.shop.before
        v, ties, length = NONE, 0, 0
        for last in range(self.shop.count):
            if routing.head[last] + routing.duration[last] == routing.makespan:
                ties += 1
                v = last if self.random.below(ties) == 0 else v
        while v != NONE:
            self.path[length], length = v, length + 1
            start, previous = routing.head[v], routing.previous[v]
            ties = int(previous != NONE and routing.head[previous] + routing.duration[previous] == start)
            chosen = previous if ties else NONE
            for k in before.span(v):
                if routing.head[before.items[k]] + routing.duration[before.items[k]] == start:
                    ties += 1
                    chosen = before.items[k] if self.random.below(ties) == 0 else chosen
            v = chosen
        return length

    def _consider(self, v: int, option: int) -> None:
        routing, duration = self.routing, self.shop.duration[option]
        ready, after = routing.ready[v], routing.left_after[v]
        if ready + duration + after > self.lowest:
            return
        first, last = routing.places(v, self.shop.machine[option])
        is_home = self.shop.machine[option] == self.shop.machine[routing.option[v]]
        self.looked_at += 8 + last - first
        for place in range(first, last + 1):
            if is_home and place == routing.place[v] and option == routing.option[v]:
                continue
            estimate = max(ready, routing.free_from[place]) + duration + max(after, routing.busy_for[place])
            if estimate > self.lowest or (self.banned_until[v] > self.steps and estimate >= self.best_value):
                continue
            if estimate == self.lowest:
                longer = (
                    duration
                    - routing.duration[v]
                    - self.shop.duration[self.option]
                    + routing.duration[self.moved]
                )
                if longer > 0:
                    continue
                self.ties = self.ties + 1 if longer == 0 else 1
            else:
                self.ties = 1
            if self.ties == 1 or self.random.below(self.ties) == 0:
                self.moved, self.option, self.place, self.lowest = v, option, place, estimate
