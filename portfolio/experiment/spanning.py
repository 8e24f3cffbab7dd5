"""A config whose instances are of several problems, as each of those problems sees it."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from portfolio.problems.base import Problem
from portfolio.spec.config import Config
from solver_core.errors import ModelError
from solver_core.options import field_name
from solver_core.rules import full_name


def _has_rule(problem: Problem[Any], name: str) -> bool:
    try:
        return bool(full_name(name, problem.constraints))
    except ModelError as error:
        return "ambiguous" in str(error)


def _has_option(problem: Problem[Any], key: str) -> bool:
    return field_name(key) in problem.model_options.model_fields


def config_for(config: Config, problem: Problem[Any], problems: Sequence[Problem[Any]]) -> Config:
    """Without the rules and model options that only other problems have. Those that none has stay."""

    def own(names: Iterable[str], has: Callable[[Problem[Any], str], bool]) -> tuple[str, ...]:
        return tuple(
            name for name in names if has(problem, name) or not any(has(each, name) for each in problems)
        )

    def options(model: dict[str, Any]) -> dict[str, Any]:
        return {key: model[key] for key in own(model, _has_option)}

    solvers = {
        name: solver.model_copy(
            update={"propagators": own(solver.propagators, _has_rule), "model": options(solver.model)}
        )
        for name, solver in config.solvers.items()
    }
    grid = config.grid and config.grid.model_copy(
        update={
            "propagators": {name: own(rules, _has_rule) for name, rules in config.grid.propagators.items()},
            "models": {name: options(model) for name, model in config.grid.models.items()},
        }
    )
    return config.model_copy(
        update={"problem": problem.name, "solvers": solvers, "grid": grid, "model": options(config.model)}
    )
