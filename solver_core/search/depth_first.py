"""Depth-first branch and bound."""

from solver_core.engine.domains import INFINITY, NONE
from solver_core.engine.store import FAILED, PAUSED, STABLE, Store
from solver_core.engine.trail import doubled
from solver_core.kernels.struct import Ints, ints
from solver_core.search.base import EXHAUSTED, LIMIT, SOLUTION, WORKING, Brancher, Search
from solver_core.search.choice import BRANCH, DEAD_END, NO_BRANCH, NOT_EQUAL, Choice
from solver_core.search.progress import Progress
from solver_core.search.recorder import ABANDONED_LEAF, BRANCHED, FAILED_LEAF, SOLVED_LEAF


class DepthFirst(Search):
    """A left branch opens a level of the store. The right branch is taken on the level below, after it."""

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

    def __init__(self, brancher: Brancher) -> None:
        self.brancher, self.choice = brancher, Choice()
        self.pending_action, self.pending_variable, self.pending_value = ints(1), ints(1), ints(1)
        self.last_variable, self.stop_at = NONE, INFINITY

    def loses_optimum(self) -> str | None:
        return self.brancher.loses_optimum()

    def skips_solutions(self) -> bool:
        return self.brancher.skips_solutions()

    def live_brancher(self) -> Brancher:
        return self.brancher

    def make_room(self, store: Store) -> None:
        while len(self.pending_action) < len(store.level_start):
            self.pending_action = doubled(self.pending_action)
            self.pending_variable = doubled(self.pending_variable)
            self.pending_value = doubled(self.pending_value)

    def restart(self, store: Store, stop_at: int) -> None:
        """Make the store's current state the root of a new tree."""
        self.root_level, self.stop_at = store.level, stop_at
        self.at_leaf, self.last_variable = False, NONE

    def advance(self, store: Store, progress: Progress) -> int:
        while True:
            if self.at_leaf:
                if store.level == self.root_level:
                    return EXHAUSTED
                if progress.backtracks >= min(progress.backtrack_limit, self.stop_at):
                    return LIMIT
                self._go_right(store, progress)
            outcome = progress.propagate(store)
            if outcome == PAUSED or (outcome == STABLE and (store.fuel < 0 or not store.can_push())):
                return WORKING
            if progress.nodes == 0 and store.level == 0:
                progress.learn_from_root(store, outcome)
            store.fuel -= 1
            verdict = DEAD_END if outcome == FAILED else self.brancher.decide(store, self.choice)
            if verdict == BRANCH:
                progress.count_node(store, BRANCHED)
                self._go_left(store, progress)
                continue
            self.at_leaf = True
            if verdict == DEAD_END:
                progress.count_node(store, FAILED_LEAF if outcome == FAILED else ABANDONED_LEAF)
                self.brancher.on_failure(store, self.last_variable)
            else:
                progress.count_node(store, SOLVED_LEAF)
                progress.record_solution(store)
                if progress.reports_solutions:
                    return SOLUTION

    def _go_left(self, store: Store, progress: Progress) -> None:
        choice, x = self.choice, self.choice.variable
        if store.is_fixed(x):
            raise ValueError("the search branched on a fixed variable")
        makes_hole = choice.right == NOT_EQUAL and store.min(x) < choice.value < store.max(x)
        if makes_hole and store.first_word[x] == NONE:
            raise ValueError("to branch between a variable's bounds, a search must call setup.allow_holes")
        if choice.right != NO_BRANCH:
            self.pending_action[store.level] = choice.right
            self.pending_variable[store.level] = x
            self.pending_value[store.level] = choice.value
            store.push()
        self.last_variable = x
        progress.take_branch(store, choice.left, x, choice.value)

    def _go_right(self, store: Store, progress: Progress) -> None:
        level = store.level - 1
        progress.pop_to(store, level)
        self.at_leaf, self.last_variable = False, self.pending_variable[level]
        progress.take_branch(store, self.pending_action[level], self.last_variable, self.pending_value[level])
