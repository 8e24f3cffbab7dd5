import os
from functools import cache

from portfolio.execution.execute import Attempt
from portfolio.problems.base import PROBLEMS
from portfolio.problems.scheduling.pmspaur.data import Workload
from portfolio.problems.scheduling.uetuct.data import TaskGraph
from portfolio.solvers.settings import settings_for
from portfolio.spec.config import Limits, SolverConfig
from portfolio.spec.run import Run
from tests.portfolio.problems.scheduling.order import brute_force

CASES = int(os.environ.get("ORDER_CASES", "120"))  # per problem


def workload(machines, *groups):
    """Each group lists the durations on one resource."""
    resources = tuple(resource for resource, group in enumerate(groups) for _ in group)
    return Workload(machines, tuple(duration for group in groups for duration in group), resources)


def graph(machines, count, arcs):
    return TaskGraph(machines, tuple(tuple(j for i, j in arcs if i == task) for task in range(count)))


@cache
def case(problem, seed):
    """A small instance and its optimum."""
    if problem == "pmspaur":
        data = brute_force.small_workload(seed)
        return data, brute_force.best_makespan(brute_force.as_project(data))
    if problem == "rcpsp":
        data = brute_force.small_project(seed)
        return data, brute_force.best_makespan(data)
    data = brute_force.small_graph(seed)
    return data, brute_force.best_with_copies(data)


def row_of(problem, data, backtracks=10**6, upper_bound=None, **solver):
    """A run as a worker does it, checker included."""
    settings = settings_for(PROBLEMS[problem], SolverConfig.parse(solver))
    limits = Limits(backtracks=None if solver.get("engine") == "cpsat" else backtracks, time=60)
    attempt = Attempt(Run("", problem, "case", data, "solver", settings, 1, limits, upper_bound))
    attempt.search()
    return attempt.row()


def outcome(problem, data, **solver):
    row = row_of(problem, data, **solver)
    return row["status"], row["objective"]


def proof_of(optimum):
    return "infeasible" if optimum is None else "optimal", optimum


def formulated(problem, data, **options):
    return PROBLEMS[problem].formulate(data, PROBLEMS[problem].model_options.parse(options))
