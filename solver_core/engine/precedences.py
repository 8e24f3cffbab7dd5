"""Precedences, as arcs between the minima of views."""

from collections.abc import Collection, Mapping, Sequence
from itertools import chain

import numpy as np

from solver_core.engine.domains import NONE, Domains, negated
from solver_core.kernels.struct import IntMatrix, Ints, inline, ints, kernel, on_demand


@kernel
def truth(guard: int) -> int:
    """A guard is a view of a variable in 0..1. It is true at this value, and its negation is its opposite."""
    return 1 - (guard & 1)


class Precedences(Domains):
    """An arc means target ≥ source + gap. Each comes with its mirror image, from −target to −source.

    The model's arcs come first. Then there is room for those that are added during search, which backtracking
    takes away. Guarded arcs come last: each holds if its guard is true, and refutes the guard if it cannot.
    """

    arc_count: int  # a reversible integer, followed by one per view: its latest unguarded arc, or NONE
    arc_before: Ints  # the previous unguarded arc from the same view
    arc_source: Ints
    arc_target: Ints
    arc_gap: Ints
    arc_guard: Ints  # or NONE
    first_guarded: int
    guarded_from: Ints  # per view: guarded arcs are sorted by source
    guarded_by: Ints  # per view, its place in `by_guard`
    by_guard: Ints
    premise: int  # with learning: the variable on whose maximum a search's own arcs rest, or NONE

    def __init__(
        self,
        bounds: Sequence[tuple[int, int]],
        with_holes: Mapping[int, Collection[int] | None],
        state: Sequence[int],
        arcs: Sequence[tuple[int, int, int]],
        spare_arcs: int,
        guarded_arcs: Sequence[tuple[int, int, int, int]],
    ) -> None:
        """An arc is (source, target, gap). A guarded one adds its guard, and lacks its mirror image."""
        latest, before = [NONE] * (2 * len(bounds)), []
        for arc, (source, _, _) in enumerate(arcs):
            before.append(latest[source])
            latest[source] = arc
        super().__init__(bounds, with_holes, [*state, len(arcs), *latest])
        self.arc_count, self.arc_before = len(state), np.array(before + [NONE] * spare_arcs)
        self.first_guarded, self.premise = len(arcs) + spare_arcs, NONE
        columns = ints(4 * (self.first_guarded + 2 * len(guarded_arcs)), NONE).reshape(4, -1)
        columns[:3, : len(arcs)] = np.fromiter(chain.from_iterable(arcs), np.int64).reshape(-1, 3).T
        self.guarded_from = self.guarded_by = self.by_guard = ints(0)
        if guarded_arcs:
            columns[:, self.first_guarded :] = self._index_guarded(np.array(guarded_arcs, np.int64)).T
        self.arc_source, self.arc_target, self.arc_gap, self.arc_guard = columns

    def _index_guarded(self, guarded: IntMatrix) -> IntMatrix:
        """Returns these arcs and their mirror images, by source."""
        guarded = np.concatenate([guarded, guarded[:, [1, 0, 2, 3]] ^ np.array([1, 1, 0, 0])])
        guarded = guarded[np.argsort(guarded[:, 0], kind="stable")]
        order, edges = np.argsort(guarded[:, 3], kind="stable"), np.arange(self.views + 1)
        self.guarded_from = self.first_guarded + np.searchsorted(guarded[:, 0], edges)
        self.guarded_by = np.searchsorted(guarded[order, 3], edges)
        self.by_guard = self.first_guarded + order
        return guarded

    def add_precedence(self, x: int, y: int, gap: int) -> None:
        """Require y ≥ x + gap until backtracking. Room is set aside by `Setup.reserve_precedences`."""
        self._add_arc(x, y, gap)
        self._add_arc(negated(y), negated(x), gap)

    @on_demand
    def log_new_arc(self, arc: int) -> None:
        raise NotImplementedError

    def _add_arc(self, source: int, target: int, gap: int) -> None:
        arc, latest = self.get(self.arc_count), self.arc_count + 1 + source
        if arc == self.first_guarded:
            raise IndexError("more precedences were added than reserved")
        self.arc_source[arc], self.arc_target[arc], self.arc_gap[arc] = source, target, gap
        self.arc_before[arc] = self.get(latest)
        self.set(latest, arc)
        self.set(self.arc_count, arc + 1)
        if self.is_logging:
            self.log_new_arc(arc)
        else:
            self.set_min(target, self.min(source) + gap)

    @inline
    def _follow_arcs(self, x: int) -> bool:
        arc, start = self.get(self.arc_count + 1 + x), self.min(x)
        while arc != NONE:
            earliest = start + self.arc_gap[arc]
            if earliest > self.min(self.arc_target[arc]) and not self._follow(arc, earliest):
                return False
            arc = self.arc_before[arc]
        return len(self.by_guard) == 0 or self._follow_guarded_arcs(x)

    def _follow_guarded_arcs(self, x: int) -> bool:
        for k in range(self.guarded_by[x], self.guarded_by[x + 1]):
            self.rounds = 0  # the graph has a new arc
            arc = self.by_guard[k]
            earliest = self.min(self.arc_source[arc]) + self.arc_gap[arc]
            if earliest > self.min(self.arc_target[arc]) and not self._follow_if_guarded(arc, earliest):
                return False
        start = self.min(x)
        for arc in range(self.guarded_from[x], self.guarded_from[x + 1]):
            earliest, guard = start + self.arc_gap[arc], self.arc_guard[arc]
            target, is_true = self.arc_target[arc], self.min(guard) == truth(guard)
            # One test instead of three, because a processor cannot guess any of them.
            limit = self.min(target) if is_true else self.max(target)
            has_work = (earliest > limit) & (self.max(guard) == truth(guard))
            if has_work and not self._follow_if_guarded(arc, earliest):
                return False
        return True

    def _follow_if_guarded(self, arc: int, earliest: int) -> bool:
        guard = self.arc_guard[arc]
        if self.min(guard) == truth(guard):
            return self._follow(arc, earliest)
        if earliest > self.max(self.arc_target[arc]) and self.max(guard) == truth(guard):
            self.rounds = 0
            self._refute(arc)
        return True

    def _follow(self, arc: int, earliest: int) -> bool:
        return self._write_min(self.arc_target[arc], earliest)

    def _refute(self, arc: int) -> None:
        guard = self.arc_guard[arc]
        self._write_min(negated(guard), 1 - truth(guard))
