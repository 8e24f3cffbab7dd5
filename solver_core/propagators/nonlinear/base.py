"""What the rules on z = f(x, y) share."""

from solver_core.engine.domains import MAX_VALUE
from solver_core.engine.queue import Priority
from solver_core.engine.reason import Reason
from solver_core.engine.store import Propagator, Store
from solver_core.kernels.struct import kernel
from solver_core.model.logic.nonlinear import Function
from solver_core.setup import Setup

BEYOND = 2 * MAX_VALUE

# What a change rests on, as bits of `store.hint`. SIGNS stands for x ≥ 0 and y ≥ 0.
X_MIN, X_MAX, Y_MIN, Y_MAX, Z_MIN, Z_MAX, SIGNS = (1 << bit for bit in range(7))
X, Y, Z = X_MIN | X_MAX, Y_MIN | Y_MAX, Z_MIN | Z_MAX


@kernel
def times(a: int, b: int) -> int:
    """±BEYOND stands for any product that no domain holds."""
    rough = float(a) * float(b)
    return BEYOND if rough > BEYOND else -BEYOND if rough < -BEYOND else a * b


@kernel
def divided_up(a: int, b: int) -> int:
    return -(-a // b)


class FunctionRule(Propagator):
    priority = Priority.CONSTANT

    x: int
    y: int
    z: int

    def __init__(self, function: Function) -> None:
        self.x, self.y, self.z = function.x.id, function.y.id, function.z.id

    @classmethod
    def post(cls, setup: Setup, function: Function) -> None:
        setup.add(cls(function), on_bounds=[x.id for x in function.variables])

    def at_least(self, store: Store, x: int, low: int, grounds: int) -> bool:
        store.hint = grounds
        return store.set_min(x, low)

    def at_most(self, store: Store, x: int, high: int, grounds: int) -> bool:
        store.hint = grounds
        return store.set_max(x, high)

    def between(self, store: Store, x: int, low: int, high: int, grounds: int) -> bool:
        return self.at_least(store, x, low, grounds) and store.set_max(x, high)

    def explain(self, reason: Reason) -> bool:
        for bit in range(6):
            if reason.hint >> bit & 1:
                view = (self.x if bit < 2 else self.y if bit < 4 else self.z) ^ (bit & 1)
                reason.at_least(view, reason.min(view))
        if reason.hint & SIGNS:
            reason.at_least(self.x, 0)
            reason.at_least(self.y, 0)
        return True
