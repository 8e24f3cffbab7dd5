import numpy as np

from solver_core.engine.queue import Priority
from solver_core.engine.store import Propagator, Store
from solver_core.kernels.sorting import sort_by
from solver_core.kernels.struct import Ints
from solver_core.model.expressions import ids
from solver_core.propagators.events import Events, variables_in
from solver_core.propagators.smoothness.constraint import Smoothness
from solver_core.rules import rule
from solver_core.setup import Setup


@rule("smoothness.fixed-changes", cost="O(n log n)", decides=True)
class FixedChanges(Propagator):
    """Bounds the total by the fixed changes that the open events cannot cancel. It narrows no time.

    One bound lets an open event cancel wherever it may fall; the other lets it cancel once, but anywhere.
    """

    priority = Priority.QUADRATIC  # after the rules that move the times

    events: Events
    total: int
    by_earliest: Ints
    by_latest: Ints

    def __init__(self, events: Events, total: int) -> None:
        self.events, self.total = events, total
        self.by_earliest, self.by_latest = np.arange(events.count), np.arange(events.count)

    @classmethod
    def post(cls, setup: Setup, smoothness: Smoothness) -> None:
        propagator = cls(Events(setup, smoothness.events), smoothness.total.id)
        setup.add(propagator, on_bounds=ids(variables_in(smoothness.events)))

    def propagate(self, store: Store) -> bool:
        events = self.events
        events.read(store)
        sort_by(self.by_earliest, events.earliest)
        sort_by(self.by_latest, events.latest)
        squares = fixed_amounts = open_amounts = 0
        rises = falls = 0  # of the open events that may fall at the current time
        begun = ended = 0
        while begun < events.count:
            time, change = events.earliest[self.by_earliest[begun]], 0
            while begun < events.count and events.earliest[self.by_earliest[begun]] == time:
                i = self.by_earliest[begun]
                begun += 1
                if events.latest[i] == time:
                    change += events.amount[i]
                else:
                    rises, falls = rises + max(0, events.amount[i]), falls + max(0, -events.amount[i])
                    open_amounts += abs(events.amount[i])
            while events.latest[self.by_latest[ended]] < time:
                i = self.by_latest[ended]
                ended += 1
                if events.earliest[i] < events.latest[i]:
                    rises, falls = rises - max(0, events.amount[i]), falls - max(0, -events.amount[i])
            left = max(0, change - falls, -change - rises)
            squares, fixed_amounts = squares + left * left, fixed_amounts + abs(change)
        if open_amounts == 0:
            return store.fix(self.total, squares)
        return store.set_min(self.total, max(squares, fixed_amounts - open_amounts))
