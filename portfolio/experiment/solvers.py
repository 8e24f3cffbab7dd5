"""The solvers that a config names, one by one or as a grid."""

import math
from collections.abc import Iterator
from itertools import product
from typing import Any

from portfolio.problems.base import Problem
from portfolio.reading.document import Document, Where
from portfolio.solvers.heuristic import backend_for
from portfolio.solvers.settings import merged_options, settings_for, with_search_defaults
from portfolio.spec.config import Config, Grid, SolverConfig
from portfolio.spec.settings import Settings, search_text
from solver_core.errors import ModelError
from solver_core.search.base import normalized

MAX_GRID = 10_000


def named_solvers(config: Config, problem: Problem[Any], document: Document) -> dict[str, Settings]:
    written: list[SolverConfig] = []

    def settle(solver: SolverConfig) -> Settings:
        written.append(solver)
        solver = solver.model_copy(update={"model": merged_options(config.model, solver.model)})
        settings = settings_for(problem, solver, config.all_solutions, document.path.parent)
        backend = backend_for(problem, settings.engine)
        if config.limits.time is None and backend.can_prove and not backend.counts_backtracks:
            raise ModelError(f"the engine {settings.engine} counts no backtracks: give a time limit")
        return settings

    with document.blame("model"):
        problem.model_options.parse(config.model)
    solvers = {}
    for name, solver in config.solvers.items():
        with document.blame("solvers", name):
            solvers[name] = settle(solver)
    for name, solver, places in _grid(config.grid, document) if config.grid else ():
        with document.blame("grid"):
            if name in solvers:
                raise ModelError(f"two solvers are named {name!r}")
            try:
                solvers[name] = settle(solver)
            except ModelError as error:
                axis, *rest = error.where or ("",)
                raise ModelError(str(error), (*places.get(str(axis), ()), *rest)) from None
    if not solvers:
        with document.blame("solvers"):
            raise ModelError("the config has no solver: add `solvers:` or `grid:`")
    return with_search_defaults(problem, solvers, written) if config.mode == "solve" else solvers


def _grid(grid: Grid, document: Document) -> Iterator[tuple[str, SolverConfig, dict[str, Where]]]:
    """Each solver's name (`model/propagators/search`), its settings, and where in the grid they stand."""
    searches = []
    for where, given_name, search in _searches(grid.searches):
        with document.blame("grid", "searches", *where):
            text = search_text(normalized(search))
            searches.append((given_name or text, search))
    with document.blame("grid"):
        axes = grid.models, grid.propagators, searches, grid.learning
        if math.prod(len(axis) or 1 for axis in axes) > MAX_GRID:
            raise ModelError(f"the grid has more than the limit of {MAX_GRID:,} solvers")
    modes: list[tuple[str, bool | None]] = [("learning" if on else "plain", on) for on in grid.learning]
    for (first, model), (second, propagators), (third, search), (fourth, learning) in product(
        grid.models.items() or [("", {})],
        grid.propagators.items() or [("", ())],
        searches or [("", None)],
        modes or [("", None)],
    ):
        if name := "/".join(filter(None, (first, second, third, fourth))):
            places: dict[str, Where] = {"model": ("models", first), "propagators": ("propagators", second)}
            solver = SolverConfig(propagators=propagators, search=search, model=model, learning=learning)
            yield name, solver, places | {"learning": ("learning",)}


def _searches(searches: Any) -> list[tuple[Where, str | None, Any]]:
    if isinstance(searches, dict):
        return [((name,), name, search) for name, search in searches.items()]
    if isinstance(searches, list):
        return [((position,), None, search) for position, search in enumerate(searches)]
    return [] if searches is None else [((), None, searches)]
