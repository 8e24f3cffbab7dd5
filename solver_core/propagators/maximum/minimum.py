from solver_core.engine.domains import negated
from solver_core.engine.store import Propagator
from solver_core.model.arithmetic import Maximum, Minimum
from solver_core.model.variables import Variable
from solver_core.propagators.maximum.bounds import MaximumBounds
from solver_core.rules import rule
from solver_core.setup import Setup


def _mirrored(x: Variable) -> Variable:
    return Variable(negated(x.id), -x.high, -x.low, None, x.name)


@rule("min.bounds", cost="O(n)", decides=True)
class MinimumBounds(Propagator):
    """No term is below the result, and some term reaches it."""

    @classmethod
    def explains(cls) -> bool:
        return MaximumBounds.explains()

    @classmethod
    def post(cls, setup: Setup, minimum: Minimum) -> None:
        terms = [(_mirrored(x), -offset) for x, offset in minimum.terms]
        MaximumBounds.post(setup, Maximum(_mirrored(minimum.result), terms))
