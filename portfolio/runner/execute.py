"""One run, from an instance to a row. Every solution goes through the problem's checker."""

import functools
import json
import time
import traceback
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from portfolio.experiment.config import Limits
from portfolio.experiment.solvers import Settings
from portfolio.problems.base import PROBLEMS, Answer, Formulation, InvalidSolution
from portfolio.runner.provenance import provenance
from portfolio.runner.rows import Row, blank_row
from solver_core import Solution
from solver_core.solver import Solver


@dataclass(frozen=True)
class Run:
    key: str
    problem: str
    instance: str
    data: Any  # the instance itself: it travels with the run, so nodes need no shared files
    solver: str
    settings: Settings
    seed: int
    limits: Limits
    upper_bound: int | None = None


@functools.lru_cache(maxsize=1)
def _formulation(problem_name: str, data: Any, options: str) -> Formulation:
    """Solving never changes a model, so the runs of a shard can share one."""
    problem = PROBLEMS[problem_name]
    return problem.formulate(data, problem.model_options.parse(json.loads(options)))


class Attempt:
    """Making it builds the model and compiles. `row` is valid at any moment, also after Ctrl-C."""

    def __init__(self, run: Run) -> None:
        began = time.perf_counter()
        self._run, self._problem = run, PROBLEMS[run.problem]
        self._formulation = _formulation(run.problem, run.data, json.dumps(run.settings.model or {}))
        self._solver = Solver(
            self._formulation.model,
            propagators=run.settings.propagators,
            search=run.settings.search,
            seed=run.seed,
            upper_bound=run.upper_bound,
        )
        self._checked: tuple[Solution, Answer] | None = None
        self._fault: str | None = None
        self._setup_time, self._wall_time = time.perf_counter() - began, 0.0

    def search(self) -> None:
        began = time.perf_counter()
        try:
            with suppress(InvalidSolution):
                self._solver.run(self._run.limits.time, self._run.limits.backtracks, self._check)
        finally:
            self._wall_time = time.perf_counter() - began

    def row(self) -> Row:
        result = self._solver.result()
        if (
            result.solution
            and not self._fault
            and (self._checked is None or self._checked[0] != result.solution)
        ):
            with suppress(InvalidSolution):  # Ctrl-C came between a solution and its check
                self._check(result.solution)
        row = _row(self._run) | {
            "time": result.time,
            "wall_time": self._wall_time,
            "setup_time": self._setup_time,
            "nodes": result.nodes,
            "backtracks": result.backtracks,
            "solutions": result.solutions,
        }
        if self._fault:
            return row | {"status": "invalid", "notes": f"the checker rejected a solution: {self._fault}"}
        return row | {
            "status": result.status,
            "objective": result.objective,
            "bound": result.bound,
            "notes": "; ".join(result.notes),
            "solution": self._checked and self._checked[1],
            "incumbents": [[round(seconds, 6), objective] for seconds, objective in result.incumbents],
        }

    def _check(self, solution: Solution) -> None:
        answer, objective = self._formulation.answer(solution), self._formulation.model.objective
        claimed = None if objective is None else solution[objective]
        try:
            actual = self._problem.check(self._run.data, answer)
            if actual != claimed:
                raise InvalidSolution(f"its objective is {actual}, not {claimed}")
        except InvalidSolution as fault:
            self._fault = str(fault)
            raise
        self._checked = solution, answer


def execute(run: Run) -> Row:
    """A run that raises is a result too: status `error`, with its traceback."""
    try:
        attempt = Attempt(run)
        attempt.search()
        return attempt.row()
    except Exception as error:
        notes = f"{type(error).__name__}: {error}".partition("\n")[0]
        return _row(run) | {"status": "error", "notes": notes, "traceback": traceback.format_exc()}


def _row(run: Run) -> Row:
    return blank_row() | {
        "instance": run.instance,
        "solver": run.solver,
        "seed": run.seed,
        "problem": run.problem,
        "propagators": " ".join(run.settings.propagators),
        "search": run.settings.search_text,
        "key": run.key,
        "finished_at": round(time.time(), 3),
        **provenance(),
    }
