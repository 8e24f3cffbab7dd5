"""The compiled walk along a recorded tree (Van Cauwelaert 2018, algorithm 3.2.2)."""

from solver_core.engine.domains import INFINITY, NONE
from solver_core.engine.store import FAILED, PAUSED, Store
from solver_core.kernels.struct import Ints, ints, kernel, virtual
from solver_core.replay.matching import Matcher
from solver_core.search.base import EXHAUSTED, LIMIT, SOLUTION, WORKING, Search
from solver_core.search.choice import take_branch
from solver_core.search.progress import Progress
from solver_core.search.recorder import (
    ACTION_SHIFT,
    BRANCHED,
    CEILING,
    FAILED_LEAF,
    FIXED_POINT,
    LEVEL_SHIFT,
    NOTHING,
    PRECEDENCE_FROM,
    PRECEDENCE_TO,
    SMALL_MASK,
    SOLVED_LEAF,
    UNPROPAGATED,
    VARIABLE_MASK,
    VARIABLE_SHIFT,
)

# How a replay can contradict its recording.
NO_FAULT, PRUNES_LESS, LOSES_SOLUTION = range(3)


@kernel
def action_of(head: int) -> int:
    return (head >> ACTION_SHIFT) & SMALL_MASK


@kernel
def variable_of(head: int) -> int:
    return (head >> VARIABLE_SHIFT) & VARIABLE_MASK


@kernel
def is_milestone(head: int) -> bool:
    """Whether a record matters even within a subtree that is skipped."""
    return head & SMALL_MASK == SOLVED_LEAF or action_of(head) == CEILING


