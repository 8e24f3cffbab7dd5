import numpy as np

from solver_core.engine.domains import INFINITY, NONE
from solver_core.engine.queue import Priority
from solver_core.engine.store import Propagator, Store
from solver_core.kernels.struct import Ints
from solver_core.model.alternatives import Alternatives
from solver_core.model.expressions import ids
from solver_core.propagators.resource.activities import conditional_bounds, id_or_none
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

    def __init__(self, setup: Setup, alternatives: Alternatives) -> None:
        task, options = alternatives.task, alternatives.options
        end, self.end_offset = task.anchored_end
        self.start, self.end, self.length = task.start.id, end.id, id_or_none(task.length)
        self.presence = np.array([id_or_none(option.presence) for option in options])
        self.duration = np.array([option.duration for option in options])
        self.floor, self.ceiling = np.array(
            [conditional_bounds(setup, each, each.start) for each in options]
        ).T

    @classmethod
    def post(cls, setup: Setup, alternatives: Alternatives) -> None:
        if len(alternatives.options) > 1:
            setup.add(cls(setup, alternatives), on_bounds=ids(alternatives.variables))

    def propagate(self, store: Store) -> bool:
        chosen = NONE
        for k in range(len(self.presence)):
            if store.min(self.presence[k]):
                chosen = k
        est = ect = shortest = INFINITY
        lst = lct = longest = -INFINITY
        possible, last = 0, NONE
        for k in range(len(self.presence)):
            duration = self.duration[k]
            earliest = max(store.min(self.start), store.min(self.end) + self.end_offset - duration)
            latest = min(store.max(self.start), store.max(self.end) + self.end_offset - duration)
            earliest = max(earliest, store.min(self.floor[k]))
            latest = min(latest, -store.min(self.ceiling[k]))
            fits = earliest <= latest and (self.length == NONE or store.contains(self.length, duration))
            if not fits or (chosen != NONE and chosen != k):
                store.set_max(self.presence[k], 0)
            elif store.max(self.presence[k]):
                possible, last = possible + 1, k
                est = min(est, earliest)
                ect = min(ect, earliest + duration)
                shortest = min(shortest, duration)
                lst, lct, longest = max(lst, latest), max(lct, latest + duration), max(longest, duration)
        if possible == 0:
            return False
        if possible == 1:
            store.set_min(self.presence[last], 1)
        if self.length != NONE:
            store.set_min(self.length, shortest)
            store.set_max(self.length, longest)
            store.set_min(self.end, ect)
            store.set_max(self.end, lct)
        return store.set_min(self.start, est) and store.set_max(self.start, lst)
