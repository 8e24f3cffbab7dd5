"""Neighbourhood search for shops that puts each freed operation back at its best place."""

import math

import numpy as np

from solver_core.engine.domains import NONE
from solver_core.kernels.shell_sort import sort_afresh
from solver_core.kernels.sorting import sort_by
from solver_core.kernels.struct import Ints, ints
from solver_core.search.local.annealing import Annealing
from solver_core.search.local.base import LocalSearch
from solver_core.search.local.flexible_shop import FlexibleShop
from solver_core.search.local.routing import Routing
from solver_core.search.local.ruin import KINDS, Ruin
from solver_core.search.progress import Progress

# In mean durations.
HOTTEST, COLDEST = 0.2, 0.005
MOST_NOISE = 0.6
FIRST_CYCLE = 50  # rounds per operation
THRIFTS = 5  # a round weighs a duration by 1, 1.5, 2.5, 4.5 or 8.5 against waiting
FIRST_WEIGHT = 3


class Reinsertion(LocalSearch):
    """Ruin and recreate under annealing (Schrimpf, Schneider, Stamm-Wilbrandt and Dueck 2000).

    The best place has the shortest path through the operation (Mastrolilli and Gambardella 2000).
    """

    shop: FlexibleShop
    routing: Routing
    ruin: Ruin
    first_order: Ints  # topological, the most work left first
    last_on: Ints  # per machine
    key: Ints
    best_start: Ints
    best_option: Ints
    mean_duration: float
    annealing: Annealing
    weight: float  # of a duration in this round
    noise: float
    visits: int  # to operations, in this round

    def __init__(self, shop: FlexibleShop, seed: int) -> None:
        super().__init__(seed)
        self.shop, self.routing = shop, Routing(shop)
        self.ruin, self.last_on = Ruin(self.routing, self.random), ints(shop.machines)
        self.first_order = np.argsort(-np.add(shop.tails, shop.shortest), kind="stable")
        self.key, self.best_start, self.best_option = (ints(shop.count) for _ in range(3))
        self.mean_duration = mean = float(np.mean(shop.shortest))
        self.annealing = Annealing(HOTTEST * mean, COLDEST * mean, FIRST_CYCLE * shop.count)
        self.steps_per_report = 1024

    def own_rules(self) -> tuple[str, ...]:
        return ("local.reinsertion",)

    def step_effort(self) -> int:
        return 10 + self.visits // 12

    def begin(self) -> None:
        """Each operation in turn goes behind all others, on the machine where it costs least."""
        shop, routing = self.shop, self.routing
        self._clear()
        for v in self.first_order:
            ready, chosen, lowest = routing.ready(v), NONE, math.inf
            for option in range(shop.first_option[v], shop.first_option[v + 1]):
                start = max(ready, routing.end[self.last_on[shop.machine[option]]])
                cost = start + float(shop.duration[option]) * FIRST_WEIGHT
                if cost < lowest:
                    chosen, lowest = option, cost
            self._append(v, chosen)
        routing.measure()
        self._accept()

    def take_incumbent(self, progress: Progress) -> None:
        shop = self.shop
        for v in range(shop.count):
            self.key[v] = progress.best_value(shop.start_variable[v])
        sort_afresh(self.first_order, self.key)
        self._clear()
        for v in self.first_order:
            self._append(v, shop.option_in(progress, v))
        self.routing.measure()
        self._accept()

    def publish(self, progress: Progress) -> None:
        self.shop.publish(self.best_start, self.best_option, progress)

    def step(self) -> None:
        routing, random = self.routing, self.random
        allowed = routing.makespan + int(self.annealing.next_margin(random))
        self.weight = (1 + (1 << random.below(THRIFTS))) / 2
        self.noise = MOST_NOISE * self.mean_duration * random.fraction()
        self.ruin.choose(random.below(KINDS))
        freed = self.ruin.chosen[: self.ruin.count]
        self._line_up(freed)
        for v in freed:
            routing.take_out(v)
        routing.measure()
        self.visits = 2 * self.shop.count
        for v in freed:
            self._put_back(v)
            routing.measure()
            self.visits += self.shop.count
            if routing.makespan > allowed:
                routing.restore()
                return
        self._accept()

    def _clear(self) -> None:
        self.routing.clear(self.first_order)
        for machine in range(len(self.last_on)):
            self.last_on[machine] = self.routing.nobody

    def _append(self, v: int, option: int) -> None:
        machine = self.shop.machine[option]
        self.routing.append(v, option, self.last_on[machine])
        self.last_on[machine] = v

    def _line_up(self, freed: Ints) -> None:
        """At random, by their starts, or the longest first."""
        rule = self.random.below(3)
        self.random.shuffle(freed)
        if rule > 0:
            for v in freed:
                self.key[v] = self.routing.start(v) if rule == 1 else -self.shop.shortest[v]
            sort_by(freed, self.key)

    def _put_back(self, v: int) -> None:
        """Behind all that may have to come before it, and before all that may have to follow: so no cycle."""
        shop, routing, nobody = self.shop, self.routing, self.routing.nobody
        end, tail, ready, left = routing.end, routing.tail, routing.ready(v), routing.left_after(v)
        lowest, best = math.inf, (NONE, nobody, nobody)
        for option in range(shop.first_option[v], shop.first_option[v + 1]):
            own_cost = self.weight * shop.duration[option] + self.noise * self.random.fraction()
            if ready + left + own_cost >= lowest:
                continue
            previous, following = nobody, routing.first[shop.machine[option]]
            while end[following] <= ready and tail[following] > left:
                previous, following = following, routing.following[following]
            while True:
                self.visits += 6
                path = max(ready, end[previous]) + max(left, tail[following])
                cost = path + own_cost + self.noise * self.random.fraction()
                if cost < lowest:
                    lowest, best = cost, (option, previous, following)
                if following == nobody or (end[following] > ready and tail[following] <= left):
                    break
                previous, following = following, routing.following[following]
        routing.put(v, best[0], best[1], best[2])

    def _accept(self) -> None:
        shop, routing = self.shop, self.routing
        routing.save()
        if routing.makespan >= self.best_value:
            return
        for v in range(shop.count):
            if routing.end[v] > shop.deadline[v]:
                return
        self.best_value = routing.makespan
        for v in range(shop.count):
            self.best_start[v], self.best_option[v] = routing.start(v), routing.option[v]
