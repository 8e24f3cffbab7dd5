from typing import Any, ClassVar

import numpy as np
from pydantic import Field

from solver_core.engine.domains import NONE, negated
from solver_core.engine.queue import Priority
from solver_core.engine.store import Propagator, Store
from solver_core.errors import ModelError
from solver_core.kernels.struct import IntMatrix, Ints, ints
from solver_core.options import Options
from solver_core.propagators.resource.constraint import Resource
from solver_core.search.base import Brancher, search
from solver_core.search.branching.dom_wdeg import DomWdeg
from solver_core.search.branching.pairs import MOST_PAIRS, exclusive_pairs, has_few_pairs
from solver_core.search.branching.variable_order import ValueOptions
from solver_core.search.choice import Choice
from solver_core.search.restarts.search import RestartOptions, Restarts
from solver_core.setup import Setup


class Disjunctions(Propagator):
    """Each pair has a Boolean: 1 if its first task ends before its second starts, and 0 for the reverse.

    Once a pair is decided, it becomes a precedence in the store.
    """

    priority = Priority.CONSTANT

    first: Ints
    second: Ints
    first_duration: Ints
    second_duration: Ints
    boolean: Ints
    pairs: Ints  # the open ones come first
    open_count: int  # a reversible integer

    def __init__(self, setup: Setup, pairs: IntMatrix) -> None:
        self.first, self.second, self.first_duration, self.second_duration = pairs.T
        self.boolean = np.array([setup.int_var(0, 1).id for _ in pairs])
        self.pairs, self.open_count = np.arange(len(pairs)), setup.reversible(value=len(pairs))
        setup.reserve_precedences(len(pairs))
        outer, setup.label = setup.label, "disjunctions"
        setup.add(self, on_bounds=np.concatenate([np.unique(pairs[:, :2]), self.boolean]))
        setup.label = outer

    def propagate(self, store: Store) -> bool:
        count = store.get(self.open_count)
        for k in range(count - 1, -1, -1):
            pair = self.pairs[k]
            x, y, boolean = self.first[pair], self.second[pair], self.boolean[pair]
            if store.min(boolean) == 1 or store.min(y) + self.second_duration[pair] > store.max(x):
                store.set_min(boolean, 1)
                store.add_precedence(x, y, self.first_duration[pair])
            elif store.max(boolean) == 0 or store.min(x) + self.first_duration[pair] > store.max(y):
                store.set_max(boolean, 0)
                store.add_precedence(y, x, self.second_duration[pair])
            else:
                continue
            count -= 1
            self.pairs[k], self.pairs[count] = self.pairs[count], pair
        store.set(self.open_count, count)
        return True


class PairOrder(Brancher):
    """The pair whose two tasks have the fewest start times per failure. When none is open, `rest`."""

    groups: list[Disjunctions]
    rest: Brancher
    weight: Ints  # per variable
    first_of: Ints  # per variable: for a Boolean its two tasks, and otherwise itself
    second_of: Ints

    def __init__(self, setup: Setup) -> None:
        resources = [each for each in setup.model.constraints if isinstance(each, Resource) and each.is_plain]
        if not has_few_pairs(resources):
            raise ModelError(f"precedence needs a Boolean per pair of tasks, and allows {MOST_PAIRS:,}")
        self.groups = [Disjunctions(setup, pairs) for pairs in exclusive_pairs(resources) if len(pairs)]
        self.rest, self.weight = DomWdeg(setup, ValueOptions(value="split")), ints(len(setup.bounds), 1)
        self.first_of, self.second_of = np.arange(len(setup.bounds)), np.arange(len(setup.bounds))
        for group in self.groups:
            self.first_of[group.boolean >> 1] = group.first >> 1
            self.second_of[group.boolean >> 1] = group.second >> 1

    def choose(self, store: Store, choice: Choice) -> int:
        best, lowest = NONE, np.inf
        for group in self.groups:
            for pair in group.pairs[: store.get(group.open_count)]:
                x, y = group.first[pair], group.second[pair]
                times = float(store.max(x) - store.min(x) + store.max(y) - store.min(y) + 2)
                weight = self.weight[x >> 1] + self.weight[y >> 1]
                if times < lowest * weight:
                    slack = store.max(y) - store.min(x) - group.first_duration[pair]
                    is_roomier = slack >= store.max(x) - store.min(y) - group.second_duration[pair]
                    best, lowest = (
                        negated(group.boolean[pair]) if is_roomier else group.boolean[pair],
                        times / weight,
                    )
        if best != NONE:
            return choice.split(best, store.min(best))
        return self.rest.choose(store, choice)

    def on_failure(self, store: Store, variable: int) -> None:
        self.rest.on_failure(store, variable)
        for x in (variable, store.failed_variable):
            if x != NONE:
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
