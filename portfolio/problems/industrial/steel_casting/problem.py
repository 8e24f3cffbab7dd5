from collections.abc import Mapping
from random import Random
from typing import Any

from portfolio.problems.base import Answer, problem
from portfolio.problems.industrial.planning.prices import price_curve
from portfolio.problems.industrial.planning.problem import Draft, PlanningProblem
from portfolio.problems.industrial.planning.records import positions
from portfolio.problems.industrial.steel_casting.checker import MACHINES, check_steelworks, stays_in
from portfolio.problems.industrial.steel_casting.data import Steelworks
from portfolio.problems.industrial.steel_casting.generator import SteelworksOptions, random_steelworks
from portfolio.problems.industrial.steel_casting.model import draft_steelworks
from portfolio.problems.picture import Bar, Picture
from solver_core.options import Options


@problem
class SteelCasting(PlanningProblem[Steelworks]):
    """Programs of batches, cast without a break, for the least electricity bill (Van Cauwelaert 2018)."""

    name = "steel-casting"
    constraints = ("bill", "unary")
    default_propagators = ("unary.binary",)
    schema, generator_options = Steelworks, SteelworksOptions
    only_criterion = "energy"

    def default_search_for(self, options: Any) -> Mapping[str, Any]:
        return {
            "name": "lns",
            "first": "static",
            "inner": "ternary",
            "neighbourhoods": ["segment", "time-window"],
        }

    def generate(self, options: SteelworksOptions, random: Random) -> Steelworks:
        return random_steelworks(options, random)

    def draft(self, works: Steelworks, options: Options) -> Draft:
        return draft_steelworks(works)

    def criteria(self, works: Steelworks, answer: Answer, options: Options) -> dict[str, int]:
        return check_steelworks(works, answer)

    def picture(self, works: Steelworks, answer: Answer) -> Picture:
        programs = positions(works.programs)
        bars = [
            Bar(machine, start, end, f"{batch.program}, batch {number}", programs[batch.program])
            for number, (batch, stay) in enumerate(
                zip(works.batches, stays_in(works, answer), strict=True), 1
            )
            for machine, (start, end) in stay.items()
        ]
        return Picture(bars, [price_curve(works.prices)], MACHINES, "slot")
