"""Depth-first branch and bound."""

from solver_core.engine.domains import INFINITY, NONE
from solver_core.engine.store import FAILED, PAUSED, STABLE, Store
from solver_core.engine.trail import doubled
from solver_core.errors import ModelError
from solver_core.kernels.struct import Ints, ints
from solver_core.search.base import EXHAUSTED, LIMIT, SOLUTION, WORKING, Brancher, Search
from solver_core.search.choice import (
    AT_MOST,
    BRANCH,
    DEAD_END,
    EQUAL,
    NO_BRANCH,
    NOT_EQUAL,
    POSTPONE,
    Choice,
    opposite,
)
from solver_core.search.progress import Progress
from solver_core.search.projection import Projection
from solver_core.search.recorder import ABANDONED_LEAF, BRANCHED, FAILED_LEAF, SOLVED_LEAF
from solver_core.setup import Setup


class DepthFirst(Search):
    """A left branch opens a level of the store. The right branch is taken on the level below, after it.

    With learning, a failure instead jumps back to where its nogood prunes. It never jumps below `floor`: what
    is decided there is an assumption of an outer search, or records which solutions have been counted
    (Gebser, Kaufmann, Neumann and Schaub 2007). Such levels are left one at a time, by their right branches.
    """

    why_not_recordable = None

    brancher: Brancher
    choice: Choice
    pending_action: Ints  # per level, the right branch that is waiting
    pending_variable: Ints
    pending_value: Ints
    root_level: int
    at_leaf: bool
    last_variable: int
    stop_at: int  # a count of backtracks at which an outer search wants control back
    is_learning: bool
    floor: int
    must_learn: bool  # from the failure at this leaf
    has_jumped: bool  # the store has left this leaf already
    is_beating: bool  # the next failure only says that the last solution must be beaten
    version_seen: int  # of the incumbent

    def __init__(self, brancher: Brancher, is_learning: bool = False) -> None:
        self.brancher, self.choice, self.is_learning = brancher, Choice(), is_learning
        self.pending_action, self.pending_variable, self.pending_value = ints(1), ints(1), ints(1)
        self.last_variable, self.stop_at = NONE, INFINITY

    def loses_optimum(self) -> str | None:
        return self.brancher.loses_optimum()

    def skips_solutions(self) -> bool:
        return self.brancher.skips_solutions()

    def own_rules(self) -> tuple[str, ...]:
        return self.brancher.own_rules()

    def live_brancher(self) -> Brancher:
        return self.brancher

    def make_room(self, store: Store) -> None:
        while len(self.pending_action) < len(store.level_start):
            self.pending_action = doubled(self.pending_action)
            self.pending_variable = doubled(self.pending_variable)
            self.pending_value = doubled(self.pending_value)

    def restart(self, store: Store, stop_at: int) -> None:
        """Make the store's current state the root of a new tree."""
        self.root_level = self.floor = store.level
        self.at_leaf = self.must_learn = self.has_jumped = self.is_beating = False
        self.stop_at, self.last_variable = stop_at, NONE

    def advance(self, store: Store, progress: Progress) -> int:
        store.is_logging = self.is_learning
        if self.is_learning and self.version_seen != progress.version:
            self.version_seen = progress.version
            for variable in range(len(progress.best) if progress.objective != NONE else 0):
                store.aim_at(variable, progress.best[variable])
        while True:
            if self.at_leaf:
                if self.must_learn and not self._learn(store):
                    return WORKING
                if store.level == self.root_level and not self.has_jumped:
                    return EXHAUSTED
                if progress.backtracks >= min(progress.backtrack_limit, self.stop_at):
                    return LIMIT
                if not self.has_jumped:
                    self._go_right(store, progress)
                self.at_leaf = self.has_jumped = False
            outcome = progress.propagate(store)
            if outcome == PAUSED or (outcome == STABLE and (store.fuel < 0 or not store.can_push())):
                return WORKING
            if store.level == 0 and (
                progress.nodes == 0 or (self.is_learning and progress.objective != NONE)
            ):
                progress.learn_from_root(store, outcome)
            store.fuel -= 1
            verdict = DEAD_END if outcome == FAILED else self.brancher.decide(store, self.choice)
            if verdict == BRANCH:
                progress.count_node(store, BRANCHED)
                self._go_left(store, progress)
                continue
            self.at_leaf = True
            if verdict == DEAD_END:
                if not self.is_beating:
                    progress.count_node(store, FAILED_LEAF if outcome == FAILED else ABANDONED_LEAF)
                    self.brancher.on_failure(store, self.last_variable)
                self.must_learn, self.is_beating = self.is_learning, False
            else:
                progress.count_node(store, SOLVED_LEAF)
                progress.record_solution(store)
                for projection in self.choice.projections:
                    progress.pop_to(store, min(store.level, projection.level))
                optimises = progress.objective != NONE or progress.front_rule != NONE
                self.has_jumped = self.is_beating = self.is_learning and optimises
                if progress.reports_solutions:
                    return SOLUTION

    def _learn(self, store: Store) -> bool:
        """False if it needs room first."""
        if not store.has_room():
            return False
        self.must_learn, self.has_jumped = False, store.learn(self.floor)
        if not self.has_jumped:
            store.pop_to(self.floor)
        return True

    def _go_left(self, store: Store, progress: Progress) -> None:
        choice, x = self.choice, self.choice.variable
        if store.is_fixed(x):
            raise ValueError("the search branched on a fixed variable")
        makes_hole = choice.right == NOT_EQUAL and store.min(x) < choice.value < store.max(x)
        if makes_hole and store.first_word[x] == NONE:
            raise ValueError("to branch between a variable's bounds, a search must call setup.allow_holes")
        if self.is_learning:
            self._adjust_for_learning(store)
        if choice.right != NO_BRANCH:
            self.pending_action[store.level] = choice.right
            self.pending_variable[store.level] = x
            self.pending_value[store.level] = choice.value
            store.push()
        self.last_variable = x
        progress.take_branch(store, choice.left, x, choice.value)

    def _adjust_for_learning(self, store: Store) -> None:
        """A level must begin with one literal, and its right branch must be the opposite."""
        choice, x = self.choice, self.choice.variable
        if choice.right == POSTPONE:
            raise ValueError("with learning, a search cannot postpone a variable")
        is_inner = store.min(x) < choice.value < store.max(x)
        if choice.left in (EQUAL, NOT_EQUAL) and is_inner and not store.can_have_holes(x):
            choice.left = AT_MOST
        choice.right = opposite(choice.left)

    def _go_right(self, store: Store, progress: Progress) -> None:
        level = store.level - 1
        progress.pop_to(store, level)
        self.floor, self.last_variable = level, self.pending_variable[level]
        progress.take_branch(store, self.pending_action[level], self.last_variable, self.pending_value[level])


def tree_for(setup: Setup, brancher: Brancher) -> DepthFirst:
    """It learns if the run asks for that, or the brancher does."""
    is_learning = bool(setup.learning) or brancher.needs_learning()
    if is_learning and (brancher.skips_solutions() or brancher.loses_optimum()):
        raise ModelError(
            "a search that skips solutions cannot learn: a nogood would take them to be impossible"
        )
    setup.learns |= is_learning
    tree = DepthFirst(brancher, is_learning)
    if setup.counts_solutions and setup.model.shown is not None:
        tree.choice.projections = [Projection(setup, setup.model.shown)]
    return tree
