from collections.abc import Mapping
from random import Random
from typing import Any

from portfolio.problems.base import Answer, problem
from portfolio.problems.industrial.planning.prices import price_curve
from portfolio.problems.industrial.planning.problem import Draft, PlanningProblem
from portfolio.problems.industrial.pulp.checker import check_stage, levels_of
from portfolio.problems.industrial.pulp.data import PulpStage
from portfolio.problems.industrial.pulp.generator import PulpOptions, random_stage
from portfolio.problems.industrial.pulp.model import draft_stage
from portfolio.problems.picture import Bar, Curve, Picture
from solver_core.options import Options


@problem
class Pulp(PlanningProblem[PulpStage]):
    """When to mix each batch of pulp, to keep a tank within its limits at least cost (Dejemeppe 2016)."""

    name = "pulp"
    constraints = ("cumulative", "reservoir")
    schema, generator_options = PulpStage, PulpOptions
    only_criterion = "energy"

    def default_search_for(self, options: Any) -> Mapping[str, Any]:
        return {"name": "lns", "neighbourhoods": ["segment"]}

    def generate(self, options: PulpOptions, random: Random) -> PulpStage:
        return random_stage(options, random)

    def draft(self, stage: PulpStage, options: Options) -> Draft:
        return draft_stage(stage)

    def criteria(self, stage: PulpStage, answer: Answer, options: Options) -> dict[str, int]:
        return check_stage(stage, answer)

    def picture(self, stage: PulpStage, answer: Answer) -> Picture:
        bars = []
        for number, (mix, spill) in enumerate(zip(answer["mixes"], answer["spills"], strict=True), 1):
            bars.append(Bar("mixing", mix, mix + stage.mixing, f"batch {number}", number))
            bars.append(Bar("waiting", mix + stage.mixing, spill, f"batch {number}"))
            bars.append(Bar("spilling", spill, spill + stage.spilling, f"batch {number}", number))
        tank = Curve("tank", [*enumerate(levels_of(stage, answer["spills"]))], stage.tank.highest)
        return Picture(bars, [tank, price_curve(stage.prices, stage.steps_per_hour)], axis="step")
