from collections.abc import Mapping, Sequence
from random import Random
from typing import Any

from portfolio.problems.base import Answer, problem
from portfolio.problems.industrial.philae.checker import check_mission, levels_in, loads_in
from portfolio.problems.industrial.philae.data import Mission
from portfolio.problems.industrial.philae.generator import MissionOptions, random_mission
from portfolio.problems.industrial.philae.model import draft_mission
from portfolio.problems.industrial.planning.problem import Draft, PlanningProblem
from portfolio.problems.industrial.planning.records import positions
from portfolio.problems.picture import Bar, Curve, Picture, usage
from solver_core.options import Options

ORBITER = "orbiter visible"
MOST_POINTS = 1000  # of a memory's curve, about one per pixel


@problem
class Philae(PlanningProblem[Mission]):
    """A lander's experiments, ended soonest within its power and with no data lost (Simonin et al. 2015)."""

    name = "philae"
    constraints = ("cumulative", "transfer")
    schema, generator_options = Mission, MissionOptions
    only_criterion = "makespan"

    def default_search_for(self, options: Any) -> Mapping[str, Any]:
        return {
            "name": "lns",
            "first": "smallest",  # in order of time, the sweep sees each loss as it arises
            "inner": "cos",
            "growth": 1.05,  # a task that waits for memory fails once per step, so trees need many failures
            "neighbourhoods": ["time-window", "random", "starts", "segment"],
        }

    def generate(self, options: MissionOptions, random: Random) -> Mission:
        return random_mission(options, random)

    def draft(self, mission: Mission, options: Options) -> Draft:
        return draft_mission(mission)

    def criteria(self, mission: Mission, answer: Answer, options: Options) -> dict[str, int]:
        return check_mission(mission, answer)

    def picture(self, mission: Mission, answer: Answer) -> Picture:
        starts, priority = answer["starts"], positions(mission.experiments)
        held, mass = zip(*levels_in(mission, starts), strict=True)
        bars = [
            Bar(task.experiment, start, start + task.duration, task.name, priority[task.experiment])
            for task, start in zip(mission.tasks, starts, strict=True)
        ]
        windows = (window for window in mission.visibility if window.start < len(mass))
        bars += [Bar(ORBITER, window.start, min(window.end, len(mass))) for window in windows]
        curves = [_memory("mass memory", mass, mission.mass_memory)]
        for each in mission.experiments:
            curves.append(_memory(f"{each.name} memory", [own[each.name] for own in held], each.memory))
        loads = loads_in(mission, starts)
        curves += [usage(f"{each.name} power", loads[each.name], each.limit) for each in mission.supplies]
        return Picture(bars, curves, [*priority, ORBITER], "step")


def _memory(name: str, levels: Sequence[int], limit: int) -> Curve:
    """Over each step, the level after it. On a long mission, the peak of each run of steps."""
    stride = -(-len(levels) // MOST_POINTS)
    steps: list[tuple[float, float]] = []
    for step in range(0, len(levels), stride):
        peak = max(levels[step : step + stride])
        if not steps or peak != steps[-1][1]:
            steps.append((step, peak))
    return Curve(name, [*steps, (len(levels), 0)], limit)
