from solver_core.engine.store import Propagator
from solver_core.model.expressions import Task
from solver_core.propagators.assignment.elements import post_sum_of_elements
from solver_core.propagators.bill.constraint import Bill
from solver_core.propagators.unary.binary import Binary
from solver_core.propagators.unary.constraint import Unary
from solver_core.rules import rule
from solver_core.setup import Setup


@rule("bill.elements", cost="O(n · slots)", decides=True)
class CostPerStart(Propagator):
    """A sum of element constraints, which ignores that jobs compete for slots. unary.binary comes with it."""

    @classmethod
    def explains(cls) -> bool:
        return True  # all that it posts does

    @classmethod
    def post(cls, setup: Setup, bill: Bill) -> None:
        Binary.post(setup, Unary(map(Task, bill.starts, map(len, bill.profiles))))
        post_sum_of_elements(setup, bill.starts, map(bill.costs, range(len(bill.starts))), bill.total)
