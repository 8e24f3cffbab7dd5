from typing import Any, ClassVar

import numpy as np

from solver_core.engine.domains import NONE
from solver_core.engine.store import Store
from solver_core.kernels.bits import highest_one
from solver_core.kernels.struct import Floats, Ints, ints, kernel
from solver_core.model.expressions import ids
from solver_core.options import Options
from solver_core.search.base import Brancher, search
from solver_core.search.choice import ABOVE, AT_MOST, DONE, Choice
from solver_core.search.restarts.search import RestartOptions, Restarts
from solver_core.setup import Setup

MOST_SPLITS = 48  # per variable; a new one then replaces the one unused for longest
MEMORY = 0.95
DEPTHS = 256  # deeper nodes share one mean
ONE_BIT = 256


@kernel
def bits_in(size: int) -> int:
    """log₂ in units of 1/ONE_BIT, linear between powers of two, and so the same on every machine."""
    whole = highest_one(size)
    return whole * ONE_BIT + int((size / (1 << whole) - 1) * ONE_BIT)


class RatedSplits(Brancher):
    """Split s has the branches 2s (variable ≤ pivot) and 2s + 1. A low rating means that it tends to fail."""

    variables: Ints
    first_split: Ints  # per variable
    split_count: Ints
    variable_of: Ints  # per split
    pivot: Ints
    used_at: Ints
    rating: Floats
    mean_score: Floats  # per depth
    clock: int
    # Reversible integers that describe the parent node.
    left_branch: int
    parent_level: int
    parent_bits: int

    def __init__(self, setup: Setup) -> None:
        decisions = setup.model.decisions
        self.variables, self.split_count = ids(decisions), ints(len(decisions))
        self.first_split = np.cumsum([0, *(min(MOST_SPLITS, max(0, x.high - x.low)) for x in decisions)])
        splits = self.first_split[len(decisions)]
        self.pivot, self.used_at, self.rating = ints(splits), ints(splits), np.ones(2 * splits)
        self.variable_of = np.repeat(self.variables, np.diff(self.first_split))
        self.mean_score = np.ones(DEPTHS)
        self.left_branch = setup.reversible(value=NONE)
        self.parent_level, self.parent_bits = setup.reversible(), setup.reversible()

    def choose(self, store: Store, choice: Choice) -> int:
        bits = 0
        for x in self.variables:
            bits += bits_in(store.size(x))
        lost = max(0, min(store.get(self.parent_bits) - bits, 60 * ONE_BIT))
        if store.get(self.left_branch) != NONE:
            self._rate(store, 1 + (1 - lost % ONE_BIT / (2 * ONE_BIT)) / (1 << lost // ONE_BIT))
        if bits == 0:
            store.set(self.left_branch, NONE)
            return DONE
        split = self._best_split(store, choice)
        if split == NONE:
            self._add_splits(store)
            split = self._best_split(store, choice)
        self.clock += 1
        self.used_at[split] = self.clock
        above_first = self.rating[2 * split + 1] < self.rating[2 * split]
        store.set(self.left_branch, 2 * split + above_first)
        store.set(self.parent_level, store.level)
        store.set(self.parent_bits, bits)
        if above_first:
            return choice.branch(choice.variable, self.pivot[split], ABOVE, AT_MOST)
        return choice.split(choice.variable, self.pivot[split])

    def on_failure(self, store: Store, variable: int) -> None:
        if store.get(self.left_branch) != NONE:
            self._rate(store, 0.0)

    def _rate(self, store: Store, score: float) -> None:
        """The branch that led here. Its score is 0 if it failed, else 1 + the share of the space left."""
        level = store.get(self.parent_level)
        if store.is_logging and store.level == level and not self._is_refuted(store):
            return  # a nogood brought the search back here, and neither branch has been taken
        branch, depth = store.get(self.left_branch) ^ (store.level == level), min(level, DEPTHS - 1)
        self.mean_score[depth] = max(0.01, 0.99 * self.mean_score[depth] + 0.01 * score)
        self.rating[branch] = max(
            1e-9, MEMORY * self.rating[branch] + (1 - MEMORY) * score / self.mean_score[depth]
        )

    def _is_refuted(self, store: Store) -> bool:
        left = store.get(self.left_branch)
        x, pivot = self.variable_of[left >> 1], self.pivot[left >> 1]
        return store.max(x) <= pivot if left & 1 else store.min(x) > pivot

    def _best_split(self, store: Store, choice: Choice) -> int:
        """The undecided one with the lowest ratings, or NONE. It leaves the variable in `choice`."""
        best, lowest = NONE, np.inf
        for i in range(len(self.variables)):
            low, high = store.min(self.variables[i]), store.max(self.variables[i])
            if low < high:
                for split in range(self.first_split[i], self.first_split[i] + self.split_count[i]):
                    rating = self.rating[2 * split] + self.rating[2 * split + 1]
                    if rating < lowest and low <= self.pivot[split] < high:
                        best, lowest, choice.variable = split, rating, self.variables[i]
        return best

    def _add_splits(self, store: Store) -> None:
        for i in range(len(self.variables)):
            x, first, end = self.variables[i], self.first_split[i], self.first_split[i + 1]
            if store.is_fixed(x):
                continue
            split = first + self.split_count[i]
            if split < end:
                self.split_count[i] += 1
            else:
                split = first
                for other in range(first, end):
                    if self.used_at[other] < self.used_at[split]:
                        split = other
            self.pivot[split], self.used_at[split] = (store.min(x) + store.max(x)) >> 1, self.clock
            self.rating[2 * split] = self.rating[2 * split + 1] = 1.0


class FdsOptions(RestartOptions):
    guided: bool = False


@search("fds", source="Vilím, Laborie and Shaw 2015")
class FailureDirected(Restarts):
    """Splits domains where that has been most likely to fail, with restarts and nogoods."""

    options: ClassVar[type[Options]] = FdsOptions

    def make_brancher(self, setup: Setup, options: Any) -> Brancher:
        return RatedSplits(setup)
