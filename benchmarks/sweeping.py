"""Several solvers on a public set, in this process, checked against each other and the published bounds."""

from collections.abc import Mapping
from typing import Any

from portfolio.analysis.faults import faults
from portfolio.experiment.config import Limits, SolverConfig, Source
from portfolio.experiment.instances import Library
from portfolio.experiment.run import Run
from portfolio.experiment.solvers import settings_for
from portfolio.problems.base import PROBLEMS
from portfolio.public.sets import data_folder
from portfolio.runner.execute import execute


def sweep(name: str, solvers: Mapping[str, Mapping[str, Any]], limits: Limits, every: int = 1) -> list[str]:
    """Prints how many instances each solver proved, and returns the faults."""
    problem = PROBLEMS[name.partition("/")[0]]
    instances = Library(problem).from_source(Source(set=name), data_folder())[::every]
    settings = {solver: settings_for(problem, SolverConfig.parse(given)) for solver, given in solvers.items()}
    rows = [
        execute(Run("", problem.name, instance.name, instance.data, solver, settings[solver], 1, limits))
        for instance in instances
        for solver in solvers
    ]
    proved = [row["solver"] for row in rows if row["status"] == "optimal"]
    print(
        f"{name}: {len(instances)} instances, proofs",
        {each: proved.count(each) for each in solvers},
        flush=True,
    )
    return faults(rows, {each.name: (each.bounds.lower, each.bounds.upper) for each in instances})
