from solver_core.engine.store import Propagator
from solver_core.model.expressions import ids
from solver_core.propagators.alldifferent.bounds import BoundsAllDifferent
from solver_core.propagators.alldifferent.constraint import AllDifferent
from solver_core.propagators.alldiffprec.constraint import AllDiffPrec
from solver_core.propagators.alldiffprec.graph import Graph, post_graph
from solver_core.rules import rule
from solver_core.setup import Setup


@rule("alldiffprec.decomposition", cost="O(n log n)", decides=True)
class Decomposition(Propagator):
    """The precedences, and bounds-consistent alldifferent, each on its own."""

    @classmethod
    def post(cls, setup: Setup, constraint: AllDiffPrec) -> None:
        post_graph(setup, constraint)
        setup.shared(
            (cls, constraint), lambda: BoundsAllDifferent.post(setup, AllDifferent(constraint.members))
        )


class OnGraph(Propagator):
    """A rule that runs after the decomposition, and takes the precedences known at the time."""

    graph: Graph

    def __init__(self, setup: Setup, constraint: AllDiffPrec) -> None:
        self.graph = post_graph(setup, constraint)

    @classmethod
    def post(cls, setup: Setup, constraint: AllDiffPrec) -> None:
        Decomposition.post(setup, constraint)
        if len(constraint.members) > 1:
            cls(setup, constraint).watch(setup, constraint)

    def watch(self, setup: Setup, constraint: AllDiffPrec) -> None:
        setup.add(self, on_bounds=self.graph.variables, on_fixed=ids(constraint.before.values()))
