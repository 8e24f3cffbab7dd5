"""Time lags for the projects of the RCPSP's generator."""

from random import Random

from pydantic import Field

from portfolio.problems.scheduling.rcpsp.generator import ProjectOptions, generate_project
from portfolio.problems.scheduling.rcpsp_max.data import LaggedActivity, LaggedProject


class LagOptions(ProjectOptions):
    maximal_lags: float = Field(0.2, ge=0, le=1)  # the share of the arcs between tasks that get one
    slack: int = Field(10, ge=0, le=10**6)  # the most by which one exceeds the gap in the earliest schedule


def generate_lagged(options: LagOptions, random: Random) -> LaggedProject:
    """The lags alone can always be met. With the resources, there may be no schedule."""
    plain = generate_project(options, random)
    sink = len(plain.activities) - 1
    lags: list[dict[int, int]] = [{} for _ in plain.activities]
    earliest, arcs = [0] * (sink + 1), []
    for task, activity in enumerate(plain.activities[:sink]):
        for successor in activity.successors:
            lags[task][successor] = random.randint(0, 2 * activity.duration)
            earliest[successor] = max(earliest[successor], earliest[task] + lags[task][successor])
            if task and successor != sink:
                arcs.append((task, successor))
        if task:  # a lag may be shorter than its task, so no path need cover the task's end
            lags[task][sink] = activity.duration
    for task, successor in random.sample(arcs, round(options.maximal_lags * len(arcs))):
        lags[successor][task] = earliest[task] - earliest[successor] - random.randint(0, options.slack)
    activities = (
        LaggedActivity(activity.duration, activity.demands, tuple(sorted(own.items())))
        for activity, own in zip(plain.activities, lags, strict=True)
    )
    return LaggedProject(plain.capacities, tuple(activities))
