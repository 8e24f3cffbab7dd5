"""From a solver as it was written to its settings, checked against its backend and the problem."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from portfolio.problems.base import PROBLEMS, Problem
from portfolio.solvers.base import BACKENDS, Backend
from portfolio.solvers.heuristic import backend_for
from portfolio.spec.config import SolverConfig
from portfolio.spec.plugins import add_plugin, plugins_behind
from portfolio.spec.settings import NATIVE, Settings
from solver_core.errors import ModelError, unknown, within
from solver_core.model.constraint import CONSTRAINTS
from solver_core.options import field_name
from solver_core.registry import Registry
from solver_core.rules import RULES, expand, full_name
from solver_core.search.base import SEARCHES, for_named_rules, normalized, settled_learning


def _rules(problem: Problem[Any], model: Any, names: tuple[str, ...]) -> tuple[str, ...]:
    """Defaults are spelt out, so a run is done again if a later release changes them."""
    chosen, kinds = [], problem.constraints_for(model)
    for position, name in enumerate(names):
        with within(position):
            chosen.append(full_name(name, kinds))
    for kind in kinds:
        if not any(name.startswith(f"{kind}.") for name in chosen):
            own = [name for name in problem.default_propagators_for(model) if name.startswith(f"{kind}.")]
            chosen += own or CONSTRAINTS[kind].default_rules
    return tuple(sorted(rule.name for rule in expand(chosen)))


def _search_names(search: Any) -> Iterator[str]:
    """Its own, and those of the searches within it."""
    if isinstance(search, dict) and "name" in search:
        yield search["name"]
    if isinstance(search, dict | list):
        for part in search.values() if isinstance(search, dict) else search:
            yield from _search_names(part)


def _backend_options(backend: type[Backend], name: str, solver: SolverConfig) -> Any:
    given = solver.model_extra or {}
    for key in given:
        if field_name(key) not in backend.options.model_fields:
            known = [*SolverConfig.model_fields, *backend.options.model_fields]
            raise ModelError(unknown("key", key, known), (key,))
    for key in ("propagators", "search", "learning"):
        if getattr(solver, key) and not backend.takes_rules:
            raise ModelError(f"the engine {name} takes no {key}", (key,))
    return backend.options.parse(given)


def settings_for(
    problem: Problem[Any], solver: SolverConfig, all_solutions: bool = False, base: Path = Path()
) -> Settings:
    """Files that the settings name are relative to `base`."""
    name = (solver.engine or NATIVE).strip().lower()
    with within("engine"):
        backend = backend_for(problem, name)
        if all_solutions and not backend.counts_solutions:
            raise ModelError(f"the engine {name} cannot count solutions")
    options = _backend_options(backend, name, solver)
    with within("model"):
        model = problem.model_options.parse(solver.model)
        if problem.tradeoff(model) and backend.can_prove and not backend.finds_fronts:
            raise ModelError(f"the engine {name} takes one objective, and this model has several")
    propagators: tuple[str, ...] = ()
    search: dict[str, Any] = {}
    learning = None
    if backend.takes_rules:
        with within("search"):
            spec = problem.default_search_for(model) if solver.search is None else solver.search
            search = for_named_rules(spec) if solver.propagators else normalized(spec)
        with within("learning"):
            learning = settled_learning(search, solver.learning)
        for searched in _search_names(search):
            with within("model"):
                implied = problem.model_for_search.get(searched, {})
                model = problem.model_options.parse(
                    merged_options(implied, model.model_dump(exclude_unset=True))
                )
        with within("propagators"):
            propagators = _rules(problem, model, solver.propagators)
    names: list[tuple[Registry[Any], str]] = [(PROBLEMS, problem.name), (BACKENDS, name)]
    names += [(RULES, rule) for rule in propagators]
    names += [(RULES, CONSTRAINTS[rule.partition(".")[0]].deciding_rule) for rule in propagators]
    plugins = plugins_behind([*names, *((SEARCHES, searched) for searched in _search_names(search))])
    if files := backend.files(options, base):
        add_plugin(files)
        plugins.add(files.digest)
    return Settings(
        propagators,
        search,
        model=model.model_dump(mode="json", exclude_defaults=True) or None,
        engine=name,
        options=backend.settle(problem, options) or None,
        cpus=backend.cpus(options),
        all_solutions=all_solutions,
        variant=problem.variant(model),
        plugins=tuple(sorted(plugins)),
        learning=learning,
    )


def with_search_defaults(
    problem: Problem[Any], solvers: dict[str, Settings], written: Iterable[SolverConfig]
) -> dict[str, Settings]:
    """For all of these solvers or for none, or the defaults would decide what they were meant to compare."""
    if any(solver.propagators or solver.learning is not None for solver in written):
        return solvers
    tuned = {each.search["name"] for each in solvers.values() if len(each.search) > 1}
    defaults = {name: options for name, options in problem.search_defaults.items() if name not in tuned}
    return {
        name: replace(each, search=normalized({**each.search, **defaults[each.search["name"]]}))
        if each.search.get("name") in defaults
        else each
        for name, each in solvers.items()
    }


def merged_options(shared: Mapping[str, Any], own: dict[str, Any]) -> dict[str, Any]:
    overridden = {field_name(key) for key in own}
    return {key: value for key, value in shared.items() if field_name(key) not in overridden} | own
