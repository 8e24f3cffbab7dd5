"""One scheduling instance, solved by one of our searches or by a peer.

Times are elapsed seconds without reading and compiling; ours include posting and checking every solution.
"""

import functools
import json
import os
import time
from collections.abc import Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from benchmarks import cp_optimizer
from benchmarks.support import public_file
from portfolio.execution.single import Solved, one_instance, solve_file
from portfolio.experiment.instances import Instance
from portfolio.problems.base import PROBLEMS
from portfolio.solvers.cpsat.translation import Translation

CPSAT, EIGHT_WORKERS, CP_OPTIMIZER = "CP-SAT", "CP-SAT-8", "CP-Optimizer"


class Task(NamedTuple):
    side: str  # a peer, or the name of a search
    file: str  # under PORTFOLIO_DATA
    seconds: float


class Outcome(NamedTuple):
    proved: bool
    gap: float  # percent above the best known; 100 if it misses a known solution, and 0 if none is known
    seconds: float


def located(file: str) -> tuple[Path, str]:
    return public_file(file), file.partition("/")[0]


@functools.cache
def instance_of(file: str) -> Instance:
    path, problem = located(file)
    return one_instance(PROBLEMS[problem], path, None)


def outcome_of(file: str, solved: Solved, seconds: float) -> Outcome:
    if solved.faults:
        raise RuntimeError(solved.faults[0])
    return Outcome(
        solved.row["status"] in ("optimal", "infeasible"), _gap(file, solved.row["objective"]), seconds
    )


def run_all(tasks: Iterable[Task], jobs: int, rows: Path | None) -> dict[Task, Outcome | None]:
    """None where a peer refuses. Outcomes are added to `rows`, and those already there are not run again."""
    lines = map(json.loads, rows.read_text().splitlines()) if rows and rows.exists() else ()
    done = {Task(*task): outcome and Outcome(*outcome) for task, outcome in lines}
    left = [task for task in dict.fromkeys(tasks) if task not in done]
    with ProcessPoolExecutor(jobs) as pool:
        for task, outcome in zip(left, pool.map(run, left), strict=True):
            done[task] = outcome
            if rows:
                with rows.open("a") as file:
                    print(json.dumps([task, outcome]), file=file)
    return done


def run(task: Task) -> Outcome | None:
    side, file, seconds = task
    if side == CPSAT:
        return with_cpsat(file, seconds, workers=1)
    if side == EIGHT_WORKERS:
        with _on_one_core():
            return with_cpsat(file, seconds, workers=8)
    if side == CP_OPTIMIZER:
        result = cp_optimizer.solve(instance_of(file).data, seconds)
        return result and Outcome(result[0], _gap(file, result[1]), result[2])
    solve_file(*located(file), {"search": side}, 1, {"backtracks": 1}, None)  # loads the kernels
    solved = solve_file(*located(file), {"search": side}, 1, {"time": seconds}, None)
    return outcome_of(file, solved, solved.row["setup_time"] + solved.row["wall_time"])


def with_cpsat(file: str, seconds: float, workers: int) -> Outcome:
    problem = PROBLEMS[located(file)[1]]
    translation = Translation(
        problem.formulate(instance_of(file).data, problem.model_options.parse({})).model
    )
    solver = translation.api.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = workers, seconds
    began = time.perf_counter()
    status = solver.status_name(solver.solve(translation.target))
    elapsed = time.perf_counter() - began
    objective = solver.objective_value if status in ("OPTIMAL", "FEASIBLE") else None
    return Outcome(status in ("OPTIMAL", "INFEASIBLE"), _gap(file, objective), elapsed)


@contextmanager
def _on_one_core() -> Iterator[None]:
    """Threads that share a core get as much CPU time as elapsed time."""
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    yield
    os.sched_setaffinity(0, cores)


def _gap(file: str, objective: float | None) -> float:
    best_known = instance_of(file).bounds.upper
    if not isinstance(best_known, int):
        return 0.0
    return 100.0 if objective is None else 100 * (objective / best_known - 1)
