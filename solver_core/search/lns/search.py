from typing import ClassVar

from solver_core.engine.domains import INFINITY, MAX_VALUE, NONE
from solver_core.engine.store import Store
from solver_core.errors import ModelError
from solver_core.kernels.random import Random
from solver_core.kernels.struct import Ints
from solver_core.model.expressions import ids
from solver_core.options import Options
from solver_core.search.base import EXHAUSTED, LIMIT, SOLUTION, WORKING, Brancher, create, search
from solver_core.search.branching.set_times import obstacle_to_set_times
from solver_core.search.choice import AT_MOST
from solver_core.search.depth_first import DepthFirst, tree_for
from solver_core.search.lns.neighbourhood import Neighbourhood
from solver_core.search.lns.options import LnsOptions, neighbourhoods_for, reinsertion_for
from solver_core.search.lns.roulette import Roulette
from solver_core.search.local.base import LocalSearch
from solver_core.search.phase import OPENED, TURN_OVER, Phase, call_effort, has_alternatives
from solver_core.search.progress import Progress
from solver_core.setup import Setup

FIRST_SHARE = 0.15
SHARE_STEP = 1.03
REINSERTION_SHARE = 8  # of effort, for each unit that goes to trees
INNER = 0  # the tree that searches neighbourhoods


def has_list(setup: Setup) -> bool:
    return any(constraint.kind == "order" for constraint in setup.model.constraints)


def default_brancher(setup: Setup) -> str:
    if has_list(setup):
        return "order"
    suits_set_times = setup.model.tasks and not setup.learning and not obstacle_to_set_times(setup)
    return "set-times" if suits_set_times else "cos"


