from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, ClassVar, Literal

import numpy as np

from solver_core.engine.domains import MAX_VALUE, NONE
from solver_core.engine.store import Store
from solver_core.kernels.struct import Ints, ints
from solver_core.options import Options
from solver_core.propagators.resource.constraint import Resource
from solver_core.search.base import SOLUTION, Search, create, search
from solver_core.search.branching.activity import WIDE_DOMAIN, first_dive
from solver_core.search.branching.pairs import is_disjunctive
from solver_core.search.lns.search import Lns, has_list
from solver_core.search.load_bound import bound_of
from solver_core.search.local.base import LocalSearch
from solver_core.search.local.choice import local_search, outline_of
from solver_core.search.phase import TURN_OVER, Phase, call_effort, has_alternatives
from solver_core.search.progress import Progress
from solver_core.setup import Setup

SHORTEST_TURN = 20_000  # in units of effort
TURNS_SO_FAR = 40  # a turn is this small a part of the effort so far
BOOST = 4  # for a phase that has improved the incumbent in the last three quarters of the run
STALE = 8  # once the run is so many times as old as its incumbent, phases that only find get less
FDS_SHARE = {True: 12, False: 4}  # when it alone proves, by whether there is a local search
FAVOUR = 10  # for the phases that serve the aim


class AutoOptions(Options):
    aim: Literal["both", "solutions", "proof"] = "both"  # which phases get nearly all the effort
    store_only: bool = False  # leave out the phases that do not use the run's propagators
    load_bound: bool = True  # on a classical schedule, stop once the work on some resource allows no better


@search("auto")
class Auto(Search):
    """Searches that find solutions take turns with searches that prove, chosen to suit the model.

    Turns are measured in counted effort, not in time. Whichever improved the incumbent lately gets more.
    """

    options: ClassVar[type[Options]] = AutoOptions
    why_not_recordable = "its phases learn nogoods; name one that does not, such as lns"
    learns = "where it pays"

    phases: list[Phase]
    share: Ints
    only_finds: Ints
    charged: Ints  # per phase, the effort that it has had, over its share at the time
    has_local_search: bool
    head_start: int  # of the first phase: under a poor incumbent, the others' trees are deep
    improved_at: Ints
    current: int
    turn_began_at: int
    load_bound: int
    call_effort: int

    def __init__(self, setup: Setup, options: AutoOptions) -> None:
        self.load_bound, self.current = -MAX_VALUE, NONE
        outline = setup.shared(outline_of, lambda: outline_of(setup.model))
        self._has_bound = outline is not None and options.load_bound
        if outline is not None and options.load_bound:
            self.load_bound = bound_of(outline)
        own = None if options.store_only else local_search(outline, setup.seed)
        local: dict[Phase, int] = {} if own is None else {own: 2}
        shares = {**local, **(_for_schedules(setup, bool(local)) or _for_other_models(setup))}
        shares |= _for_annotation(setup, sum(shares.values()))
        self.phases = list(shares)
        self.share = np.array(
            [n * (FAVOUR if _aim(phase) == options.aim else 1) for phase, n in shares.items()]
        )
        self.only_finds = np.array([options.aim == "both" and _aim(phase) == "solutions" for phase in shares])
        self.charged, self.improved_at = ints(len(shares)), ints(len(shares))
        self.has_local_search, self.head_start = bool(local), len(setup.model.tasks) ** 2
        self.call_effort = call_effort(setup)

    @classmethod
    def under_named_rules(cls) -> dict[str, Any]:
        return {"store_only": True}

    def finds_solutions_without_store(self) -> bool:
        return any(isinstance(phase, LocalSearch) for phase in self.phases)

    def skips_solutions(self) -> bool:
        return any(phase.skips_solutions() for phase in self.phases)

    def own_rules(self) -> tuple[str, ...]:
        own = tuple(name for phase in self.phases for name in phase.own_rules())
        return own + ("bound.load",) * self._has_bound

    def make_room(self, store: Store) -> None:
        for phase in self.phases:
            phase.make_room(store)

    def advance(self, store: Store, progress: Progress) -> int:
        progress.set_pace(store, self.call_effort)
        progress.bound = max(progress.bound, self.load_bound)
        while True:
            if self.current == NONE:
                self._begin_turn(progress)
            status = self.phases[self.current].advance(store, progress)
            if status == SOLUTION:
                self.improved_at[self.current] = progress.effort
            if status != TURN_OVER:
                return status
            self._end_turn(progress)

    def _begin_turn(self, progress: Progress) -> None:
        self.current, self.turn_began_at, least = 0, progress.effort, self.charged[0] - self.head_start
        for k in range(1, len(self.phases)):
            if self.charged[k] < least:
                self.current, least = k, self.charged[k]
        self.phases[self.current].turn_ends_at = (
            progress.effort + SHORTEST_TURN + progress.effort // TURNS_SO_FAR
        )

    def _end_turn(self, progress: Progress) -> None:
        is_thriving = 4 * self.improved_at[self.current] > progress.effort
        share = self.share[self.current] * (BOOST if is_thriving else 1)
        spent, last_improvement = progress.effort - self.turn_began_at, 0
        for effort in self.improved_at:
            last_improvement = max(last_improvement, effort)
        if self.only_finds[self.current] and 0 < STALE * last_improvement < progress.effort:
            spent *= BOOST
        self.charged[self.current] += spent // share
        if self.has_local_search and progress.incumbents == 0:  # there may be none, which it cannot prove
            self.head_start = 0
        self.current = NONE


