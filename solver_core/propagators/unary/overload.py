from solver_core.propagators.resource.overload import Overload
from solver_core.rules import rule


@rule("unary.overload", cost="O(n log n)", source="Vilím 2004", decides=True)
class UnaryOverload(Overload):
    """Fails if a set of tasks lasts longer than its window."""
