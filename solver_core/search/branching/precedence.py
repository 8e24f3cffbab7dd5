from typing import Any, ClassVar

import numpy as np
from pydantic import Field

from solver_core.engine.domains import NONE, negated
from solver_core.engine.store import Store
from solver_core.errors import ModelError
from solver_core.kernels.struct import Ints, ints
from solver_core.options import Options
from solver_core.propagators.values import Pending
from solver_core.search.base import Brancher, search
from solver_core.search.branching.dom_wdeg import DomWdeg
from solver_core.search.branching.pairs import MOST_PAIRS, has_few_pairs, ordered_pairs, plain_resources
from solver_core.search.branching.variable_order import ValueOptions
from solver_core.search.choice import Choice
from solver_core.search.restarts.search import RestartOptions, Restarts
from solver_core.setup import Setup


class PairOrder(Brancher):
    """The pair whose two tasks have the fewest start times per failure. When none is open, `rest`."""

    flag: Ints
    first: Ints
    second: Ints
    first_duration: Ints
    second_duration: Ints
    pending: Pending
    rest: Brancher
    weight: Ints  # per variable
    first_of: Ints  # per variable: for a flag its two tasks, and otherwise itself
    second_of: Ints

    def __init__(self, setup: Setup) -> None:
        if not has_few_pairs(plain_resources(setup)):
            raise ModelError(f"precedence needs a Boolean per pair of tasks, and allows {MOST_PAIRS:,}")
        self.flag, self.first, self.second, self.first_duration, self.second_duration = ordered_pairs(setup).T
        self.pending = Pending(setup, len(self.flag))
        self.rest, self.weight = DomWdeg(setup, ValueOptions(value="split")), ints(len(setup.bounds), 1)
        self.first_of, self.second_of = np.arange(len(setup.bounds)), np.arange(len(setup.bounds))
        self.first_of[self.flag >> 1], self.second_of[self.flag >> 1] = self.first >> 1, self.second >> 1

    def choose(self, store: Store, choice: Choice) -> int:
        best, lowest = NONE, np.inf
        for position in self.pending.positions(store):
            pair = self.pending.items[position]
            if store.is_fixed(self.flag[pair]):
                self.pending.settle(store, position)
                continue
            x, y = self.first[pair], self.second[pair]
            times = float(store.max(x) - store.min(x) + store.max(y) - store.min(y) + 2)
            weight = self.weight[x >> 1] + self.weight[y >> 1]
            if times < lowest * weight:
                slack = store.max(y) - store.min(x) - self.first_duration[pair]
                is_roomier = slack >= store.max(x) - store.min(y) - self.second_duration[pair]
                best, lowest = negated(self.flag[pair]) if is_roomier else self.flag[pair], times / weight
        if best != NONE:
            return choice.split(best, store.min(best))
        return self.rest.choose(store, choice)

    def on_failure(self, store: Store, variable: int) -> None:
        self.rest.on_failure(store, variable)
        for x in (variable, store.failed_variable):
            if NONE < x >> 1 < len(self.weight):
                self.weight[self.first_of[x >> 1]] += 1
                self.weight[self.second_of[x >> 1]] += 1


class PrecedenceOptions(RestartOptions):
    failures: int = Field(256, ge=1, le=10**9)
    growth: float = Field(1.3, gt=1, le=100)


@search("precedence", source="Grimes and Hebrard 2015")
class Precedence(Restarts):
    """Orders the pairs of tasks that cannot overlap, those in most conflicts first, with restarts."""

    options: ClassVar[type[Options]] = PrecedenceOptions

    def make_brancher(self, setup: Setup, options: Any) -> Brancher:
        return PairOrder(setup)
