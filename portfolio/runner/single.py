"""One run in this process, without Ray or a journal."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from portfolio.analysis.faults import faults
from portfolio.errors import as_input_error
from portfolio.experiment.config import Limits, SolverConfig
from portfolio.experiment.instances import Library
from portfolio.experiment.solvers import settings_for
from portfolio.problems.base import problem_named
from portfolio.runner.execute import Attempt, Run
from portfolio.runner.rows import Row


@dataclass(frozen=True)
class Solved:
    row: Row
    faults: list[str]
    interrupted: bool


def solve_file(
    file: Path,
    problem_name: str,
    solver: dict[str, Any],
    seed: int,
    limits: dict[str, Any],
    upper_bound: int | None,
) -> Solved:
    """`solver` and `limits` are written as in a config."""
    with as_input_error():
        problem = problem_named(problem_name)
        config = SolverConfig.parse(solver)
        settings = settings_for(problem, config)
        instance = Library(problem).one(file)
        name = "/".join(filter(None, ["+".join(config.propagators), settings.search_text]))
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
    return Solved(
        row, faults([row], {instance.name: (instance.bounds.lower, instance.bounds.upper)}), interrupted
    )
