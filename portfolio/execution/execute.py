"""One run, from an instance to a row. Every solution goes through the problem's checker."""

import re
import time
import traceback
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import replace
from typing import Any

from portfolio.execution.observer import Observer
from portfolio.execution.pareto_front import CheckedFront
from portfolio.execution.provenance import provenance
from portfolio.problems.base import PROBLEMS, Answer, InvalidSolution
from portfolio.results.rows import Row, blank_row
from portfolio.solvers.base import Backend, Claim, Outcome
from portfolio.solvers.heuristic import backend_for
from portfolio.solvers.native import Native
from portfolio.spec.run import Run
from solver_core import ModelError
from solver_core.solver import Solver


class Attempt:
    """Making it builds the model and compiles. `row` is valid at any moment, also after Ctrl-C."""

    def __init__(
        self,
        run: Run,
        observer: Observer | None = None,
        make_solver: Callable[..., Solver] | None = None,
        make_backend: Callable[[Run], Backend] | None = None,
    ) -> None:
        began = time.perf_counter()
        self._run, self._problem, self._observer = run, PROBLEMS[run.problem], observer or Observer()
        if run.upper_bound is not None and self._problem.sense(run.data) == "maximize":
            raise ModelError("an upper bound needs an objective to minimise, and this model maximises")
        make_backend = make_backend or backend_for(self._problem, run.settings.engine)
        self._backend = Native(run, make_solver) if make_solver else make_backend(run)
        self._answer: Answer | None = None
        self._objective: int | None = None
        self._incumbents: list[list[Any]] = []
        tradeoff = self._problem.tradeoff(run.model_options)
        self._front = None if tradeoff is None else CheckedFront(tradeoff, self._observer)
        self._accepted = 0
        self._fault: str | None = None
        self._setup_time, self._wall_time = time.perf_counter() - began, 0.0

    @property
    def solver(self) -> Any:
        """What `make_solver` made."""
        assert isinstance(self._backend, Native)
        return self._backend.solver

    def search(self) -> None:
        self._observer.searching(self._run.limits.time)
        began = time.perf_counter()
        try:
            self._backend.search(self._submit)
        except InvalidSolution as fault:
            self._fault = str(fault) or "it gave no reason"
        finally:
            self._wall_time = time.perf_counter() - began

    def row(self) -> Row:
        outcome = self._backend.outcome()
        row = base_row(self._run) | {
            "time": outcome.time,
            "wall_time": self._wall_time,
            "setup_time": self._setup_time,
            "nodes": outcome.nodes,
            "backtracks": outcome.backtracks,
            "solutions": self._accepted if outcome.solutions is None else outcome.solutions,
        }
        if self._fault:
            return row | {"status": "invalid", "notes": f"the checker rejected a solution: {self._fault}"}
        if not self._backend.is_outside and (
            doubt := self._problem.reservation(self._run.data, self._answer)
        ):
            outcome = replace(outcome, notes=(*outcome.notes, doubt.note))
            if doubt.voids_proof or (self._run.settings.all_solutions and self._answer is not None):
                outcome = replace(outcome, proved=False, bound=None)
        status = self._status(outcome)
        claims = {
            "status": status,
            "objective": self._objective,
            "bound": self._objective if status in ("optimal", "infeasible") else outcome.bound,
            "notes": "; ".join(outcome.notes),
            "solution": self._answer,
            "incumbents": list(self._incumbents),
        }
        criteria = criteria_fields(self._run, self._answer, self._front.record() if self._front else None)
        return in_own_sense(row | claims | criteria | (outcome.fields or {}))

    def _status(self, outcome: Outcome) -> str:
        if self._answer is not None:
            return "optimal" if outcome.proved else "feasible"
        return "infeasible" if outcome.proved and not outcome.solutions else "unknown"

    def _submit(self, answer: Answer, claimed: Claim, seconds: float) -> int | None:
        run = self._run
        if self._front:
            criteria = self._problem.criteria(run.data, answer, run.model_options)
            point = self._front.point_of(criteria)
            _compare(point, claimed)
            self._accept(answer, point[0], seconds, is_best=self._front.add(criteria, answer))
            return point[0]
        with self._observer.off_the_clock() if self._backend.is_outside else nullcontext():
            objective = self._problem.check_variant(run.data, answer, run.model_options)
        _compare(objective, claimed)
        if objective is None or run.upper_bound is None or objective <= run.upper_bound:
            is_best = self._answer is None or (objective or 0) < (self._objective or 0)
            self._accept(answer, objective, seconds, is_best)
        return objective

    def _accept(self, answer: Answer, objective: int | None, seconds: float, is_best: bool) -> None:
        self._accepted += 1
        if is_best:
            if objective is not None and objective != self._objective:
                self._incumbents.append([round(seconds, 6), objective])
            self._answer, self._objective = answer, objective
        if is_best or self._front:  # the observer must know that the time since went into checking
            self._observer.found(seconds, self._objective, self._answer)


def criteria_fields(run: Run, answer: Answer | None, front: dict[str, Any] | None) -> Row:
    if answer is None:
        return {}
    fields = {"criteria": PROBLEMS[run.problem].criteria(run.data, answer, run.model_options), "front": front}
    return {name: value for name, value in fields.items() if value}


def in_own_sense(row: Row) -> Row:
    """Everything before the row minimises."""
    if row["sense"] != "maximize":
        return row
    turned = {name: row[name] and -row[name] for name in ("objective", "bound")}
    turned["incumbents"] = [[seconds, -objective] for seconds, objective in row["incumbents"]]
    if "events" in row:
        turned["events"] = [event | {"value": event["value"] and -event["value"]} for event in row["events"]]
    return row | turned


def _compare(checked: Claim, claimed: Claim) -> None:
    if claimed is not None and checked != claimed:
        raise InvalidSolution(f"its objective is {checked}, not {claimed}")


def execute(run: Run, observer: Observer | None = None) -> Row:
    """A run that raises is a result too: status `error` or `memory-out`, with its traceback."""
    try:
        attempt = Attempt(run, observer)
        attempt.search()
        return attempt.row()
    except Exception as error:
        return error_row(run, error)


def error_row(run: Run, error: Exception) -> Row:
    return base_row(run) | {
        "status": "memory-out" if isinstance(error, MemoryError) else "error",
        "notes": _summary(error),
        "traceback": "".join(traceback.format_exception(error)),
    }


def _summary(error: Exception) -> str:
    """One line. numba's first says only that it failed; the cause and the place come later."""
    lines = re.sub(r"\x1b\[\d+m", "", str(error)).splitlines() or [""]
    if not type(error).__module__.startswith("numba."):
        return f"{type(error).__name__}: {lines[0]}"
    cause = next((line for line in lines if line and not line.startswith("Failed in ")), "")
    place = re.search(r'File ".*?([^/"]+)", line (\d+)', "\n".join(lines))
    return f"{f'{place[1]}:{place[2]}' if place else 'a kernel'} does not compile: {cause}"


def base_row(run: Run) -> Row:
    """What is known of a run without doing it."""
    return blank_row() | {
        "instance": run.instance,
        "solver": run.solver,
        "seed": run.seed,
        "problem": run.problem,
        "sense": PROBLEMS[run.problem].sense(run.data),
        "engine": run.settings.engine,
        "propagators": " ".join(run.settings.propagators),
        "search": run.settings.search_text,
        "all_solutions": run.settings.all_solutions,
        "key": run.key,
        "finished_at": round(time.time(), 3),
        **provenance(),
    }
