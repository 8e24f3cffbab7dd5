"""Solver settings in one canonical form, however they were written."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from portfolio.experiment.config import Config, Grid, SolverConfig
from portfolio.experiment.document import Document, Where
from portfolio.problems.base import Problem
from solver_core.errors import ModelError
from solver_core.model.constraint import CONSTRAINTS
from solver_core.rules import expand, full_name
from solver_core.search.base import normalized


@dataclass(frozen=True)
class Settings:
    """Hashed into run keys, leaving out fields at their default: give any new field one."""

    propagators: tuple[str, ...]  # full names of single rules
    search: dict[str, Any]
    model: dict[str, Any] | None = field(default=None)

    @property
    def search_text(self) -> str:
        return search_text(self.search)


def search_text(search: dict[str, Any]) -> str:
    """Such as `lns(inner=cos, relax=0.2)`."""

    def text(value: Any) -> str:
        if isinstance(value, dict):
            return search_text(value)
        return "+".join(map(text, value)) if isinstance(value, list) else str(value)

    options = ", ".join(f"{key}={text(value)}" for key, value in search.items() if key != "name")
    return f"{search['name']}({options})" if options else search["name"]


@contextmanager
def _within(*where: str | int) -> Iterator[None]:
    try:
        yield
    except ModelError as error:
        raise ModelError(str(error), (*where, *error.where)) from None


def _rules(problem: Problem[Any], names: tuple[str, ...]) -> tuple[str, ...]:
    """Defaults are spelt out, so a run is done again if a later release changes them."""
    chosen = []
    for position, name in enumerate(names):
        with _within(position):
            chosen.append(full_name(name, problem.constraints))
    for kind in problem.constraints:
        if not any(name.startswith(f"{kind}.") for name in chosen):
            own = [name for name in problem.default_propagators if name.startswith(f"{kind}.")]
            chosen += own or CONSTRAINTS[kind].default_rules
    return tuple(sorted(rule.name for rule in expand(chosen)))


def settings_for(problem: Problem[Any], solver: SolverConfig) -> Settings:
    with _within("propagators"):
        propagators = _rules(problem, solver.propagators)
    with _within("search"):
        search = normalized(problem.default_search if solver.search is None else solver.search)
    with _within("model"):
        model = problem.model_options.parse(solver.model).model_dump(mode="json", exclude_defaults=True)
    return Settings(propagators, search, model or None)


def named_solvers(config: Config, problem: Problem[Any], document: Document) -> dict[str, Settings]:
    solvers = {}
    for name, solver in config.solvers.items():
        with document.blame("solvers", name):
            solvers[name] = settings_for(problem, solver)
    for name, solver in _grid(config.grid, problem, document) if config.grid else ():
        with document.blame("grid"):
            if name in solvers:
                raise ModelError(f"two solvers are named {name!r}")
            solvers[name] = settings_for(problem, solver)
    if not solvers:
        with document.blame("solvers"):
            raise ModelError("the config has no solver: add `solvers:` or `grid:`")
    return solvers


def _grid(grid: Grid, problem: Problem[Any], document: Document) -> Iterator[tuple[str, SolverConfig]]:
    """Named `propagators/search`."""
    for name, propagators in grid.propagators.items():
        with document.blame("grid", "propagators", name):
            _rules(problem, propagators)
    searches = []
    for where, given_name, search in _searches(grid.searches):
        with document.blame("grid", "searches", *where):
            text = search_text(normalized(search))
            searches.append((given_name or text, search))
    for first, propagators in grid.propagators.items() or [("", ())]:
        for second, search in searches or [("", None)]:
            if first or second:
                yield (
                    "/".join(filter(None, (first, second))),
                    SolverConfig(propagators=propagators, search=search),
                )


def _searches(searches: Any) -> list[tuple[Where, str | None, Any]]:
    if isinstance(searches, dict):
        return [((name,), name, search) for name, search in searches.items()]
    if isinstance(searches, list):
        return [((position,), None, search) for position, search in enumerate(searches)]
    return [] if searches is None else [((), None, searches)]
