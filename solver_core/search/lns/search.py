from typing import Annotated, Any, ClassVar, Literal

from pydantic import AfterValidator, Field

from solver_core.engine.domains import INFINITY, MAX_VALUE
from solver_core.engine.random import Random
from solver_core.engine.store import Store
from solver_core.errors import ModelError
from solver_core.options import Options
from solver_core.search.base import (
    EXHAUSTED,
    LIMIT,
    SOLUTION,
    WORKING,
    Brancher,
    create,
    normalized_brancher,
    search,
)
from solver_core.search.depth_first import DepthFirst
from solver_core.search.lns.neighbourhoods import NEIGHBOURHOODS, Neighbourhood
from solver_core.search.lns.schedule import Schedule
from solver_core.search.phase import OPENED, Phase
from solver_core.search.progress import Progress
from solver_core.search.set_times import obstacle_to_set_times
from solver_core.setup import Setup

FIRST_SHARE = 0.15
SHARE_STEP = 1.03
LIMIT_STEP = 1.005


class LnsOptions(Options):
    inner: Annotated[Any, AfterValidator(normalized_brancher)] = None  # set-times where it is safe, else cos
    relax: float | None = Field(None, gt=0, le=1)  # a fixed share of the tasks; it adapts if left out
    failures: int = Field(100, ge=1, le=10**9)  # the smallest failure limit
    neighbourhoods: tuple[Literal["random", "time-window", "resource"], ...] = Field(
        ("random", "time-window", "resource"), min_length=1
    )


def default_brancher(setup: Setup) -> str:
    if any(constraint.kind == "order" for constraint in setup.model.constraints):
        return "order"
    return "cos" if obstacle_to_set_times(setup) else "set-times"


@search("lns", source="Godard, Laborie and Nuijten 2005")
class Lns(Phase):
    """Frees some tasks of the best schedule, keeps the others in order, and searches for a better one.

    The failure limit grows while nothing improves, and each neighbourhood's size follows it so that about
    half its searches finish. In the end one frees every task and finishes, which is a proof.
    """

    options: ClassVar[type[Options]] = LnsOptions
    why_not_recordable = None

    tree: DepthFirst
    tree_proves: bool  # if not, only a search that runs alone ends when a whole tree is exhausted
    schedule: Schedule
    neighbourhoods: list[Neighbourhood]
    random: Random
    adapts_size: bool
    smallest_limit: float
    failure_limit: float
    first_limit: int  # for the tree that looks for a first solution, when others wait for their turn
    current: int
    in_tree: bool
    restricted: bool  # whether the current tree has precedences of ours
    incumbents_before: int

    def __init__(self, setup: Setup, options: LnsOptions) -> None:
        super().__init__()
        if not setup.model.tasks or setup.model.objective is None:
            raise ModelError("lns needs a model with tasks and an objective")
        inner = options.inner or default_brancher(setup)
        self.tree = DepthFirst(create(inner, setup))
        self.tree_proves = self.tree.loses_optimum() is None
        self.schedule = Schedule(setup)
        share = options.relax or FIRST_SHARE
        self.neighbourhoods = [NEIGHBOURHOODS[name](self.schedule, share) for name in options.neighbourhoods]
        self.random = Random(setup.seed)
        self.adapts_size = options.relax is None
        self.first_limit = self.smallest_limit = self.failure_limit = options.failures

    def loses_optimum(self) -> str | None:
        return self.tree.loses_optimum()

    def skips_solutions(self) -> bool:
        return True

    def can_end(self) -> bool:
        return self.adapts_size

    def live_brancher(self) -> Brancher:
        return self.tree.brancher

    def make_room(self, store: Store) -> None:
        self.tree.make_room(store)

    def advance(self, store: Store, progress: Progress) -> int:
        while True:
            if not self.in_tree:
                status = self.open_root(store, progress)
                if status != OPENED:
                    return status
                self._enter_neighbourhood(store, progress)
            if self.incumbents_before == 0 and progress.incumbents > 0:
                self.tree.stop_at = 0  # this tree was only for a first solution
            status = self.tree.advance(store, progress)
            may_end = not self.restricted and (self.tree_proves or self.is_alone())
            if status in (WORKING, SOLUTION) or (status == EXHAUSTED and may_end):
                return status
            if progress.backtracks >= progress.backtrack_limit:
                return LIMIT
            if self.incumbents_before > 0:
                self._adapt(status == EXHAUSTED, progress.incumbents > self.incumbents_before)
            progress.pop_to(store, 0)
            self.in_tree = False

    def _enter_neighbourhood(self, store: Store, progress: Progress) -> None:
        self.in_tree = True
        if progress.incumbents == 0:
            self.tree.restart(store, INFINITY if self.is_alone() else progress.backtracks + self.first_limit)
            self.first_limit = min(2 * self.first_limit, MAX_VALUE)
            return
        schedule = self.schedule
        if progress.incumbents > self.incumbents_before:
            schedule.read(progress)
            self.incumbents_before = progress.incumbents
        self.current = self.random.below(len(self.neighbourhoods))
        neighbourhood = self.neighbourhoods[self.current]
        for i in range(schedule.count):
            neighbourhood.relaxed[i] = False
        neighbourhood.relax(schedule, self.random, max(1, int(neighbourhood.share * schedule.count + 0.5)))
        self.restricted = schedule.keep_order(store, progress, neighbourhood.relaxed)
        store.fuel -= schedule.count
        self.tree.restart(store, progress.backtracks + int(self.failure_limit))

    def _adapt(self, finished: bool, improved: bool) -> None:
        if improved:
            self.failure_limit = max(self.smallest_limit, self.failure_limit / 2)
        elif not finished:
            self.failure_limit *= LIMIT_STEP
        if self.adapts_size:
            neighbourhood = self.neighbourhoods[self.current]
            share = neighbourhood.share * (SHARE_STEP if finished else 1 / SHARE_STEP)
            neighbourhood.share = min(1.0, max(share, 1 / self.schedule.count))
