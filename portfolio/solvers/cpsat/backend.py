import functools
import importlib.util
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from importlib import metadata
from queue import Empty, SimpleQueue
from typing import Any

from pydantic import Field

from portfolio.errors import last_line
from portfolio.problems.base import Problem
from portfolio.solvers.base import Backend, Outcome, Submit, backend
from portfolio.solvers.cpsat.translation import Translation
from portfolio.solvers.native import formulation_of, submit_solution
from portfolio.solvers.sampling import Sampler
from portfolio.spec.run import Run
from solver_core import ModelError, Solution
from solver_core.errors import unknown
from solver_core.options import Options

POLL_SECONDS = 0.005
ABSENT = "the engine cpsat needs OR-Tools: pip install ortools"
TRIAL = "from ortools.sat.python import cp_model; cp_model.CpModel().new_int_var(0, 1, '')"
CRASHES = (signal.SIGILL, signal.SIGSEGV, signal.SIGABRT, signal.SIGBUS, signal.SIGFPE)  # not from outside

# They would change the limits, or what `optimal` means.
FIXED_PARAMETERS = {
    "num_workers": 1,
    "num_search_workers": 0,
    "absolute_gap_limit": 0.0,
    "relative_gap_limit": 0.0,
    "fix_variables_to_their_hinted_value": False,
    "enumerate_all_solutions": False,
    "catch_sigint_signal": False,
}
SET_BY_THE_RUN = ("random_seed", "max_time_in_seconds", "max_number_of_conflicts")
Scalar = bool | int | float | str


class CpSatOptions(Options):
    parameters: dict[str, Scalar | list[Scalar]] = Field(default_factory=dict)  # fields of SatParameters


@backend
class CpSat(Backend):
    """Google's CP-SAT with one worker, on the same model. Needs the extra `cpsat`."""

    name = "cpsat"
    options = CpSatOptions

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        _refuse_backtrack_limit(run)
        self._formulation = formulation_of(run)
        self._translation = translation = Translation(self._formulation.model)
        self._objective = self._formulation.model.objective
        if run.upper_bound is not None:
            if self._objective is None:
                raise ModelError("an upper bound needs an objective to minimise")
            ceiling = max(self._objective.low - 1, min(self._objective.high, run.upper_bound))
            translation.target.add(translation[self._objective] <= ceiling)
        if fault := translation.target.validate():
            raise ModelError(f"CP-SAT refuses the model: {fault:.200}")
        given = CpSatOptions.parse(run.settings.options or {}).parameters
        self._solver = _solver_with(given | FIXED_PARAMETERS | {"random_seed": run.seed % 2**31})
        self._sampler: Sampler | None = None
        self._time, self._status = 0.0, ""

    @classmethod
    def settle(cls, problem: Problem[Any], options: CpSatOptions) -> dict[str, Any]:
        if not importlib.util.find_spec("ortools"):
            raise ModelError(ABSENT, ("engine",))
        for name in options.parameters.keys() & {*FIXED_PARAMETERS, *SET_BY_THE_RUN}:
            raise ModelError(f"{name} is set by the experiment, not by a solver", ("parameters", name))
        if options.parameters:
            _solver_with(options.parameters)
        return super().settle(problem, options)

    @classmethod
    def lack(cls, options: dict[str, Any]) -> str | None:
        """It is tried in another process, since the memory of this one counts against every run."""
        if not importlib.util.find_spec("ortools"):
            return ABSENT
        trial = subprocess.run([sys.executable, "-P", "-c", TRIAL], capture_output=True)
        if -trial.returncode in CRASHES:
            return f"its OR-Tools does not work: it crashes with {signal.Signals(-trial.returncode).name}"
        cause = last_line(trial.stderr.decode(errors="replace"))
        return f"its OR-Tools does not work: {cause}" if trial.returncode > 0 else None

    @classmethod
    def try_out(cls, run: Run) -> None:
        _refuse_backtrack_limit(run)
        Translation(formulation_of(run).model)

    def search(self, submit: Submit) -> None:
        """CP-SAT limits only wall time. So it works in a thread, and this one watches its CPU time."""
        found: SimpleQueue[list[int] | None] = SimpleQueue()
        began, limit = _time_of_other_threads(), self.run.limits.time
        check = functools.partial(submit_solution, self._formulation, submit=submit)
        self._sampler = sampler = Sampler(check, limit)
        with ThreadPoolExecutor(max_workers=1) as thread:
            solving = thread.submit(self._solver.solve, self._translation.target, self._callback(found))
            solving.add_done_callback(lambda _: found.put(None))
            try:
                while True:
                    with suppress(Empty):
                        if (values := found.get(timeout=POLL_SECONDS)) is None:
                            break
                        sampler.offer(functools.partial(Solution, values), _time_of_other_threads() - began)
                    sampler.catch_up(_time_of_other_threads() - began)
                    if limit is not None and _time_of_other_threads() - began >= limit:
                        self._solver.stop_search()
            finally:
                while not solving.done():  # a request to stop is lost if the search has not begun
                    self._solver.stop_search()
                    time.sleep(POLL_SECONDS)
                self._time = _time_of_other_threads() - began
        sampler.finish()
        self._status = self._solver.status_name(solving.result())
        if self._status == "MODEL_INVALID":
            raise ModelError(f"CP-SAT refuses the run: {self._solver.solution_info():.200}")

    def outcome(self) -> Outcome:
        fields = {"engine_version": metadata.version("ortools")}
        if not self._status:
            return Outcome(time=self._time, fields=fields)
        response, bound = self._solver.response_proto, None
        if self._objective is not None:
            # The bound that CP-SAT shows is a float. This one is whole, but 0 until the search starts.
            exact = response.inner_objective_lower_bound
            bound = (
                max(self._objective.low, exact)
                if exact or self._status == "FEASIBLE"
                else self._objective.low
            )
        proved = self._status in ("OPTIMAL", "INFEASIBLE")
        found, notes = (self._sampler.found, self._sampler.notes) if self._sampler else (None, ())
        return Outcome(
            proved, bound, self._time, response.num_branches, response.num_conflicts, found, notes, fields
        )

    def _callback(self, found: SimpleQueue[list[int] | None]) -> Any:
        count = len(self._formulation.model.variables)

        class Collect(self._translation.api.CpSolverSolutionCallback):  # type: ignore[name-defined]
            def on_solution_callback(self) -> None:
                found.put(list(self.response_proto.solution)[:count])

        return Collect()


