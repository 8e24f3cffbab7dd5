"""The successor model, whatever prices its arcs."""

from collections.abc import Callable, Sequence

from portfolio.problems.base import Answer, Formulation
from solver_core import AllDifferent, Circuit, IntVar, Model, Solution
from solver_core.model.constraint import Constraint

Pricing = Callable[[list[IntVar], IntVar], Constraint]  # ties the successors to the tour's length


def formulate_tour(cities: Sequence[int], longest: int, pricing: Pricing) -> Formulation:
    """The model's node k is `cities[k]`. Its decisions are the successors."""
    model = Model()
    successors, length = [model.int_var(0, len(cities) - 1) for _ in cities], model.int_var(0, longest)
    model.add(AllDifferent(successors), Circuit(successors), pricing(successors, length))
    model.branch_on(successors)
    model.minimize(length)

    def answer(solution: Solution) -> Answer:
        nodes = [cities.index(0)]
        while len(nodes) < len(cities):
            nodes.append(solution[successors[nodes[-1]]])
        return {"tour": [cities[node] for node in nodes]}

    return Formulation(model, answer)
