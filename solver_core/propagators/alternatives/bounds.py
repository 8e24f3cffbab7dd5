import numpy as np

from solver_core.engine.domains import INFINITY, NONE
from solver_core.engine.queue import Priority
from solver_core.engine.reason import FAILURE, Reason
from solver_core.engine.store import Propagator, Store
from solver_core.kernels.struct import Ints
from solver_core.model.alternatives import Alternatives
from solver_core.model.expressions import ids
from solver_core.propagators.resource.activities import conditional_bounds, id_or_none
from solver_core.propagators.values import Pending
from solver_core.rules import rule
from solver_core.setup import Setup


@rule("alternatives.bounds", cost="O(n)", source="Focacci, Laborie and Nuijten 2000", decides=True)
class OneOption(Propagator):
    """An option that does not fit is absent, and the task stays within the windows of the others.

    An option's window includes what its resources have found that it would need if it were present.
    """

    priority = Priority.CONSTANT

    start: int
    end: int  # the end is this variable + end_offset
    end_offset: int
    length: int
    presence: Ints
    duration: Ints
    floor: Ints  # the conditional bounds of each option
    ceiling: Ints
    live: Pending  # the options that were not absent at the last call

    def __init__(self, setup: Setup, alternatives: Alternatives) -> None:
        task, options = alternatives.task, alternatives.options
        end, self.end_offset = task.anchored_end
        self.start, self.end, self.length = task.start.id, end.id, id_or_none(task.length)
        self.presence = np.array([id_or_none(option.presence) for option in options])
        self.duration = np.array([option.duration for option in options])
        self.floor, self.ceiling = np.array(
            [conditional_bounds(setup, each, each.start) for each in options]
        ).T
        self.live = Pending(setup, len(options))

    @classmethod
    def post(cls, setup: Setup, alternatives: Alternatives) -> None:
        if len(alternatives.options) > 1:
            setup.add(cls(setup, alternatives), on_bounds=ids(alternatives.variables))

    def propagate(self, store: Store) -> bool:
        live, chosen = self.live, NONE
        for position in live.positions(store):
            if store.min(self.presence[live.items[position]]):
                chosen = live.items[position]
        est = ect = shortest = INFINITY
        lst = lct = longest = -INFINITY
        possible, last = 0, NONE
        for position in live.positions(store):
            k = live.items[position]
            duration = self.duration[k]
            earliest = max(store.min(self.start), store.min(self.end) + self.end_offset - duration)
            latest = min(store.max(self.start), store.max(self.end) + self.end_offset - duration)
            earliest = max(earliest, store.min(self.floor[k]))
            latest = min(latest, -store.min(self.ceiling[k]))
            fits = earliest <= latest and (self.length == NONE or store.contains(self.length, duration))
            if not fits or (chosen != NONE and chosen != k):
                store.hint = k
                if not store.set_max(self.presence[k], 0):
                    return False
            if store.max(self.presence[k]) == 0:
                live.settle(store, position)
            else:
                possible, last = possible + 1, k
                est = min(est, earliest)
                ect = min(ect, earliest + duration)
                shortest = min(shortest, duration)
                lst, lct, longest = max(lst, latest), max(lct, latest + duration), max(longest, duration)
        if possible == 0:
            return False
        store.hint = NONE
        if possible == 1:
            store.set_min(self.presence[last], 1)
        if self.length != NONE:
            store.set_min(self.length, shortest)
            store.set_max(self.length, longest)
            store.set_min(self.end, ect)
            store.set_max(self.end, lct)
        return store.set_min(self.start, est) and store.set_max(self.start, lst)

    def explain(self, reason: Reason) -> bool:
        """The hint is the option that was made absent, if that is the change."""
        chosen = NONE
        for k in range(len(self.presence)):
            if reason.min(self.presence[k]) and (reason.kind == FAILURE or k != reason.hint):
                chosen = k
        if chosen != NONE:
            reason.at_least(self.presence[chosen], 1)
        if reason.kind != FAILURE and reason.hint != NONE:
            return chosen != NONE or self._explain_misfit(reason, reason.hint)
        for k in range(len(self.presence)):
            if chosen in (NONE, k) and not self._explain_option(reason, k):
                return False
        return True

    def _explain_misfit(self, reason: Reason, k: int) -> bool:
        if self.length != NONE and not reason.contains(self.length, self.duration[k]):
            reason.different(self.length, self.duration[k])
            return True
        by_end = reason.max(self.end) + self.end_offset - self.duration[k]
        latest = min(reason.max(self.start), by_end, -reason.min(self.ceiling[k]))
        return self._add_bound(reason, k, 0, latest + 1) and self._add_bound(reason, k, 1, -latest)

    def _explain_option(self, reason: Reason, k: int) -> bool:
        """It is absent, or it has the bound that is asked for."""
        x, side = reason.variable & ~1, reason.variable & 1
        duration = -self.duration[k] if side else self.duration[k]
        if reason.variable == self.presence[k] or (x == self.length and duration >= reason.value):
            return True
        if reason.max(self.presence[k]) == 0:
            reason.at_most(self.presence[k], 0)
            return True
        if x == self.start:
            return self._add_bound(reason, k, side, reason.value)
        return x == self.end and self._add_bound(reason, k, side, reason.value - duration)

    def _add_bound(self, reason: Reason, k: int, side: int, bound: int) -> bool:
        """Add why the option would start from `bound` on, or on side 1 by its negation."""
        to_end = self.duration[k] - self.end_offset
        for x, value in (
            (self.start ^ side, bound),
            (self.end ^ side, bound - to_end if side else bound + to_end),
            (self.ceiling[k] if side else self.floor[k], bound),
        ):
            if reason.min(x) >= value:
                reason.at_least(x, value)
                return True
        return False
