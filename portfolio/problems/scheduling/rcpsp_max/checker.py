from portfolio.problems.base import Answer, InvalidSolution
from portfolio.problems.common.checking import check_capacities, whole_numbers
from portfolio.problems.scheduling.rcpsp_max.data import LaggedProject


def check_schedule(project: LaggedProject, answer: Answer) -> int:
    """The start of the last activity. Activities count from 0, as in the files."""
    starts = whole_numbers(answer, "starts", len(project.activities))
    if min(starts) < 0 or starts[0] != 0:
        raise InvalidSolution("activity 0 must start at time 0, and none before it")
    placed = list(zip(starts, project.activities, strict=True))
    for number, (start, activity) in enumerate(placed):
        for other, lag in activity.lags:
            if (gap := starts[other] - start) < lag:
                raise InvalidSolution(f"activity {other} starts {gap} after {number}, but the lag is {lag}")
    check_capacities(
        ((start, start + each.duration, each.demands) for start, each in placed), project.capacities
    )
    return starts[-1]
