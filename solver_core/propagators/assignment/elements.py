from collections.abc import Iterable, Sequence

from solver_core.engine.store import Propagator
from solver_core.model.arithmetic import Linear
from solver_core.model.expressions import Expression, IntVar
from solver_core.propagators.alldifferent.constraint import AllDifferent
from solver_core.propagators.alldifferent.forward_checking import ForwardChecking
from solver_core.propagators.assignment.constraint import PricedAllDifferent
from solver_core.propagators.element.constraint import Element
from solver_core.rules import rule
from solver_core.setup import Setup


def post_sum_of_elements(
    setup: Setup, indexes: Iterable[IntVar], rows: Iterable[Sequence[int]], total: IntVar
) -> None:
    terms = [(-1, total)]
    for x, row in zip(indexes, rows, strict=True):
        cost = setup.int_var(min(row, default=0), max(row, default=0))
        setup.post(Element(row, x, cost))
        terms.append((1, cost))
    setup.post(Linear(Expression(terms), "=="))


@rule("assignment.elements", cost="O(n d)", decides=True)
@rule("resource-cost.elements", cost="O(n d)", decides=True)
class SumOfElements(Propagator):
    """A sum of element constraints, which ignores that the values differ. Forward checking comes with it."""

    @classmethod
    def explains(cls) -> bool:
        return True  # all that it posts does

    @classmethod
    def post(cls, setup: Setup, constraint: PricedAllDifferent) -> None:
        ForwardChecking.post(setup, AllDifferent(constraint.members))
        post_sum_of_elements(setup, constraint.members, constraint.costs.tolist(), constraint.total)
