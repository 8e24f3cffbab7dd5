from typing import Any

import numpy as np

from solver_core.engine.domains import INFINITY, NONE, negated
from solver_core.engine.store import Store
from solver_core.kernels.lists import Lists
from solver_core.kernels.random import Random
from solver_core.kernels.struct import Ints, ints
from solver_core.model.annotation import VALUE_CHOICES, VARIABLE_CHOICES, Restart
from solver_core.propagators.values import allow_holes_if_narrow
from solver_core.search.base import Brancher, Search, search
from solver_core.search.branching.dom_wdeg import DomWdeg
from solver_core.search.branching.variable_order import ValueOptions
from solver_core.search.choice import DONE, EQUAL, NOT_EQUAL, Choice
from solver_core.search.restarts.search import RestartOptions, Restarts
from solver_core.setup import Setup

IN_ORDER, FEWEST, MOST, SMALLEST, LARGEST, BUSIEST, TIGHTEST, REGRET, WEIGHTED, ANY = range(
    len(VARIABLE_CHOICES)
)
MIN, MAX, SPLIT, REVERSE_SPLIT, RANDOM_SPLIT, NOT_MIN, NOT_MAX, INTERVAL = range(8)
MEDIAN, MIDDLE, RANDOM, NOT_MEDIAN, NOT_RANDOM = range(8, len(VALUE_CHOICES))  # these need holes
WIDE_DOMAIN = 1000


