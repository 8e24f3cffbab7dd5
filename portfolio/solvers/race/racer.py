"""One solver in a race. It searches in short legs, and trades news between them."""

from dataclasses import dataclass

from portfolio.problems.base import Answer
from portfolio.solvers.native import Native, formulation_of
from portfolio.spec.run import Run
from solver_core import Solution


@dataclass(frozen=True)
class News:
    seconds: float  # of CPU time, for the next leg
    objective: int | None = None  # of the best checked solution
    solution: Solution | None = None  # the same, if the racer's model has the same variables


@dataclass(frozen=True)
class Find:
    solution: Solution
    answer: Answer
    objective: int | None


@dataclass(frozen=True)
class Report:
    """The counts are totals."""

    find: Find | None = None  # the best of this leg
    proved: bool = False  # nothing beats the solutions that it has found or been told of
    is_last: bool = False
    bound: int | None = None
    time: float = 0.0
    nodes: int = 0
    backtracks: int = 0
    rules: tuple[str, ...] = ()


class Racer:
    """Making it builds the model and compiles."""

    def __init__(self, run: Run) -> None:
        self._run, self._formulation, native = run, formulation_of(run), Native(run)
        self._solver, self._rules = native.solver, tuple(native.rules_at_work())

    def leg(self, news: News) -> Report:
        solver, limits = self._solver, self._run.limits
        if news.solution is not None:
            solver.adopt(news.solution)
        if news.objective is not None:
            solver.tighten(news.objective - 1)
        found: list[Solution] = []
        until = min(solver.time + news.seconds, limits.time or float("inf"))
        run = solver.run_with_bound if until == limits.time else solver.run
        result = run(until, limits.backtracks, found.append)
        proved = result.status in ("optimal", "infeasible")
        # It stops early only at the backtrack limit, or at the end of a tree that proves nothing.
        is_last = proved or solver.time < until or until == limits.time
        return Report(
            self._find(found[-1]) if found else None,
            proved,
            is_last,
            None if proved else solver.result().bound,
            result.time,
            result.nodes,
            result.backtracks,
            self._rules,
        )

    def _find(self, solution: Solution) -> Find:
        objective = self._formulation.model.objective
        return Find(
            solution, self._formulation.answer(solution), None if objective is None else solution[objective]
        )