class Walk(Search):
    """Follows one chunk of records at a time, and skips the subtree of a node that is failed or solved.

    A solution counts where the recording has it, and bounds come from the recording, so that every model
    meets the same ones.

    Rules that are not monotone may leave a recorded leaf open: a departure. The recording has proved that a
    failed leaf holds no solution, so the walk goes on. Below a solved one, it searches for the solution.
    """

    heads: Ints
    values: Ints
    exits: Ints  # per record, the next one that is on a lower level or is a milestone
    position: int
    is_last_chunk: bool
    propagating: bool
    skipped_level: int  # records on this level or deeper are skipped
    holds_solution: bool  # whether the skipped subtree hangs below a full assignment
    source: int  # of the precedence being read
    model_views: int
    fault: int
    may_depart: bool
    departures: int
    first_departure: int
    completing_from: int  # the level of the solved leaf below which it is searching, or NONE
    matchers: list[Matcher]  # one or none

    def __init__(self, model_variables: int, matchers: list[Matcher], may_depart: bool) -> None:
        self.may_depart, self.completing_from = may_depart, NONE
        self.heads = self.values = self.exits = ints(0)
        self.model_views, self.matchers, self.skipped_level = 2 * model_variables, matchers, INFINITY

    def load(self, heads: Ints, values: Ints) -> None:
        self.heads, self.values, self.exits, self.position = heads, values, ints(len(heads)), 0
        self.find_exits()

    @virtual
    def find_exits(self) -> None:
        heads = self.heads
        for i in range(len(heads) - 1, -1, -1):
            level, j = heads[i] >> LEVEL_SHIFT, i + 1
            while j < len(heads) and heads[j] >> LEVEL_SHIFT >= level and not is_milestone(heads[j]):
                j = self.exits[j]
            self.exits[i] = j

    def advance(self, store: Store, progress: Progress) -> int:
        while self.position < len(self.heads) or self.completing_from != NONE:
            solutions = progress.solutions
            if self.completing_from != NONE:
                if store.fuel < 0 or not self._complete(store, progress):
                    return WORKING
            elif self.heads[self.position] >> LEVEL_SHIFT >= self.skipped_level:
                self._skip(store, progress, self.heads[self.position])
            elif progress.backtracks >= progress.backtrack_limit:
                return LIMIT
            elif store.fuel < 0 or not self._follow(store, progress, self.heads[self.position]):
                return WORKING
            if self.fault != NO_FAULT:
                return LIMIT
            if progress.solutions > solutions and progress.reports_solutions:
                return SOLUTION
        return EXHAUSTED if self.is_last_chunk else WORKING

    def _skip(self, store: Store, progress: Progress, head: int) -> None:
        if action_of(head) == CEILING:
            progress.ceiling = self.values[self.position]
        if head & SMALL_MASK == SOLVED_LEAF:
            if self.holds_solution:
                progress.record_solution(store)
            else:
                self.fault = LOSES_SOLUTION
            self.holds_solution = False
        self.position = self.exits[self.position]

    def _follow(self, store: Store, progress: Progress, head: int) -> bool:
        """False if the record is not finished, for lack of fuel or room."""
        level, recorded = head >> LEVEL_SHIFT, head & SMALL_MASK
        if not self.propagating:
            self.skipped_level = INFINITY
            store.pop_to(level)
            while store.level < level:
                if not store.can_push():
                    return False
                store.push()
            self._act(store, progress, action_of(head), variable_of(head))
        if recorded != UNPROPAGATED:
            outcome = progress.propagate(store)
            self.propagating = outcome == PAUSED
            if self.propagating:
                return False
            if self._is_routine(store, recorded, outcome == FAILED):
                progress.nodes += 1
                progress.backtracks += outcome == FAILED
            elif self._is_leaf(store, progress, recorded, outcome == FAILED):
                progress.backtracks += 1
                if recorded in (BRANCHED, FIXED_POINT):
                    self.skipped_level = level
        store.fuel -= 1
        self.position += 1
        return True

    def _act(self, store: Store, progress: Progress, action: int, x: int) -> None:
        value = self.values[self.position]
        if action < NOTHING:
            for matcher in self.matchers:
                matcher.at_branch(store, action, x, value)
            take_branch(store, action, x, value)
        elif action == CEILING:
            progress.ceiling = value
        elif action == PRECEDENCE_FROM:
            self.source = x
        elif action == PRECEDENCE_TO:
            store.add_precedence(self.source, x, value)

    def _is_routine(self, store: Store, recorded: int, failed: bool) -> bool:
        """Whether the node went as recorded and needs only counting, as nearly all of a baseline's do."""
        if len(self.matchers):
            return False
        return recorded == FAILED_LEAF if failed else recorded == BRANCHED and self._branches_on_open(store)

    def _is_leaf(self, store: Store, progress: Progress, recorded: int, failed: bool) -> bool:
        if recorded == FIXED_POINT and not failed:
            for matcher in self.matchers:
                matcher.at_root()
            return False
        progress.nodes += 1
        self.holds_solution = False
        if recorded == SOLVED_LEAF:
            self._take_solution(store, progress, failed)
        elif failed or recorded != BRANCHED:
            if recorded == FAILED_LEAF and not failed:
                self._depart(progress)
            for matcher in self.matchers:
                matcher.at_failure(store)
        elif self._all_fixed(store):
            self.holds_solution = True
        else:
            for matcher in self.matchers:
                matcher.at_inner_node(store)
            return False
        return True

    def _take_solution(self, store: Store, progress: Progress, failed: bool) -> None:
        if failed:
            self.fault = LOSES_SOLUTION
            return
        if self._first_open(store) == NONE:
            progress.record_solution(store)
        else:
            self._depart(progress)
            self.completing_from = store.level

    def _depart(self, progress: Progress) -> None:
        if not self.may_depart:
            self.fault = PRUNES_LESS
        elif not self.departures:
            self.first_departure = progress.nodes
        self.departures += 1

    def _complete(self, store: Store, progress: Progress) -> bool:
        """One node of a search that tries the smallest value first. False for lack of fuel or room."""
        outcome = progress.propagate(store)
        if outcome == PAUSED or (outcome != FAILED and not store.can_push()):
            return False
        store.fuel -= 1
        x = self._first_open(store)
        if outcome == FAILED and store.level == self.completing_from:
            self.fault = LOSES_SOLUTION
        elif outcome == FAILED:
            store.pop_to(store.level - 1)
            x = self._first_open(store)
            store.set_min(x, store.min(x) + 1)
        elif x != NONE:
            store.push()
            store.set_max(x, store.min(x))
        else:
            progress.record_solution(store)
            store.pop_to(self.completing_from)
            self.completing_from = NONE
        return True

    def _first_open(self, store: Store) -> int:
        for x in range(0, self.model_views, 2):
            if not store.is_fixed(x):
                return x
        return NONE

    def _branches_on_open(self, store: Store) -> bool:
        """The variable that the recording branches on next is nearly always open, which spares a scan."""
        following = self.position + 1
        return following < len(self.heads) and not store.is_fixed(variable_of(self.heads[following]))

    def _all_fixed(self, store: Store) -> bool:
        x = store.views - 2
        while x >= 0 and store.is_fixed(x):
            x -= 2
        return x < 0
