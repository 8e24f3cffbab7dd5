"""One run in this process, without Ray or a journal."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from portfolio.analysis.faults import faults
from portfolio.errors import InputError, as_input_error
from portfolio.experiment.config import Limits, SolverConfig
from portfolio.experiment.instances import Instance, Library, generated
from portfolio.experiment.solvers import settings_for
from portfolio.problems.base import Problem, problem_named
from portfolio.runner.execute import Attempt, Run
from portfolio.runner.rows import Row


@dataclass(frozen=True)
class Solved:
    row: Row
    faults: list[str]
    interrupted: bool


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
) -> Solved:
    """`solver`, `limits` and `generate` are written as in a config."""
    with as_input_error():
        problem = problem_named(problem_name)
        config = SolverConfig.parse(solver)
        settings = settings_for(problem, config, all_solutions)
        instance = one_instance(problem, file, generate)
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
        )
        attempt, interrupted = Attempt(run), False
        try:
            attempt.search()
        except KeyboardInterrupt:
            interrupted = True
    row = attempt.row() | {"upper_bound": upper_bound}
    published = {} if settings.variant else {instance.name: (instance.bounds.lower, instance.bounds.upper)}
    return Solved(row, faults([row], published), interrupted)


def one_instance(problem: Problem[Any], file: Path | None, generate: dict[str, Any] | None) -> Instance:
    if file is not None and not generate:
        return Library(problem).one(file)
    if file is not None or (not generate and problem.seeded):
        raise InputError("give either an instance file or --generate KEY=VALUE")
    instances = generated(problem, generate or {})
    if len(instances) > 1:
        raise InputError(f"--generate must make one instance, not {len(instances)}")
    return instances[0]
