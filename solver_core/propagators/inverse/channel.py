from solver_core.engine.domains import NONE
from solver_core.engine.queue import Priority
from solver_core.engine.reason import REMOVAL, Reason
from solver_core.engine.store import Propagator, Store
from solver_core.propagators.inverse.constraint import Inverse
from solver_core.propagators.values import Losses, Scope
from solver_core.rules import rule
from solver_core.setup import Setup


@rule("inverse.channel", cost="O(n + values lost)", decides=True)
class Channel(Propagator):
    """What one side loses or fixes, the other does too."""

    priority = Priority.LINEAR
    idempotent = True

    losses: Losses
    other: Scope

    def __init__(self, losses: Losses, other: Scope) -> None:
        self.losses, self.other = losses, other

    @classmethod
    def post(cls, setup: Setup, inverse: Inverse) -> None:
        sides = [Scope.of_indexes(setup, side, len(side)) for side in (inverse.forward, inverse.backward)]
        for own, other in (sides, sides[::-1]):
            setup.add(cls(Losses(setup, own), other), on_domain=own.variables)
            if set(inverse.forward) & set(inverse.backward):
                setup.posted[-1].idempotent = False  # it writes to variables that it reads

    def propagate(self, store: Store) -> bool:
        own = self.losses.scope
        for i in range(len(own.variables)):
            j, store.hint = self.losses.take(store, i), i
            while j != NONE:
                store.begin = j
                if not self.other.remove(store, j, i):
                    return False
                j = self.losses.take(store, i)
            if own.is_fixed(store, i) and not self.other.fix(store, own.lowest(store, i), i):
                return False
        return True

    def explain(self, reason: Reason) -> bool:
        x = self.losses.scope.variables[reason.hint]
        if reason.kind == REMOVAL:
            reason.different(x, reason.begin)
        else:
            reason.equal(x, reason.min(x))
        return True
