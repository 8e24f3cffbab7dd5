"""A first solution close to an earlier one, which the model may no longer allow."""

from collections.abc import Mapping

import numpy as np

from solver_core.engine.domains import NONE, negated
from solver_core.engine.store import Store
from solver_core.errors import ModelError
from solver_core.kernels.struct import Ints
from solver_core.model.expressions import IntVar, Solution, ids
from solver_core.model.model import Model
from solver_core.model.terms import constants
from solver_core.search.base import LIMIT, SOLUTION, WORKING, Brancher
from solver_core.search.choice import DONE, Choice
from solver_core.search.depth_first import DepthFirst
from solver_core.search.phase import OPENED, TURN_OVER, Phase
from solver_core.search.progress import Progress

FAILURES = 1000  # after these, the search proper starts from nothing

Start = Solution | Mapping[IntVar, int]


class Towards(Brancher):
    """Keeps the old values that are still possible, then gives the other variables the nearest.

    Decisions come before derived variables, and the variable of the last failure before all.
    """

    variables: Ints
    wanted: Ints
    decisions: int  # how many of the variables
    position: int  # of the variable last branched on
    in_conflict: int

    def __init__(self, model: Model, start: Start) -> None:
        if isinstance(start, Solution):
            start = dict(zip(model.variables, start.values, strict=False))
        elif not isinstance(start, Mapping):
            raise ModelError(f"a start is a solution, or a value for some variables, not {start!r:.60}")
        model.check_own(start)
        first = dict.fromkeys(x for x in model.decisions if x in start)
        order = dict.fromkeys([*first, *start])
        self.variables, self.decisions, self.in_conflict = ids(order), len(first), NONE
        self.wanted = np.array(constants((start[x] for x in order), "a value to start from"))

    def choose(self, store: Store, choice: Choice) -> int:
        self.position = self._select(store)
        if self.position == NONE:
            return DONE
        x, wanted = self.variables[self.position], self.wanted[self.position]
        if wanted >= store.max(x):
            return choice.split(negated(x), -store.max(x))
        return choice.split(x, max(wanted, store.min(x)))

    def on_failure(self, store: Store, variable: int) -> None:
        self.in_conflict = self.position

    def _select(self, store: Store) -> int:
        if self.in_conflict != NONE and not store.is_fixed(self.variables[self.in_conflict]):
            return self.in_conflict
        displaced = NONE
        for k in range(len(self.variables)):
            if k == self.decisions and displaced != NONE:
                break
            if not store.is_fixed(self.variables[k]):
                if store.contains(self.variables[k], self.wanted[k]):
                    return k
                displaced = k if displaced == NONE else displaced
        return displaced


class Resume(Phase):
    """Ends its turn, with the store back at its root, after one solution or too many failures."""

    tree: DepthFirst
    in_tree: bool

    def __init__(self, model: Model, start: Start) -> None:
        super().__init__()
        self.tree = DepthFirst(Towards(model, start))

    def make_room(self, store: Store) -> None:
        self.tree.make_room(store)

    def advance(self, store: Store, progress: Progress) -> int:
        if not self.in_tree:
            store.is_logging = False
            status = self.open_root(store, progress)
            if status != OPENED:
                return status
            self.tree.restart(store, FAILURES)
            self.in_tree = True
        if progress.solutions == 0:
            status = self.tree.advance(store, progress)
            if status in (WORKING, SOLUTION):
                return status
        if progress.backtracks >= progress.backtrack_limit:
            return LIMIT
        progress.pop_to(store, 0)
        return TURN_OVER
