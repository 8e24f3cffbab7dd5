"""Time lags, each in force when its guard is true. A disjunction is two of them with opposite guards."""

import numpy as np

from solver_core.engine.domains import negated
from solver_core.kernels.struct import IntMatrix, Ints, Struct, kernel
from solver_core.search.learning.bounds import ARC, CYCLE, REFUTED_ARC, Bounds, Literals


@kernel
def truth(guard: int) -> int:
    """The value at which a guard is true."""
    return 1 - (guard & 1)


class Arcs(Struct):
    """An arc means target ≥ source + gap, if its guard is true.

    A guard is a view of a variable in 0..1, and is true at its maximum. So its negation is its opposite.
    """

    source: Ints
    target: Ints
    gap: Ints
    guard: Ints
    first_from: Ints  # per view: arcs are sorted by source
    first_guarded: Ints  # per view, its place in `guarded`
    guarded: Ints

    def __init__(self, rows: IntMatrix, views: int) -> None:
        """Rows are (source, target, gap, guard). Their mirror images are added."""
        mirrored = rows[:, [1, 0, 2, 3]] ^ np.array([1, 1, 0, 0])
        both = np.concatenate([rows, mirrored])
        self.source, self.target, self.gap, self.guard = both[np.argsort(both[:, 0], kind="stable")].T
        self.guarded = np.argsort(self.guard, kind="stable")
        self.first_from = np.searchsorted(self.source, np.arange(views + 1))
        self.first_guarded = np.searchsorted(self.guard[self.guarded], np.arange(views + 1))

    def propagate(self, bounds: Bounds, view: int) -> bool:
        for k in range(self.first_guarded[view], self.first_guarded[view + 1]):
            arc = self.guarded[k]
            earliest = bounds.low[self.source[arc]] + self.gap[arc]
            if earliest > bounds.low[self.target[arc]] and not self._follow(bounds, arc, earliest):
                return False
        start = bounds.low[view]
        for arc in range(self.first_from[view], self.first_from[view + 1]):
            earliest = start + self.gap[arc]
            if earliest > bounds.low[self.target[arc]] and not self._follow(bounds, arc, earliest):
                return False
        return True

    def explain(self, bounds: Bounds, event: int, value: int, reason: Literals) -> None:
        arc, cause = bounds.index[event], bounds.cause[event]
        if cause == REFUTED_ARC:
            latest = bounds.detail[event]
            reason.add(self.source[arc], latest + 1 - self.gap[arc])
            reason.add(negated(self.target[arc]), -latest)
            return
        self._add_guard(arc, reason)
        if cause == ARC:
            reason.add(self.source[arc], value - self.gap[arc])
            return
        link = bounds.detail[event]
        while bounds.views[link] != self.target[arc]:
            self._add_guard(bounds.index[link], reason)
            link = bounds.detail[link]

    def _follow(self, bounds: Bounds, arc: int, earliest: int) -> bool:
        guard, target = self.guard[arc], self.target[arc]
        if bounds.is_true(guard, truth(guard)):
            parent = bounds.latest[self.source[arc]]
            cause = CYCLE if self._closes_cycle(bounds, parent, target) else ARC
            return bounds.raise_to(target, earliest, cause, arc, parent)
        if earliest > bounds.high(target) and not bounds.is_false(guard, truth(guard)):
            return bounds.raise_to(negated(guard), 1 - truth(guard), REFUTED_ARC, arc, bounds.high(target))
        return True

    def _closes_cycle(self, bounds: Bounds, link: int, target: int) -> bool:
        """Without this, bounds would creep round a cycle until they crossed the whole horizon."""
        since = bounds.level_start[bounds.level]
        if bounds.previous[bounds.latest[target]] < since:
            return False  # a cycle will be back for a third lap, and most rises never are
        while link >= since:
            if bounds.views[link] == target:
                return True
            if bounds.cause[link] != ARC:
                break
            link = bounds.detail[link]
        return False

    def _add_guard(self, arc: int, reason: Literals) -> None:
        reason.add(self.guard[arc], truth(self.guard[arc]))
