from solver_core.engine.queue import Priority
from solver_core.engine.store import Propagator, Store
from solver_core.kernels.struct import Ints
from solver_core.model.expressions import ids
from solver_core.propagators.slots.constraint import Slots
from solver_core.rules import rule
from solver_core.setup import Setup


@rule("slots.forward-checking", cost="O(n) per fixed variable", decides=True)
class SlotChecking(Propagator):
    """A taken slot is closed to the other present tasks, and a task fixed there is absent."""

    priority = Priority.LINEAR

    times: Ints
    flags: Ints
    seen: int  # one reversible integer per task: how many of "is fixed" and "is present" have been acted on

    def __init__(self, setup: Setup, slots: Slots) -> None:
        self.times, self.flags = ids(slots.times), ids(slots.flags)
        self.seen = setup.reversible(len(slots.times))

    @classmethod
    def post(cls, setup: Setup, slots: Slots) -> None:
        propagator = cls(setup, slots)
        setup.allow_holes(propagator.times)
        setup.add(propagator, on_fixed=propagator.times, on_min=propagator.flags)

    def propagate(self, store: Store) -> bool:
        for i in range(len(self.times)):
            known = store.is_fixed(self.times[i]) + store.min(self.flags[i])
            if known > store.get(self.seen + i) and store.max(self.flags[i]) == 1:
                store.set(self.seen + i, known)
                for j in range(len(self.times)):
                    if j != i and not (self._keep_out(store, i, j) and self._keep_out(store, j, i)):
                        return False
        return True

    def _keep_out(self, store: Store, holder: int, other: int) -> bool:
        if store.min(self.flags[holder]) == 0 or not store.is_fixed(self.times[holder]):
            return True
        time = store.min(self.times[holder])
        if store.min(self.flags[other]) == 1:
            return store.remove(self.times[other], time)
        clashes = store.is_fixed(self.times[other]) and store.min(self.times[other]) == time
        return not clashes or store.set_max(self.flags[other], 0)
