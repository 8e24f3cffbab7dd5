from contextlib import suppress
from typing import Any, ClassVar, Literal

import numpy as np

from solver_core.engine.domains import MAX_VALUE, NONE
from solver_core.engine.store import Store
from solver_core.kernels.struct import Ints, ints
from solver_core.options import Options
from solver_core.search.base import SOLUTION, Search, create, search
from solver_core.search.branching.pairs import is_disjunctive
from solver_core.search.lns.search import Lns, has_list
from solver_core.search.local.base import LocalSearch
from solver_core.search.local.genetic import Genetic
from solver_core.search.local.graph import Graph
from solver_core.search.local.tabu import Tabu
from solver_core.search.network import BeyondNetwork, Network
from solver_core.search.phase import TURN_OVER, Phase
from solver_core.search.progress import Progress
from solver_core.setup import Setup

SHORTEST_TURN = 20_000  # in units of effort
TURNS_SO_FAR = 40  # a turn is this small a part of the effort so far
BOOST = 4  # for a phase that has improved the incumbent in the last three quarters of the run
FAVOUR = 10  # for the phases that serve the aim
WIDE_DOMAIN = 1000


class AutoOptions(Options):
    aim: Literal["both", "solutions", "proof"] = "both"  # which phases get nearly all the effort
    store_only: bool = False  # leave out the phases that do not use the run's propagators


@search("auto")
class Auto(Search):
    """Searches that find solutions take turns with searches that prove, chosen to suit the model.

    Turns are measured in counted effort, not in time. Whichever improved the incumbent lately gets more.
    """

    options: ClassVar[type[Options]] = AutoOptions
    why_not_recordable = "its phases learn nogoods; name one that does not, such as lns"

    phases: list[Phase]
    share: Ints
    charged: Ints  # per phase, the effort that it has had, over its share at the time
    improved_at: Ints
    current: int
    turn_began_at: int
    load_bound: int
    call_effort: int

    def __init__(self, setup: Setup, options: AutoOptions) -> None:
        self.load_bound, self.current = -MAX_VALUE, NONE
        shares = None if options.store_only else self._network_phases(setup)
        shares = shares or _store_phases(setup)
        self.phases = list(shares)
        self.share = np.array(
            [n * (FAVOUR if _aim(phase) == options.aim else 1) for phase, n in shares.items()]
        )
        self.charged, self.improved_at = ints(len(shares)), ints(len(shares))
        self.charged[1:] = len(setup.model.tasks) ** 2  # under a poor incumbent, the others' trees are deep
        sizes = sorted(len(posted.on_min) for posted in setup.posted) or [0]
        self.call_effort = 2 + sizes[len(sizes) // 2] // 3

    @classmethod
    def under_named_rules(cls) -> dict[str, Any]:
        return {"store_only": True}

    def skips_solutions(self) -> bool:
        return any(phase.skips_solutions() for phase in self.phases)

    def own_rules(self) -> tuple[str, ...]:
        return tuple(name for phase in self.phases for name in phase.own_rules())

    def make_room(self, store: Store) -> None:
        for phase in self.phases:
            phase.make_room(store)

    def advance(self, store: Store, progress: Progress) -> int:
        progress.call_effort, progress.node_effort = self.call_effort, 4 + store.views // 8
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
        self.current, self.turn_began_at = 0, progress.effort
        for k in range(len(self.phases)):
            if self.charged[k] < self.charged[self.current]:
                self.current = k
        self.phases[self.current].turn_ends_at = (
            progress.effort + SHORTEST_TURN + progress.effort // TURNS_SO_FAR
        )

    def _end_turn(self, progress: Progress) -> None:
        is_thriving = 4 * self.improved_at[self.current] > progress.effort
        share = self.share[self.current] * (BOOST if is_thriving else 1)
        self.charged[self.current] += (progress.effort - self.turn_began_at) // share
        self.current = NONE

    def _network_phases(self, setup: Setup) -> dict[Phase, int] | None:
        """With their shares of the effort; None unless the model is a classical schedule."""
        try:
            network = Network(setup.model)
        except BeyondNetwork:
            return None
        if network.objective == NONE or not network.resources:
            return None
        shares: dict[Phase, int] = {}
        is_shop = all(map(is_disjunctive, network.resources))
        with suppress(BeyondNetwork):
            graph = Graph(network)
            self.load_bound = graph.load_bound()
            shares[(Tabu if is_shop else Genetic)(graph, setup.seed)] = 2
        is_job_shop = is_shop and bool(shares) and _has_one_short_use_per_task(network)
        shares[_lns(setup)] = 1 if shares else 4
        if not is_job_shop:
            shares[create("learning", setup)] = 6 if is_shop else 12
        if is_shop:
            shares[create("fds", setup)] = 12 if is_job_shop else 6
        return shares


def _has_one_short_use_per_task(network: Network) -> bool:
    """There, splitting domains under the unary rules proves faster than learning does."""
    uses = sum(len(resource.tasks) for resource in network.resources)
    return uses == len(network.durations) and sum(network.durations.values()) <= WIDE_DOMAIN * uses


def _lns(setup: Setup) -> Phase:
    """set-times finds the best schedules even where it proves nothing, and another phase gives the proof."""
    return create({"name": "lns", "inner": "order" if has_list(setup) else "set-times"}, setup)


def _store_phases(setup: Setup) -> dict[Phase, int]:
    model = setup.model
    improves_schedules = bool(model.tasks and model.objectives)
    shares = {_lns(setup): 1} if improves_schedules else {}
    if has_list(setup):
        prover: Any = {"name": "restarts", "inner": "order", "guided": False}
    elif improves_schedules:
        prover = "fds"
    else:
        is_wide = any(x.high - x.low > WIDE_DOMAIN for x in model.decisions)
        prover = {"name": "restarts", "inner": {"name": "dom-wdeg", "value": "split" if is_wide else "min"}}
    return shares | {create(prover, setup): 1}


def _aim(phase: Phase) -> str:
    return "solutions" if isinstance(phase, Lns | LocalSearch) else "proof"