def _refuse_backtrack_limit(run: Run) -> None:
    if run.limits.backtracks is not None:
        raise ModelError(
            "CP-SAT cannot keep to a backtrack limit, since it counts conflicts anew after each solution: "
            "remove `backtracks` from `limits`, and give `time` instead"
        )


def _time_of_other_threads() -> float:
    return time.process_time() - time.thread_time()


def _solver_with(parameters: dict[str, Any]) -> Any:
    from ortools.sat.python import cp_model

    solver = cp_model.CpSolver()
    for name, value in parameters.items():
        if name.startswith("_") or not hasattr(solver.parameters, name):
            known = [each for each in dir(solver.parameters) if each.islower() and not each.startswith("_")]
            raise ModelError(f"{unknown('parameter', name, known):.200}", ("parameters", name))
        if not _assign(solver.parameters, name, value):
            raise ModelError(f"{name} cannot be {value!r}", ("parameters", name))
    return solver


def _assign(parameters: Any, name: str, value: Scalar | list[Scalar]) -> bool:
    """False if the value does not fit. One item may stand for a list of one."""
    current = getattr(parameters, name)
    try:
        if hasattr(current, "append"):
            items = value if isinstance(value, list) else [value]
            if type(current).__name__.lower().endswith("string"):
                current.extend(items)
                return True
            words = [str(item).upper() for item in items]  # the members of an enumeration
            return all(word.replace("_", "").isalnum() for word in words) and parameters.merge_text_format(
                f"{name}: [{', '.join(words)}]"
            )
        is_member = isinstance(value, str) and not isinstance(current, str)
        setattr(parameters, name, getattr(type(current), str(value).upper()) if is_member else value)
    except (TypeError, AttributeError, RuntimeError):
        return False
    return True