@search("lns", source="Shaw 1998; Godard, Laborie and Nuijten 2005; Laborie and Godard 2007")
class Lns(Phase):
    """Frees part of the best solution, keeps the rest, and searches for a better one.

    The failure limit grows while nothing improves, and each neighbourhood's size follows it so that about
    half its searches finish. In the end one frees everything and finishes, which is a proof.
    """

    options: ClassVar[type[Options]] = LnsOptions
    why_not_recordable = None

    trees: list[DepthFirst]
    first_tree: int  # looks for a first solution
    whole_tree: int  # searches when nothing is restricted
    trees_prove: bool  # if not, only a search that runs alone ends when a whole tree is exhausted
    neighbourhoods: list[Neighbourhood]
    roulette: Roulette
    reinsertion: list[LocalSearch]  # one or none; it takes a turn before each round
    call_effort: int
    effort_before: int
    traded: Ints  # the objectives of a Pareto front
    random: Random
    adapts_size: bool
    smallest_limit: float
    largest_limit: float
    shrink: float
    growth: float
    failure_limit: float
    first_limit: int  # for the tree that looks for a first solution, when others wait for their turn
    rounds_left: int
    active: int  # of the trees
    current: int  # of the neighbourhoods
    in_tree: bool
    restricted: bool  # whether the current tree leaves out any solution that is still wanted
    incumbents_before: int
    # With learning, a round's precedences hold only while this variable is at most the round's number. Every
    # nogood that rests on them says so, and is void once the round is over. The other nogoods stay.
    round_variable: int
    round: int

    def __init__(self, setup: Setup, options: LnsOptions) -> None:
        super().__init__()
        model = setup.model
        if not model.objectives:
            raise ModelError("lns needs a model with an objective")
        inner = options.inner or default_brancher(setup)
        # Options are best chosen in order of time. That proves nothing, so another tree has the last word.
        by_time = (
            options.inner is None and not (setup.learning or has_list(setup)) and has_alternatives(setup)
        )
        branchers = ["set-times" if by_time else inner, *[inner] * by_time, *filter(None, [options.first])]
        self.trees = [tree_for(setup, create(brancher, setup)) for brancher in branchers]
        self.whole_tree = int(by_time)
        self.first_tree = len(branchers) - 1 if options.first else INNER
        self.round_variable = NONE
        if self.trees[INNER].is_learning:
            self.round_variable = setup.auxiliary_var(0, MAX_VALUE, lambda rows: MAX_VALUE)
        self.trees_prove = self.loses_optimum() is None
        self.neighbourhoods = neighbourhoods_for(setup, options.neighbourhoods)
        for neighbourhood in self.neighbourhoods:
            neighbourhood.share = options.relax or FIRST_SHARE
        self.roulette, self.call_effort = Roulette(len(self.neighbourhoods)), call_effort(setup)
        self.reinsertion = reinsertion_for(setup, options)
        for each in self.reinsertion:
            each.turn_ends_at = len(model.tasks) ** 2
        self.traded = ids(() if model.front is None or model.front.is_lexicographic else model.objectives)
        self.random, self.adapts_size = Random(setup.seed), options.relax is None
        self.first_limit = self.smallest_limit = self.failure_limit = options.failures
        self.largest_limit = min(options.max_failures or MAX_VALUE, MAX_VALUE)
        self.shrink, self.growth, self.rounds_left = (
            options.shrink,
            options.growth,
            options.rounds or INFINITY,
        )
        self._can_end = options.ends_in_a_proof() or options.rounds is not None

    def loses_optimum(self) -> str | None:
        return next(filter(None, (tree.loses_optimum() for tree in self.trees[self.whole_tree :])), None)

    def skips_solutions(self) -> bool:
        return True

    def own_rules(self) -> tuple[str, ...]:
        return tuple(name for part in (*self.trees, *self.reinsertion) for name in part.own_rules())

    def finds_solutions_without_store(self) -> bool:
        return len(self.reinsertion) > 0

    def can_end(self) -> bool:
        return self._can_end

    def live_brancher(self) -> Brancher:
        return self.trees[INNER].brancher

    def make_room(self, store: Store) -> None:
        for tree in self.trees:
            tree.make_room(store)

    def advance(self, store: Store, progress: Progress) -> int:
        if self.is_alone():
            progress.set_pace(store, self.call_effort)
        while self.in_tree or self.rounds_left > 0:
            if len(self.reinsertion) and not (self.in_tree or self.is_opening):
                status = self.reinsertion[0].advance(store, progress)
                if status != TURN_OVER:
                    return status
            if not self.in_tree:
                if not self.is_opening:
                    self.effort_before = progress.effort
                self.active = INNER if progress.incumbents > 0 else self.first_tree
                store.is_logging = self.trees[self.active].is_learning
                status = self.open_root(store, progress)
                if status != OPENED:
                    return status
                self._begin_tree(store, progress)
            tree = self.trees[self.active]
            if self.incumbents_before == 0 and progress.incumbents > 0:
                tree.stop_at = 0  # this tree was only for a first solution
            status = tree.advance(store, progress)
            only_finds = self.active < self.whole_tree
            may_end = not (self.restricted or only_finds) and (self.trees_prove or self.is_alone())
            if status in (WORKING, SOLUTION) or (status == EXHAUSTED and may_end):
                return status
            if progress.backtracks >= progress.backtrack_limit:
                break
            if only_finds and progress.incumbents == 0 and (status == EXHAUSTED or self.is_alone()):
                self.first_tree = self.whole_tree
            self._end_round(store, progress, status == EXHAUSTED)
        return LIMIT

    def _end_round(self, store: Store, progress: Progress, finished: bool) -> None:
        effort, improved = progress.effort - self.effort_before, progress.incumbents > self.incumbents_before
        if self.incumbents_before > 0:
            self._adapt(finished, improved)
            self.roulette.reward(self.current, improved, effort)
        for each in self.reinsertion:
            each.turn_ends_at = progress.effort + REINSERTION_SHARE * effort
        progress.pop_to(store, 0)
        if self.round_variable != NONE:
            store.set_min(self.round_variable, self.round + 1)
        self.in_tree = False

    def _begin_tree(self, store: Store, progress: Progress) -> None:
        self.in_tree, self.incumbents_before = True, progress.incumbents
        if progress.incumbents == 0:
            has_last_word = self.is_alone() and self.active >= self.whole_tree
            stop_at = INFINITY if has_last_word else progress.backtracks + self.first_limit
            self.first_limit = min(2 * self.first_limit, MAX_VALUE)
        else:
            self.rounds_left -= 1
            stop_at = progress.backtracks + int(self.failure_limit)
            self._restrict(store, progress)
            self.active = INNER if self.restricted else self.whole_tree
        self.trees[self.active].restart(store, stop_at)

    def _restrict(self, store: Store, progress: Progress) -> None:
        if self.round_variable != NONE:
            store.premise, self.round = self.round_variable, store.min(self.round_variable)
            store.set_max(self.round_variable, self.round)
        self.restricted = len(self.traded) > 0 and self._aim_at_a_point(store, progress)
        # On a front, whether a round gains depends more on its point than on its neighbourhood.
        self.current = (
            self.random.below(len(self.neighbourhoods)) if len(self.traded) else self.roulette.pick()
        )
        neighbourhood = self.neighbourhoods[self.current]
        self.restricted |= neighbourhood.restrict(store, progress, self.random)
        store.fuel -= neighbourhood.size

    def _aim_at_a_point(self, store: Store, progress: Progress) -> bool:
        """Start from any point of the front. Half its objectives may not worsen, to push the front on."""
        progress.recall(self.random.below(len(progress.front)))
        restricts = False
        for x in self.traded:
            if self.random.below(2):
                progress.take_branch(store, AT_MOST, x, progress.best_value(x))
                restricts = True
        return restricts

    def _adapt(self, finished: bool, improved: bool) -> None:
        if improved:
            self.failure_limit = max(self.smallest_limit, self.failure_limit * self.shrink)
        elif not finished:
            self.failure_limit = min(self.largest_limit, self.failure_limit * self.growth)
        if self.adapts_size:
            neighbourhood = self.neighbourhoods[self.current]
            share = neighbourhood.share * (SHARE_STEP if finished else 1 / SHARE_STEP)
            neighbourhood.share = min(1.0, max(share, 1 / neighbourhood.size))
