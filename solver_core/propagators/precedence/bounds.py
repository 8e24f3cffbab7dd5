from solver_core.engine.store import Propagator
from solver_core.model.arithmetic import Precedence
from solver_core.rules import rule
from solver_core.setup import Setup


@rule("precedence.bounds", cost="O(1)", decides=True)
class PrecedenceBounds(Propagator):
    """Pushes minima forward and maxima backward.

    The store does this itself, so nothing is instantiated.
    """

    @classmethod
    def explains(cls) -> bool:
        return True

    @classmethod
    def post(cls, setup: Setup, precedence: Precedence) -> None:
        setup.add_precedence(precedence.first.id, precedence.second.id, precedence.gap)
