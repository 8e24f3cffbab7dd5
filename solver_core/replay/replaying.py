"""A solver that follows a recorded tree instead of searching."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from solver_core.engine.domains import MAX_VALUE, NONE
from solver_core.errors import ModelError
from solver_core.kernels.struct import Ints
from solver_core.model.model import Model
from solver_core.replay.fairness import are_monotone, outline, require_as_strong, require_recordable
from solver_core.replay.matching import Matcher
from solver_core.replay.tree import Tree, damaged
from solver_core.replay.walk import LOSES_SOLUTION, NO_FAULT, PRUNES_LESS, Walk
from solver_core.search.base import EXHAUSTED, Search, SearchSpec
from solver_core.search.recorder import LEVEL_SHIFT, SMALL_MASK, SOLVED_LEAF, VARIABLE_MASK, VARIABLE_SHIFT
from solver_core.solver import Result, Solver

MOST_LEVELS_AT_ONCE = 64
STAGES = (0.01, 0.1)  # shares of a tree's records, after which a replay notes its counts and time
FAULTS = {
    PRUNES_LESS: "pruned less than the recording: a rule's `implies` or `monotone` is wrong, "
    "or the search narrows domains without recording it",
    LOSES_SOLUTION: "lost a solution of the recording: a rule is unsound, or removes dominated solutions",
}


class ReplayingSolver(Solver):
    """The tree gives the search, the seed and the bounds. Reading it is off the clock.

    The recorded search is still built, for the variables and propagators that it adds.
    """

    def __init__(self, model: Model, *, tree: Tree, matching: bool = False, **settings: Any) -> None:
        self._summary = summary = tree.summary
        require_recordable(summary.search, settings.get("learning"))
        if outline(model) != summary.model or len(model.variables) != summary.variables:
            raise ModelError("the tree was recorded on another model; record it again")
        self._wants_matching, self._chunks = matching, self._cut_at_stages(tree)
        self.stages: list[dict[str, float]] = []
        self._records_left, self._level = summary.records, 0
        recorded: dict[str, Any] = {
            "search": summary.search,
            "seed": summary.seed,
            "all_solutions": summary.all_solutions,
        }
        super().__init__(model, **settings | recorded)
        self._rules = self._setup.selection.in_use
        require_as_strong("this solver", self._rules, "the recording", summary.rules)
        own = {name: number for number, name in enumerate(self._setup.helper_names, summary.variables)}
        self._numbers = np.array(
            [*range(summary.variables), *(own.get(name, NONE) for name in summary.helpers)], np.int64
        )

    @property
    def finished(self) -> bool:
        return self._exhausted

    @property
    def departures(self) -> int:
        """The recorded leaves that it could not close, which only a baseline that is not monotone allows."""
        return self._walk.departures

    @property
    def matching(self) -> float | None:
        """The share of replayed decisions that the live search would have taken at the same node."""
        return next((each.matches / each.decisions for each in self._walk.matchers if each.decisions), None)

    def result(self) -> Result:
        """A replay that reaches the end knows what the recording knew, and no more."""
        own, recorded = super().result(), self._summary
        if self.departures:
            where = f"at {self.departures:,} leaves, the first of them node {self._walk.first_departure:,}"
            own = replace(own, notes=(*own.notes, f"the replay pruned less than the recording {where}"))
        if self.finished:
            return replace(
                own, status=recorded.status, bound=recorded.bound, notes=(*own.notes, *recorded.notes)
            )
        return replace(own, notes=(*own.notes, "the replay reached its limit before the end of the tree"))

    def _make_search(self, spec: SearchSpec) -> Search:
        brancher = super()._make_search(spec).live_brancher()
        matchers = [Matcher(brancher)] if brancher is not None and self._wants_matching else []
        self._walk = Walk(
            len(self._model.variables), matchers, may_depart=not are_monotone(self._summary.rules)
        )
        return self._walk

    def _is_settled(self) -> bool:
        return False

    def _make_opening(self) -> None:
        """A tree holds only what the store has seen."""

    def _make_room(self) -> None:
        super()._make_room()
        walk = self._walk
        if walk.position == len(walk.heads) and self._records_left:
            heads, values = next(self._chunks)
            self._check(heads, values)
            walk.load(self._renumbered(heads), values)
            self._records_left -= len(heads)
        walk.is_last_chunk = not self._records_left

    def _advance(self, seconds: float) -> int:
        status, progress, recorded = super()._advance(seconds), self._progress, self._summary
        if self._walk.fault != NO_FAULT:
            raise ModelError(f"at node {progress.nodes:,}, the replay {FAULTS[self._walk.fault]}")
        if status == EXHAUSTED and progress.solutions != recorded.solutions:
            raise damaged(f"it holds {progress.solutions} solutions, not {recorded.solutions}")
        must_be_optimal = status == EXHAUSTED and self.departures and recorded.status == "optimal"
        if must_be_optimal and super().result().objective != recorded.bound:
            raise ModelError("the replay left the recorded tree, and did not come back to its optimum")
        if status == EXHAUSTED and self._rules == recorded.rules and progress.nodes != recorded.nodes:
            raise ModelError(
                f"the baseline's replay has {progress.nodes:,} nodes and its recording {recorded.nodes:,}: "
                "a rule has changed since, or the search does something that it does not record"
            )
        return status

    def _cut_at_stages(self, tree: Tree) -> Iterator[tuple[Ints, Ints]]:
        """Its chunks. The next is asked for only when the walk has come to the end of the last."""
        ends = [(math.ceil(share * tree.summary.records), share) for share in STAGES]
        done = 0
        for heads, values in tree.chunks():
            while len(heads):
                while ends and ends[0][0] == done:
                    counts = {"nodes": self._progress.nodes, "backtracks": self._progress.backtracks}
                    self.stages.append({"share": ends.pop(0)[1], "time": self._time, **counts})
                size = min(len(heads), ends[0][0] - done) if ends else len(heads)
                yield heads[:size], values[:size]
                heads, values, done = heads[size:], values[size:], done + size

    def _check(self, heads: Ints, values: Ints) -> None:
        """Kernels trust their input, and a tree may come from anywhere."""
        levels = heads >> LEVEL_SHIFT
        if (
            levels.min() < 0
            or np.diff(levels, prepend=self._level).max() > MOST_LEVELS_AT_ONCE
            or (heads & SMALL_MASK).max() > SOLVED_LEAF
            or ((heads >> VARIABLE_SHIFT) & VARIABLE_MASK).max() >= max(1, 2 * len(self._numbers))
            or not -2 * MAX_VALUE <= values.min() <= values.max() <= 2 * MAX_VALUE
        ):
            raise damaged("a record is out of range")
        self._level = levels[-1]

    def _renumbered(self, heads: Ints) -> Ints:
        """Other rules add other helper variables, so the same helper may have another number here."""
        if not self._summary.helpers:
            return heads
        theirs = ((heads >> VARIABLE_SHIFT) & VARIABLE_MASK) >> 1
        ours = self._numbers[theirs]
        if ours.min() == NONE:
            name = self._summary.helpers[theirs[ours.argmin()] - self._summary.variables]
            raise ModelError(
                f"the tree branches on a helper variable of {name.partition(' ')[0]}, "
                "which this solver lacks; add that propagator to it"
            )
        return heads + ((ours - theirs) << (VARIABLE_SHIFT + 1))
