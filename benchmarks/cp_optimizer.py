"""CP Optimizer's own models of three problems. It needs cplex and docplex, which are never dependencies."""

import shutil
import sys
from collections import defaultdict
from itertools import pairwise
from typing import Any

from portfolio.problems.scheduling.flexible_jobshop.data import FlexibleShop
from portfolio.problems.scheduling.multi_mode_rcpsp.data import MultiModeProject
from portfolio.problems.scheduling.rcpsp_max.data import LaggedProject


def solve(data: Any, seconds: float) -> tuple[bool, int | None, float] | None:
    """Whether one worker proves it, the objective and the time. None if too large for the free edition."""
    program = shutil.which("cpoptimizer")
    if program is None:
        sys.exit("cpoptimizer is not on the PATH: install cplex and docplex, or leave that side out")
    from docplex.cp.model import CpoModel
    from docplex.cp.utils import CpoException

    model = CpoModel()
    formulate: Any = {FlexibleShop: _flexible, MultiModeProject: _multi_mode, LaggedProject: _lagged}
    model.minimize(formulate[type(data)](model, data))
    try:
        result = model.solve(Workers=1, TimeLimit=seconds, LogVerbosity="Quiet", execfile=program)
    except CpoException as error:
        if "size limit" in str(error):
            return None
        raise
    objective = round(result.get_objective_value()) if result.is_solution() else None
    return result.get_solve_status() in ("Optimal", "Infeasible"), objective, result.get_solve_time()


def _choice(model: Any, durations: list[int]) -> tuple[Any, list[Any]]:
    task, options = model.interval_var(), [model.interval_var(size=n, optional=True) for n in durations]
    model.add(model.alternative(task, options))
    return task, options


def _limit(model: Any, uses: list[tuple[Any, int]], capacity: int) -> None:
    if pulses := [model.pulse(task, demand) for task, demand in uses if demand]:
        model.add(model.sum(pulses) <= capacity)


def _flexible(model: Any, shop: FlexibleShop) -> Any:
    on_machine, last = defaultdict(list), []
    for job in shop.jobs:
        tasks = []
        for step in job:
            task, options = _choice(model, [duration for _, duration in step])
            tasks.append(task)
            for (machine, _), option in zip(step, options, strict=True):
                on_machine[machine].append(option)
        model.add(model.end_before_start(*pair) for pair in pairwise(tasks))
        last.append(tasks[-1])
    model.add(model.no_overlap(options) for options in on_machine.values())
    return model.max(map(model.end_of, last))


def _multi_mode(model: Any, project: MultiModeProject) -> Any:
    tasks = []
    ways: list[tuple[Any, Any]] = []
    for activity in project.activities:
        task, options = _choice(model, [mode.duration for mode in activity.modes])
        tasks.append(task)
        ways += zip(options, activity.modes, strict=True)
    for task, activity in zip(tasks, project.activities, strict=True):
        model.add(model.end_before_start(task, tasks[successor]) for successor in activity.successors)
    for k, capacity in enumerate(project.capacities):
        _limit(model, [(option, mode.demands[k]) for option, mode in ways], capacity)
    for k, budget in enumerate(project.budgets):
        model.add(model.sum(mode.costs[k] * model.presence_of(option) for option, mode in ways) <= budget)
    return model.max(map(model.end_of, tasks))


def _lagged(model: Any, project: LaggedProject) -> Any:
    tasks = [model.interval_var(size=activity.duration) for activity in project.activities]
    pairs = list(zip(tasks, project.activities, strict=True))
    model.add(model.start_of(tasks[0]) == 0)
    for task, activity in pairs:
        model.add(model.start_before_start(task, tasks[successor], lag) for successor, lag in activity.lags)
    for k, capacity in enumerate(project.capacities):
        _limit(model, [(task, activity.demands[k]) for task, activity in pairs], capacity)
    return model.start_of(tasks[-1])
