"""One run in this process, without Ray or a journal."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from portfolio.analysis.faults import faults
from portfolio.errors import InputError, as_input_error
from portfolio.execution.execute import Attempt, error_row
from portfolio.experiment.instances import Instance, Library, generated
from portfolio.problems.base import Answer, Problem, problem_named
from portfolio.results.rows import Row
from portfolio.solvers.base import Backend
from portfolio.solvers.settings import settings_for, with_search_defaults
from portfolio.spec.config import Flattening, Limits, SolverConfig
from portfolio.spec.plugins import use_plugins
from portfolio.spec.run import Run
from portfolio.spec.settings import NATIVE
from solver_core import ModelError


@dataclass(frozen=True)
class Solved:
    row: Row
    faults: list[str]
    interrupted: bool
    text: str | None = None  # of the solution, if the problem has its own way to show one


def solve_file(
    file: Path | None,
    problem_name: str,
    solver: dict[str, Any],
    seed: int,
    limits: dict[str, Any],
    upper_bound: int | None,
    *,
    generate: dict[str, Any] | None = None,
    all_solutions: bool = False,
    plugins: Iterable[Path] = (),
    start: Answer | None = None,
    data: Sequence[Path] = (),
    flattening: dict[str, Any] | None = None,
) -> Solved:
    """`solver`, `limits` and `generate` are written as in a config."""
    use_plugins(plugins)
    with as_input_error():
        problem = problem_named(problem_name)
        config = SolverConfig.parse(solver)
        settings = settings_for(problem, config, all_solutions)
        settings = with_search_defaults(problem, {"": settings}, [config])[""]
        if start is not None and settings.engine != NATIVE:
            raise ModelError(f"the engine {settings.engine} takes no start")
        allowed = Flattening.parse(flattening or {})
        instance = one_instance(problem, file, generate, data, allowed)
        name = "/".join(filter(None, ["+".join(config.propagators), settings.search_text])) or settings.engine
        run = Run(
            "",
            problem.name,
            instance.name,
            instance.data,
            name,
            settings,
            seed,
            Limits.parse(limits),
            upper_bound,
            start,
            allowed,
        )
    return solve_run(run, instance)


def solve_run(run: Run, instance: Instance, make_backend: Callable[[Run], Backend] | None = None) -> Solved:
    with as_input_error():
        row, interrupted = _attempt(run, make_backend)
    row["upper_bound"] = run.upper_bound
    published = {} if run.settings.variant else {instance.name: instance.bounds.ends}
    text = None if row["solution"] is None else problem_named(run.problem).text(run.data, row["solution"])
    return Solved(row, faults([row], published), interrupted, text)


def _attempt(run: Run, make_backend: Callable[[Run], Backend] | None) -> tuple[Row, bool]:
    """The row, and whether Ctrl-C cut it short."""
    try:
        attempt = Attempt(run, make_backend=make_backend)
        try:
            attempt.search()
        except KeyboardInterrupt:
            return attempt.row(), True
        return attempt.row(), False
    except (ModelError, InputError):
        raise
    except Exception as error:
        return error_row(run, error), False


def one_instance(
    problem: Problem[Any],
    file: Path | None,
    generate: dict[str, Any] | None,
    data: Sequence[Path] = (),
    flattening: Flattening | None = None,
) -> Instance:
    if file is not None and not generate:
        return Library(problem, flattening).one(file, data)
    if file is not None or (not generate and problem.seeded):
        raise InputError("give either an instance file or --generate KEY=VALUE")
    instances = generated(problem, generate or {})
    if len(instances) > 1:
        raise InputError(f"--generate must make one instance, not {len(instances)}")
    return instances[0]
