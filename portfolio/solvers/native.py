"""Our own solver."""

import functools
import json
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from portfolio.problems.base import PROBLEMS, Formulation, InvalidSolution, Problem
from portfolio.solvers.base import Backend, Claim, Outcome, Submit, backend
from portfolio.solvers.sampling import Sampler
from portfolio.spec.run import Run
from portfolio.spec.settings import NATIVE
from solver_core import ModelError, Solution
from solver_core.solver import Solver

# A check takes far longer than finding the next solution, so a long count would outlast its limit.
MOST_COUNTED_CHECKED = 1000


@functools.lru_cache(maxsize=1)
def _formulation(problem: Problem[Any], data: Any, options: str) -> Formulation:
    return problem.formulate(data, problem.model_options.parse(json.loads(options)))


def formulation_of(run: Run) -> Formulation:
    """Solving never changes a model, so the runs of a shard can share one."""
    return _formulation(PROBLEMS[run.problem], run.data, json.dumps(run.settings.model or {}))


def submit_solution(formulation: Formulation, solution: Solution, seconds: float, submit: Submit) -> None:
    model = formulation.model
    claim: Claim = None if model.objective is None else solution[model.objective]
    if model.front is not None:
        claim = model.front.point_of(solution)
    submit(formulation.answer(solution), claim, seconds)


def _start_of(run: Run, formulation: Formulation) -> dict[str, Any]:
    if run.start is None:
        return {}
    if formulation.start is None:
        raise ModelError(f"{run.problem} cannot start from an earlier solution")
    try:
        return {"start": formulation.start(run.start)}
    except InvalidSolution as fault:
        raise ModelError(f"the start does not fit this instance: {fault}") from None


class _EnoughChecked(Exception):
    pass


@backend
class Native(Backend):
    """The compiled solver, with the propagators and the search named."""

    name = NATIVE
    takes_rules = counts_solutions = counts_backtracks = finds_fronts = True

    def __init__(self, run: Run, make_solver: Callable[..., Solver] = Solver) -> None:
        super().__init__(run)
        self._formulation = formulation_of(run)
        self.solver = make_solver(
            self._formulation.model,
            propagators=run.settings.propagators,
            search=run.settings.search,
            seed=run.seed,
            upper_bound=run.upper_bound,
            learning=run.settings.learning,
            **({"all_solutions": True} if run.settings.all_solutions else {}),
            **_start_of(run, self._formulation),
        )
        self._submitted, self._latest = 0, Solution(())
        self._sampler: Sampler | None = None

    @classmethod
    def try_out(cls, run: Run) -> None:
        if run.settings.all_solutions and formulation_of(run).model.objectives:
            raise ModelError(
                f"only a problem without an objective has its solutions counted, not {run.problem}"
            )

    def search(self, submit: Submit) -> None:
        limits = self.run.limits.time, self.run.limits.backtracks

        is_sampled = self._formulation.model.objective is not None  # counts and fronts need every solution
        self._sampler = sampler = Sampler(
            functools.partial(self._submit, submit), limits[0] if is_sampled else None
        )

        def found(solution: Solution) -> None:
            sampler.offer(lambda: solution, self.solver.time)
            if self.run.settings.all_solutions and self._submitted == MOST_COUNTED_CHECKED:
                raise _EnoughChecked

        def after_slice() -> None:
            """Even copying each solution of a large model out of the solver would take too long."""
            if is_sampled and self.solver.improvements > sampler.found:
                sampler.offer(self.solver.latest_solution, self.solver.time)
            sampler.catch_up(self.solver.time)

        try:
            with suppress(_EnoughChecked):
                # A replay's bound is that of its tree.
                run = self.solver.run_with_bound if type(self.solver) is Solver else self.solver.run
                run(*limits, None if is_sampled else found, after_slice)
                sampler.finish()
                return
            self.solver.run(*limits)
        except KeyboardInterrupt:  # it may have come between a solution and its check
            self._submit_last(submit)
            raise
        self._submit_last(submit)

    def outcome(self) -> Outcome:
        result = self.solver.result()
        notes = result.notes + (self._sampler.notes if self._sampler else ())
        if self.run.settings.all_solutions and result.solutions > self._submitted:
            notes += (f"the checker saw {self._submitted:,} of the solutions",)
        proved = result.status in ("optimal", "infeasible")
        fields = {
            "propagators": " ".join(self.rules_at_work()),
            "learning": result.nogoods is not None,
            "nogoods": result.nogoods,
            "nogood_length": result.nogood_length and round(result.nogood_length, 2),
        }
        return Outcome(
            proved,
            result.bound,
            result.time,
            result.nodes,
            result.backtracks,
            result.solutions,
            notes,
            fields,
        )

    def rules_at_work(self) -> list[str]:
        return self.solver.rules_at_work(self.run.settings.propagators)

    def _submit_last(self, submit: Submit) -> None:
        result = self.solver.result()
        for solution in result.front or filter(None, [result.solution]):
            if solution != self._latest:
                self._submit(submit, solution, self.solver.time)

    def _submit(self, submit: Submit, solution: Solution, seconds: float) -> None:
        submit_solution(self._formulation, solution, seconds, submit)
        self._submitted, self._latest = self._submitted + 1, solution
