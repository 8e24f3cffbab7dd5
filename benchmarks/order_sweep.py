"""Every model of the three list-scheduling problems on the public sets, checked for contradictions.

python -m benchmarks.order_sweep [--backtracks N] [--time SECONDS] [--every K] [SET...]
"""

import argparse
from typing import Any

from benchmarks.support import conclude
from portfolio.analysis.faults import faults
from portfolio.experiment.config import Limits, SolverConfig, Source
from portfolio.experiment.instances import Library, data_folder
from portfolio.experiment.run import Run
from portfolio.experiment.solvers import settings_for
from portfolio.problems.base import PROBLEMS
from portfolio.runner.execute import execute

SETS = ("pmspaur/godet", "uetuct/stg", "rcpsp/j30", "rcpsp/bl", "rcpsp/pack", "rcpsp/patterson")
SOLVERS: dict[str, dict[str, dict[str, Any]]] = {
    "pmspaur": {
        "set-times": {"search": "set-times"},
        "forward": {"model": {"backward": False, "cut": False}},
        "lexicographic": {"search": "static", "model": {"order": True, "cut": False}},
        "order": {},
        "maxload": {"engine": "maxload"},
    },
    "uetuct": {"smallest": {"search": "smallest"}, "order": {}, "d-path": {"engine": "d-path"}},
    "rcpsp": {
        "set-times": {"search": "set-times"},
        **{
            way: {"search": "order", "propagators": [way]}
            for way in ("decomposition", "bessiere", "godet-bc")
        },
        "unsorted": {"search": "order", "model": {"symmetry_breaking": False}},
    },
}


def sweep(name: str, limits: Limits, every: int) -> list[str]:
    problem = PROBLEMS[name.partition("/")[0]]
    instances = Library(problem).from_source(Source(set=name), data_folder())[::every]
    solvers = {
        solver: settings_for(problem, SolverConfig.parse(given))
        for solver, given in SOLVERS[problem.name].items()
    }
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
    return faults(rows, {each.name: (each.bounds.lower, each.bounds.upper) for each in instances})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="*", default=SETS)
    parser.add_argument("--backtracks", type=int, default=1000)
    parser.add_argument("--time", type=float, default=0.05)
    parser.add_argument("--every", type=int, default=1, help="take one instance in this many")
    given = parser.parse_args()
    limits = Limits(time=given.time, backtracks=given.backtracks)
    found = [fault for name in given.sets for fault in sweep(name, limits, given.every)]
    print(*found, sep="\n")
    conclude({"no contradiction between models or with the published bounds": not found})


if __name__ == "__main__":
    main()