@search("annotation")
class Annotated(Brancher):
    """The search that a MiniZinc model names, with its restarts and warm start.

    What that leaves open goes to `dom-wdeg`, and the objective comes last.
    """

    stages: Lists
    stage_of: Ints  # per item of `stages`
    variable_choice: Ints  # per stage
    value_choice: Ints
    first_open: int  # reversible: the items before it are fixed
    degree: Ints  # per variable
    wanted: Ints  # per variable, its value in the warm start, or INFINITY
    rest: DomWdeg
    objective: int
    random: Random

    def __init__(self, setup: Setup, options: Any) -> None:
        model, stages = setup.model, setup.model.annotation.stages
        setup.notes += model.annotation.ignored
        self.stages = Lists([[x.id for x in stage.variables if x.low < x.high] for stage in stages])
        self.stage_of = np.repeat(np.arange(len(stages)), np.diff(self.stages.starts))
        self.variable_choice = np.array([VARIABLE_CHOICES.index(stage.variable_choice) for stage in stages])
        self.value_choice = np.array([VALUE_CHOICES.index(stage.value_choice) for stage in stages])
        for stage in stages:
            if VALUE_CHOICES.index(stage.value_choice) >= MEDIAN:
                allow_holes_if_narrow(setup, stage.variables)
        self.first_open, self.random = setup.reversible(), Random(setup.seed)
        named = {x for stage in stages for x in stage.variables}
        is_wide = any(x.high - x.low > WIDE_DOMAIN for x in model.decisions if x not in named)
        self.rest = DomWdeg(setup, ValueOptions(value="split" if is_wide else "min"))
        self.degree, self.wanted = self.rest.weight.copy(), ints(len(setup.bounds), INFINITY)
        for x, value in model.annotation.warm_start.items():
            self.wanted[x.id >> 1] = value
        self.objective = NONE if model.objective is None else model.objective.id

    def driver(self, setup: Setup) -> Search | None:
        restart = setup.model.annotation.restart
        if restart and setup.is_recorded:
            setup.notes.append("ignored the model's restarts, whose nogoods cannot be recorded")
        return AnnotatedRestarts(setup, self, restart) if restart and not setup.is_recorded else None

    def choose(self, store: Store, choice: Choice) -> int:
        first, items = store.get(self.first_open), self.stages.items
        while first < len(items) and store.is_fixed(items[first]):
            first += 1
        store.set(self.first_open, first)
        if first < len(items):
            stage = self.stage_of[first]
            x = self._select(store, first, self.stages.starts[stage + 1], self.variable_choice[stage])
            return self._branch(store, choice, x, self.value_choice[stage])
        x = self.rest.select(store)
        if x != NONE:
            return self._branch(store, choice, x, SPLIT if self.rest.splits else MIN)
        if self.objective != NONE and not store.is_fixed(self.objective):
            return self._branch(store, choice, self.objective, SPLIT)
        return DONE

    def on_failure(self, store: Store, variable: int) -> None:
        self.rest.on_failure(store, variable)

    def _select(self, store: Store, first: int, end: int, rule: int) -> int:
        best, lowest = self.stages.items[first], np.inf
        if rule != IN_ORDER:
            store.fuel -= (end - first) >> 4
            for x in self.stages.items[first:end]:
                if not store.is_fixed(x):
                    score = self._score(store, x, rule)
                    if score < lowest:
                        best, lowest = x, score
        return best

    def _score(self, store: Store, x: int, rule: int) -> float:
        if rule in (FEWEST, MOST):
            return store.size(x) if rule == FEWEST else -store.size(x)
        if rule in (SMALLEST, LARGEST):
            return store.min(x) if rule == SMALLEST else -store.max(x)
        if rule == BUSIEST:
            return -self.degree[x >> 1]
        if rule == TIGHTEST:
            return store.size(x) + 1 / (2 + self.degree[x >> 1])
        if rule == REGRET:
            return store.min(x) - store.next_value(x, store.min(x))
        return self.rest.score(store, x) if rule == WEIGHTED else self.random.below(1 << 30)

    def _branch(self, store: Store, choice: Choice, x: int, rule: int) -> int:
        low, high = store.min(x), store.max(x)
        if store.contains(x, self.wanted[x >> 1]):
            return self._try(store, choice, x, self.wanted[x >> 1])
        if rule in (MIN, MAX):
            return choice.assign(x, low if rule == MIN else high)
        if rule in (NOT_MIN, NOT_MAX):
            return choice.branch(x, low if rule == NOT_MIN else high, NOT_EQUAL, EQUAL)
        middle = (low + high) >> 1
        if rule == INTERVAL and store.size(x) <= high - low:
            while store.contains(x, low + 1):
                low += 1
            return choice.split(x, low)
        if rule == REVERSE_SPLIT or (rule == RANDOM_SPLIT and self.random.below(2)):
            return choice.split(negated(x), -middle - 1)
        if rule < MEDIAN:
            return choice.split(x, middle)
        if rule == MIDDLE:
            above, below = store.next_value(x, middle), -store.next_value(negated(x), -middle - 1)
            return self._try(store, choice, x, below if below + above >= low + high else above)
        size = store.size(x)
        value = self._value_at(
            store, x, (size - 1) >> 1 if rule in (MEDIAN, NOT_MEDIAN) else self.random.below(min(size, 2**31))
        )
        verdict = self._try(store, choice, x, value)
        if rule >= NOT_MEDIAN:
            choice.left, choice.right = choice.right, choice.left
        return verdict

    def _try(self, store: Store, choice: Choice, x: int, value: int) -> int:
        """Without holes, an inner value takes two branches."""
        if store.can_have_holes(x) or value in (store.min(x), store.max(x)):
            return choice.assign(x, value)
        return choice.split(x, value)

    def _value_at(self, store: Store, x: int, rank: int) -> int:
        value = store.min(x)
        if store.size(x) > store.max(x) - value:
            return value + rank
        for _ in range(rank):
            value = store.next_value(x, value)
        return value


class AnnotatedRestarts(Restarts):
    """Nogoods keep it complete even under a constant limit."""

    step: int  # by which the limit grows, unless `limits` decides
    base: int

    def __init__(self, setup: Setup, brancher: Brancher, restart: Restart) -> None:
        self._brancher, is_listed = (
            brancher,
            restart.sequence == "luby" or (restart.sequence == "geometric" and restart.growth > 1),
        )
        limits = {"sequence": restart.sequence, "growth": restart.growth} if is_listed else {}
        super().__init__(
            setup, RestartOptions.parse({"failures": restart.failures, "guided": False, **limits})
        )
        self.is_greedy, self.base = False, 0 if is_listed else restart.failures
        self.step = restart.failures if restart.sequence == "linear" else 0

    def make_brancher(self, setup: Setup, options: Any) -> Brancher:
        return self._brancher

    def next_limit(self) -> int:
        self.base += self.step
        return self.base - self.step or self.limits.take()
