from typing import Any, ClassVar, Literal

import numpy as np

from solver_core.engine.domains import NONE, negated
from solver_core.engine.learning.activity import Activity
from solver_core.engine.store import Store
from solver_core.kernels.random import Random
from solver_core.kernels.struct import Ints, ints
from solver_core.options import Options
from solver_core.search.base import Brancher, InnerSearch, create, search
from solver_core.search.branching.pairs import has_few_pairs, ordered_pairs, plain_resources
from solver_core.search.choice import EQUAL, NOT_EQUAL, Choice
from solver_core.search.restarts.limits import LimitOptions
from solver_core.search.restarts.search import RestartOptions, Restarts
from solver_core.setup import Setup

JITTER = 20  # failures added at random to each restart limit, so that seeds differ
WIDE_DOMAIN = 1000


class ActivityOptions(Options):
    inner: InnerSearch = None  # while no active literal is open: smallest if there are tasks, else dom-wdeg
    pairs: bool = True  # give each pair of tasks that cannot overlap a variable for its order


@search("activity", source="Moskewicz, Madigan, Zhao, Zhang and Malik 2001")
class MostActive(Brancher):
    """The literal that took part in the most recent conflicts. It always learns.

    It takes the side of the incumbent or, before there is one, the side that the variable was on last.
    """

    options: ClassVar[type[Options]] = ActivityOptions
    why_not_recordable = "it learns nogoods"
    learns = "always"

    activity: Activity
    inner: Brancher
    first_task: Ints  # per variable: for the order of a pair, its two starts; else NONE
    second_task: Ints

    def __init__(self, setup: Setup, options: Any) -> None:
        model, resources = setup.model, plain_resources(setup)
        has_pairs = options.pairs and has_few_pairs(resources)
        flag, first, second = (
            ordered_pairs(setup, only_open=True) if has_pairs else np.zeros((0, 3), np.int64)
        ).T[:3]
        self.inner = create(options.inner or first_dive(setup, by_time=bool(model.tasks)), setup)
        self.first_task, self.second_task = ints(len(setup.bounds), NONE), ints(len(setup.bounds), NONE)
        self.first_task[flag >> 1], self.second_task[flag >> 1] = first >> 1, second >> 1
        left_out = [*setup.auxiliary, *(x.id for x in model.objectives)]
        self.activity = setup.shared(Activity, lambda: Activity(setup.bounds, setup.with_holes, left_out))
        self._has_pairs = len(flag) > 0

    def needs_learning(self) -> bool:
        return True

    def skips_solutions(self) -> bool:
        return self.inner.skips_solutions()

    def loses_optimum(self) -> str | None:
        return self.inner.loses_optimum()

    def own_rules(self) -> tuple[str, ...]:
        return ("learning.pairs",) * self._has_pairs

    def choose(self, store: Store, choice: Choice) -> int:
        activity = self.activity
        split = activity.most_active(store)
        if split == NONE:
            return self.inner.choose(store, choice)
        x, value = activity.code[split], activity.value[split]
        if x >= store.views:
            x -= store.views
            if activity.phase[x >> 1] == value or not store.contains(x, activity.phase[x >> 1]):
                return choice.assign(x, value)
            return choice.branch(x, value, NOT_EQUAL, EQUAL)
        if self._wanted(x >> 1) >= value:
            return choice.split(negated(x), -value)
        return choice.split(x, value - 1)

    def on_failure(self, store: Store, variable: int) -> None:
        self.inner.on_failure(store, variable)

    def _wanted(self, variable: int) -> int:
        """An incumbent from elsewhere says nothing of a pair's order, but its starts do."""
        phase = self.activity.phase
        if variable >= len(self.first_task) or self.first_task[variable] == NONE:
            return phase[variable]
        return int(phase[self.first_task[variable]] < phase[self.second_task[variable]])


def first_dive(setup: Setup, by_time: bool) -> Any:
    if by_time:
        return "smallest"
    is_wide = any(x.high - x.low > WIDE_DOMAIN for x in setup.model.decisions)
    return {"name": "dom-wdeg", "value": "split" if is_wide else "min"}


class LearningOptions(LimitOptions, ActivityOptions):
    sequence: Literal["geometric", "luby"] = "luby"


@search("learning", source="Schutt, Feydy, Stuckey and Wallace 2011")
class Learning(Restarts):
    """Learns a nogood from each failure, branches on what took part in recent ones, and restarts."""

    options: ClassVar[type[Options]] = LearningOptions
    learns = "always"

    random: Random

    def __init__(self, setup: Setup, options: LearningOptions) -> None:
        self._brancher, self.random = MostActive(setup, options), Random(setup.seed)
        limits = options.model_dump(include=set(LimitOptions.model_fields))
        super().__init__(setup, RestartOptions(**limits, guided=False))

    @classmethod
    def obstacle_to_recording(cls, options: Any) -> str | None:
        return MostActive.why_not_recordable

    def make_brancher(self, setup: Setup, options: Any) -> Brancher:
        return self._brancher

    def next_limit(self) -> int:
        return self.limits.take() + self.random.below(JITTER)
