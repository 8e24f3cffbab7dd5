from typing import Any, ClassVar

from solver_core.engine.domains import INFINITY
from solver_core.engine.store import Store
from solver_core.options import Options
from solver_core.search.base import LIMIT, SOLUTION, WORKING, Brancher, InnerSearch, create, search
from solver_core.search.depth_first import DepthFirst, tree_for
from solver_core.search.phase import OPENED, Phase
from solver_core.search.progress import Progress
from solver_core.search.restarts.limits import LimitOptions, RestartLimits
from solver_core.search.restarts.nogoods import RestartNogoods
from solver_core.search.restarts.path import Path
from solver_core.setup import Setup


class RestartOptions(LimitOptions):
    nogoods: bool = True
    guided: bool = True  # try the incumbent's value first


class InnerOptions(RestartOptions):
    inner: InnerSearch = None  # dom-wdeg


@search("restarts", source="Lecoutre, Sais, Tabary and Vidal 2007")
class Restarts(Phase):
    """Restarts another search at growing failure limits, keeping nogoods and following the incumbent.

    A brancher that prunes by dominance, like set-times, gets neither: its refutations hold only in context.
    """

    options: ClassVar[type[Options]] = InnerOptions
    why_not_recordable = "its nogoods depend on what it has searched; set nogoods: false"

    tree: DepthFirst
    path: Path
    nogoods: list[RestartNogoods]  # one or none
    limits: RestartLimits
    is_guided: bool
    is_counting: bool  # with learning, only its levels know which solutions it has counted
    in_tree: bool
    is_greedy: bool  # whether it restarts after each solution, to ask for a much better one
    has_improved: bool
    stride: int
    limit: int
    restart_at: int  # a count of backtracks
    incumbents_seen: int

    def __init__(self, setup: Setup, options: RestartOptions) -> None:
        super().__init__()
        inner = self.make_brancher(setup, options)
        is_exhaustive = not (inner.skips_solutions() or inner.loses_optimum())
        self.path = Path(setup, inner)
        self.tree, self.limits = tree_for(setup, self.path), RestartLimits(options)
        keeps_paths = options.nogoods and is_exhaustive and not self.tree.is_learning
        self.nogoods = [RestartNogoods(setup)] if keeps_paths else []
        self.is_counting = self.tree.is_learning and setup.counts_solutions
        self.is_greedy = is_exhaustive and setup.model.objective is not None
        self.is_guided = options.guided and self.is_greedy

    @classmethod
    def obstacle_to_recording(cls, options: Any) -> str | None:
        return cls.why_not_recordable if options.nogoods else None

    def make_brancher(self, setup: Setup, options: Any) -> Brancher:
        return create(options.inner or "dom-wdeg", setup)

    def loses_optimum(self) -> str | None:
        return self.tree.loses_optimum()

    def skips_solutions(self) -> bool:
        """Without nogoods it would count some twice."""
        return not (self.nogoods or self.tree.is_learning)

    def own_rules(self) -> tuple[str, ...]:
        return self.tree.own_rules()

    def make_room(self, store: Store) -> None:
        self.tree.make_room(store)
        self.path.make_room(store)
        for nogoods in self.nogoods:
            nogoods.make_room(self.path)

    def advance(self, store: Store, progress: Progress) -> int:
        while True:
            if not self.in_tree:
                store.is_logging = self.tree.is_learning
                status = self.open_root(store, progress)
                if status != OPENED:
                    return status
                self.tree.restart(store, 0)
                self._begin_run(progress)
            if self.is_guided and self.incumbents_seen != progress.incumbents:
                self.path.follow(progress)
                self.incumbents_seen = progress.incumbents
            if not self._has_room(store):
                return WORKING
            self.tree.stop_at = min(self.restart_at, progress.backtracks + self.path.failures_in_hand(store))
            status = self.tree.advance(store, progress)
            if status == SOLUTION and self.is_greedy:
                self.has_improved, self.restart_at = True, progress.backtracks
            if status != LIMIT or progress.backtracks >= progress.backtrack_limit:
                return status
            if self.is_counting and progress.solutions > 0:
                self.restart_at = INFINITY
            if progress.backtracks >= self.restart_at:
                for nogoods in self.nogoods:
                    nogoods.record(store, self.path)
                progress.pop_to(store, 0)
                self.in_tree = False

    def next_limit(self) -> int:
        return self.limits.take()

    def _begin_run(self, progress: Progress) -> None:
        """While solutions come easily, ask for ever larger gains, or they may come one unit at a time."""
        if self.has_improved:
            self.stride = min(2 * self.stride + 1, (progress.ceiling - progress.bound) >> 1)
        else:
            self.stride, self.limit = self.stride >> 2, self.next_limit()
        self.path.aim = progress.ceiling - self.stride if self.stride > 0 else INFINITY
        self.in_tree, self.has_improved, self.restart_at = True, False, progress.backtracks + self.limit

    def _has_room(self, store: Store) -> bool:
        for nogoods in self.nogoods:
            if not nogoods.has_room_for(self.path):
                return False
        return self.path.failures_in_hand(store) > 0
