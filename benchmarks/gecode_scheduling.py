"""Failures per second beside Gecode, on the same models and the same static search."""

import statistics
import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

import pandas as pd

import portfolio
from benchmarks.support import build_with_gecode, public_file
from portfolio.experiment.instances import Library
from portfolio.problems.base import PROBLEMS
from portfolio.report.terminal import print_frame
from solver_core.model.arithmetic import Precedence
from solver_core.propagators.resource.constraint import Resource

TARGET_RATIO = 3.5
REPEATS = 3
MATCHING_RULES = {"jobshop": ["vilim"], "rcpsp": ["time-table", "overload"]}


class Case(NamedTuple):
    file: str
    bound: int
    failure_limit: int | None  # None: refute the bound

    @property
    def problem(self) -> str:
        return self.file.partition("/")[0]


CASES = [
    Case("jobshop/ft/ft10", 870, None),
    Case("jobshop/la/la20", 858, None),
    Case("jobshop/abz/abz5", 1129, None),
    Case("jobshop/ta/ta01", 1230, 20_000),
    Case("jobshop/ta/ta21", 1641, 10_000),
    Case("rcpsp/j60/j6013_1.sm", 111, 50_000),
    Case("rcpsp/j120/j12011_1.sm", 172, 30_000),
]


class Measure(NamedTuple):
    seconds: float
    failures: int
    status: str


def ours(case: Case) -> Measure:
    row = portfolio.solve(
        public_file(case.file),
        case.problem,
        propagators=MATCHING_RULES[case.problem],
        search="static",
        upper_bound=case.bound,
        backtrack_limit=case.failure_limit,
    ).iloc[0]
    return Measure(row["time"], row["backtracks"] - row["solutions"], row["status"])


def gecode(program: Path, case: Case) -> Measure:
    kind = PROBLEMS[case.problem].constraints[0]
    command = [
        str(program),
        kind,
        str(case.bound),
        *([str(case.failure_limit)] if case.failure_limit else []),
    ]
    status, failures, seconds = subprocess.check_output(command, input=project_text(case), text=True).split()
    return Measure(float(seconds), int(failures), status)


def project_text(case: Case) -> str:
    """Sizes, durations, arcs, then each resource's capacity and demands."""
    problem = PROBLEMS[case.problem]
    model = problem.formulate(
        Library(problem).one(public_file(case.file)).data, problem.model_options()
    ).model
    position = {task.start.id: i for i, task in enumerate(model.tasks)}
    arcs = [[position[x.id] for x in c.variables] for c in model.constraints if isinstance(c, Precedence)]
    resources = [constraint for constraint in model.constraints if isinstance(constraint, Resource)]
    rows = [[len(model.tasks), len(resources), len(arcs)], [task.duration for task in model.tasks], *arcs]
    for resource in resources:
        demand = dict(zip(resource.tasks, resource.demands, strict=True))
        rows.append([resource.capacity, *(demand.get(task, 0) for task in model.tasks)])
    return "\n".join(" ".join(map(str, row)) for row in rows)


def panel() -> dict[str, bool]:
    """Prints its table, and returns whether each target is met."""
    rows, refuted_as_well = [], True
    with tempfile.TemporaryDirectory() as folder:
        program = build_with_gecode("gecode_tree.cpp", Path(folder))
        for case in CASES:
            pairs = [(ours(case), gecode(program, case)) for _ in range(REPEATS)]
            mine, peer = (sorted(measures)[REPEATS // 2] for measures in zip(*pairs, strict=True))
            if case.failure_limit is None:
                refuted_as_well &= (
                    mine.status == peer.status == "infeasible" and mine.failures <= peer.failures
                )
            ratio = (mine.failures / mine.seconds) / (peer.failures / peer.seconds)
            rows.append(
                (Path(case.file).stem, mine.failures, peer.failures, mine.seconds, peer.seconds, ratio)
            )
    print_frame(
        pd.DataFrame(rows, columns=["instance", "failures", "Gecode's", "seconds", "Gecode's s", "ratio"])
    )
    mean = statistics.geometric_mean(row[-1] for row in rows)
    slowest = min(row[-1] for row in rows)
    return {
        "scheduling: no more failures than Gecode on the refuted cases": refuted_as_well,
        f"scheduling: geometric mean of the ratios {mean:.2f}, at least {TARGET_RATIO}": mean >= TARGET_RATIO,
        f"scheduling: lowest ratio {slowest:.2f}, at least 1": slowest >= 1,
    }
