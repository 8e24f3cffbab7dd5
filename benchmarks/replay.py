"""A baseline's replay beside its live search, and the size of its tree: python -m benchmarks.replay"""

import statistics
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from benchmarks.support import conclude, public_file
from portfolio.experiment.instances import Library
from portfolio.problems.base import PROBLEMS
from portfolio.report.terminal import print_frame
from solver_core.replay.recording import RecordingSolver
from solver_core.replay.replaying import ReplayingSolver
from solver_core.solver import Solver

TARGET_RATIO = 1.05
TARGET_BYTES = 16
REPEATS = 9


class Case(NamedTuple):
    problem: str
    file: str
    propagator: str
    search: str
    backtracks: int


# Cheap rules and cheap searches are the hard cases: they leave the walk the largest share.
CASES = [
    Case("rcpsp", "rcpsp/j30/j3013_1.sm", "time-table", "static", 30_000),
    Case("rcpsp", "rcpsp/j60/j6013_1.sm", "time-table", "set-times", 30_000),
    Case("rcpsp", "rcpsp/j120/j12011_1.sm", "time-table", "lns", 10_000),
    Case("jobshop", "jobshop/ft/ft10", "binary", "static", 100_000),
    Case("jobshop", "jobshop/ft/ft10", "vilim", "cos", 5_000),
    Case("jobshop", "jobshop/ta/ta21", "vilim", "lns", 2_000),
]


def measure(case: Case) -> dict[str, Any]:
    problem = PROBLEMS[case.problem]
    data = Library(problem).one(public_file(case.file)).data
    model = problem.formulate(data, problem.model_options()).model
    settings: dict[str, Any] = {"propagators": [case.propagator], "search": case.search}
    recorder = RecordingSolver(model, **settings)
    recorder.run(backtrack_limit=case.backtracks)
    tree, ratios = recorder.tree(), []
    for _ in range(REPEATS):
        live = Solver(model, **settings).run(backtrack_limit=case.backtracks)
        replayed = ReplayingSolver(model, tree=tree, **settings).run()
        ratios.append(replayed.time / live.time)
    return {
        "instance": Path(case.file).stem,
        "rules": case.propagator,
        "search": case.search,
        "nodes": live.nodes,
        "replayed": replayed.nodes,
        "ratio": statistics.median(ratios),
        "bytes a node": tree.size / live.nodes,
    }


def main() -> None:
    table = pd.DataFrame(map(measure, CASES))
    print_frame(table)
    ratio, size = table["ratio"].max(), table["bytes a node"].max()
    conclude(
        {
            "every replay has the nodes of its live search": table["nodes"].equals(table["replayed"]),
            f"largest ratio of replay to live time {ratio:.2f}, at most {TARGET_RATIO}": ratio
            <= TARGET_RATIO,
            f"largest tree {size:.1f} bytes a node, at most {TARGET_BYTES}": size <= TARGET_BYTES,
        }
    )


if __name__ == "__main__":
    main()