def _for_schedules(setup: Setup, has_local_search: bool) -> dict[Phase, int]:
    model = setup.model
    if not (model.tasks and model.objectives):
        return {}
    resources = [each for each in model.constraints if isinstance(each, Resource)]
    resources = [each for each in resources if sum(each.demands) > each.capacity]
    is_shop = all(map(is_disjunctive, resources))
    is_job_shop = is_shop and _has_one_short_use_per_task(resources)
    learns = _may_learn(setup) and (setup.learning or not is_job_shop)
    with _learning(setup, None):
        # set-times finds the best schedules even where it proves nothing, and another phase gives the proof.
        lns = create({"name": "lns", "inner": "order" if has_list(setup) else "set-times"}, setup)
    shares = {lns: 1 if has_local_search else 4}
    if learns:
        shares[create("learning", setup)] = 6 if is_shop else 12
    if learns and has_alternatives(setup) and not (has_local_search or is_shop or has_list(setup)):
        # Choosing options in order of time runs into budgets far too late.
        shares |= {lns: 1, create({"name": "lns", "inner": "activity"}, setup): 12}
    if has_list(setup):
        shares[create({"name": "restarts", "inner": "order", "guided": False}, setup)] = 4
    elif is_shop or not learns:
        with _learning(setup, None):
            shares[create("fds", setup)] = 6 if learns else FDS_SHARE[has_local_search]
    return shares


def _for_other_models(setup: Setup) -> dict[Phase, int]:
    if has_list(setup):
        return {create({"name": "restarts", "inner": "order", "guided": False}, setup): 1}
    learns = setup.learning or (_may_learn(setup) and not setup.counts_solutions)
    plain: Any = {"name": "restarts", "inner": first_dive(setup, by_time=False)}
    shares = {create("learning" if learns else plain, setup): 4}
    if setup.model.objectives and setup.model.decisions:
        shares[create({"name": "lns", "inner": "activity" if learns else plain["inner"]}, setup)] = 1
    return shares


def _for_annotation(setup: Setup, others: int) -> dict[Phase, int]:
    """The model's own search gets nearly half: with learning, and without, which is many times faster."""
    if not setup.model.annotation.stages or setup.counts_solutions:
        return {}
    followed = {"name": "restarts", "inner": "annotation", "guided": False}
    shares = {}
    for learns in (True, False) if _may_learn(setup) else (False,):
        with _learning(setup, learns or None):
            shares[create(followed, setup)] = max(1, 2 * others // 5)
    return shares


def _may_learn(setup: Setup) -> bool:
    """Unless told: if most of the variables that propagators watch are watched by some that explain."""
    if setup.learning is not None:
        return setup.learning
    sizes = [len(posted.scope) * (1 if posted.propagator.explains() else -1) for posted in setup.posted]
    return not has_list(setup) and sum(sizes) + len(setup.guarded_arcs) >= 0


@contextmanager
def _learning(setup: Setup, mode: bool | None) -> Iterator[None]:
    asked, setup.learning = setup.learning, mode
    yield
    setup.learning = asked


def _has_one_short_use_per_task(resources: list[Resource]) -> bool:
    """There, splitting domains under the unary rules proves faster than learning does."""
    tasks = [task for resource in resources for task in resource.tasks]
    is_short = sum(task.duration for task in tasks) <= WIDE_DOMAIN * len(tasks)
    return is_short and all(each.is_plain for each in resources) and len(set(tasks)) == len(tasks)


def _aim(phase: Phase) -> str:
    return "solutions" if isinstance(phase, Lns | LocalSearch) else "proof"
