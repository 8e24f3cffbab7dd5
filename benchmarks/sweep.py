"""Runs solvers on public sets in this process, and looks for contradictions."""

import argparse
from collections.abc import Mapping
from typing import Any

from benchmarks.support import conclude
from portfolio.analysis.faults import faults
from portfolio.execution.execute import execute
from portfolio.experiment.instances import Library, data_folder
from portfolio.problems.base import PROBLEMS
from portfolio.solvers.settings import settings_for
from portfolio.spec.config import Limits, SolverConfig, Source
from portfolio.spec.run import Run

Solvers = Mapping[str, Mapping[str, Any]]  # by name, as in a config


def sweep(name: str, given: Solvers, limits: Limits, every: int) -> list[str]:
    problem = PROBLEMS[name.partition("/")[0]]
    instances = Library(problem).from_source(Source(set=name), data_folder())[::every]
    solvers = {solver: settings_for(problem, SolverConfig.parse(each)) for solver, each in given.items()}
    rows = [
        execute(Run("", problem.name, instance.name, instance.data, solver, settings, 1, limits))
        for instance in instances
        for solver, settings in solvers.items()
    ]
    proofs = {
        solver: sum(row["status"] == "optimal" for row in rows if row["solver"] == solver)
        for solver in solvers
    }
    print(f"{name}: {len(instances)} instances, proofs {proofs}", flush=True)
    return faults(rows, {each.name: each.bounds.ends for each in instances})


def sweep_sets(description: str | None, sets: Mapping[str, Solvers], backtracks: int, time: float) -> None:
    """A whole command, with these limits by default."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("sets", nargs="*", default=list(sets))
    parser.add_argument("--backtracks", type=int, default=backtracks)
    parser.add_argument("--time", type=float, default=time)
    parser.add_argument("--every", type=int, default=1, help="take one instance in this many")
    given = parser.parse_args()
    if unknown := set(given.sets) - set(sets):
        parser.error(f"no solvers are listed for {', '.join(unknown)}; choose from {', '.join(sets)}")
    limits = Limits(time=given.time, backtracks=given.backtracks)
    found = [fault for name in given.sets for fault in sweep(name, sets[name], limits, given.every)]
    print(*found, sep="\n")
    conclude({"no contradiction between solvers or with the published bounds": not found})
