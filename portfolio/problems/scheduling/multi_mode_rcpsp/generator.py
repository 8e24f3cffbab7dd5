"""Modes for the projects of the RCPSP's generator."""

from random import Random

from pydantic import Field

from portfolio.problems.scheduling.multi_mode_rcpsp.data import Mode, MultiModeActivity, MultiModeProject
from portfolio.problems.scheduling.rcpsp.generator import ProjectOptions, generate_project


class MultiModeOptions(ProjectOptions):
    tasks: int = Field(20, ge=1, le=5000)  # besides the source and the sink
    resources: int = Field(2, ge=1, le=100)  # the renewable ones
    modes: int = Field(3, ge=1, le=20)
    nonrenewable: int = Field(2, ge=0, le=100)
    budget_strength: float = Field(0.5, ge=0, le=1)  # 0: only the cheapest modes fit; 1: all do


def generate_multi_mode(options: MultiModeOptions, random: Random) -> MultiModeProject:
    """A longer mode needs less of each resource on the whole, though not always. Budgets may be too low."""
    plain = generate_project(options, random)

    def amounts(most: int) -> list[int]:
        """One for each mode, mostly falling."""
        drawn = [random.randint(min(1, most), most) for _ in range(options.modes)]
        return sorted(drawn, reverse=True) if random.random() < 0.75 else drawn

    dummy = (Mode(0, (0,) * options.resources, (0,) * options.nonrenewable),)
    activities = []
    for activity in plain.activities:
        durations = sorted(random.randint(1, options.max_duration) for _ in range(options.modes))
        demands = [amounts(demand) for demand in activity.demands]
        costs = [amounts(options.max_demand) for _ in range(options.nonrenewable)]
        modes = tuple(
            Mode(duration, tuple(each[k] for each in demands), tuple(each[k] for each in costs))
            for k, duration in enumerate(durations)
        )
        activities.append(MultiModeActivity(modes if activity.duration else dummy, activity.successors))
    budgets = []
    for resource in range(options.nonrenewable):
        costs = [[mode.costs[resource] for mode in activity.modes] for activity in activities]
        least, most = sum(map(min, costs)), sum(map(max, costs))
        budgets.append(least + round(options.budget_strength * (most - least)))
    return MultiModeProject(plain.capacities, tuple(budgets), tuple(activities))
