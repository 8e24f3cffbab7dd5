from solver_core.engine.domains import NONE, negated
from solver_core.engine.queue import Priority
from solver_core.engine.reason import Reason
from solver_core.engine.store import Propagator, Store
from solver_core.model.logic.nonlinear import Absolute
from solver_core.propagators.values import zero
from solver_core.rules import rule
from solver_core.setup import Setup


@rule("abs.bounds", cost="O(1)", decides=True)
class AbsoluteBounds(Propagator):
    """The result is the larger of x and −x.

    Precedences keep it above both.
    """

    priority = Priority.CONSTANT

    x: int
    result: int

    def __init__(self, absolute: Absolute) -> None:
        self.x, self.result = absolute.x.id, absolute.result.id

    @classmethod
    def post(cls, setup: Setup, absolute: Absolute) -> None:
        x, result = absolute.x.id, absolute.result.id
        for below in (x, negated(x), *([zero(setup).id] if absolute.result.low < 0 else [])):
            setup.add_precedence(below, result, 0)
        setup.add(cls(absolute), on_min=[result], on_bounds=[x])

    def propagate(self, store: Store) -> bool:
        needed = store.min(self.result)
        for side in range(2):
            store.hint = x = self.x ^ side
            if store.min(x) > -needed and not store.set_min(x, needed):
                return False
        store.hint = NONE
        return store.set_max(self.result, max(-store.min(self.x), store.max(self.x)))

    def explain(self, reason: Reason) -> bool:
        if reason.hint == NONE:
            reason.at_least(self.x, reason.value)
            reason.at_most(self.x, -reason.value)
        else:
            needed = max(reason.value, 1 - reason.min(reason.hint))
            reason.at_least(self.result, needed)
            reason.at_least(reason.hint, 1 - needed)
        return True
