"""Everything that a config can name, read from the registries."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from portfolio.problems.base import PROBLEMS, Problem
from portfolio.solvers.base import BACKENDS
from portfolio.solvers.settings import settings_for
from portfolio.spec.config import SolverConfig
from solver_core.errors import ModelError
from solver_core.model.constraint import CONSTRAINTS
from solver_core.options import Options
from solver_core.registry import summary_of
from solver_core.rules import RULES, Rule, RuleSet
from solver_core.search.base import SEARCHES


class Entry(NamedTuple):
    kind: str
    name: str
    summary: str
    cost: str = ""
    source: str = ""
    options: str = ""  # their names
    defaults: str = ""  # the same, with their default values
    notes: str = ""


def entries() -> Iterator[Entry]:
    for problem in PROBLEMS:
        groups = {"generate: ": problem.generator_options, "model: ": problem.model_options}
        yield Entry(
            "problem", problem.name, problem.summary, notes=_default_solver(problem), **_listed(groups)
        )
    for rule in RULES:
        cost, source = (rule.cost, rule.source) if isinstance(rule, Rule) else ("", "")
        yield Entry("propagator", rule.name, rule.summary, cost, source, notes="; ".join(_claims(rule)))
    for search in SEARCHES:
        options = _listed({"": search.strategy.options})
        yield Entry("search", search.name, search.summary, source=search.source, **options)
    for backend in BACKENDS:
        yield Entry("engine", backend.name, summary_of(backend), **_listed({"": backend.options}))
    for problem in PROBLEMS:
        for name, heuristic in problem.heuristics.items():
            yield Entry("engine", name, f"For {problem.name}: {summary_of(heuristic)}")


def _listed(groups: dict[str, type[Options]]) -> dict[str, str]:
    fields = {title: group.model_fields for title, group in groups.items() if group.model_fields}
    return {
        "options": "; ".join(title + ", ".join(own) for title, own in fields.items()),
        "defaults": "; ".join(
            title + ", ".join(_with_default(name, field) for name, field in own.items())
            for title, own in fields.items()
        ),
    }


def _with_default(name: str, field: Any) -> str:
    value = field.default
    if isinstance(value, bool):
        return f"{name}={str(value).lower()}"
    if isinstance(value, tuple) and value:
        return f"{name}=[{', '.join(map(str, value))}]"
    return f"{name}={value}" if isinstance(value, int | float | str) else name


def _default_solver(problem: Problem[Any]) -> str:
    try:
        settings = settings_for(problem, SolverConfig())
    except ModelError:  # a plug-in's problem may need options, or another plug-in
        return ""
    kinds = problem.constraints_for(problem.model_options.parse(settings.model or {}))
    rules = {kind: [name for name in settings.propagators if name.startswith(f"{kind}.")] for kind in kinds}
    for each in RULES:
        kind = each.name.partition(".")[0]
        if isinstance(each, RuleSet) and sorted(each.members) == rules.get(kind):
            rules[kind] = [each.name]
    return (
        f"by default {', '.join([*(name for own in rules.values() for name in own), settings.search_text])}"
    )


def _claims(rule: Rule | RuleSet) -> Iterator[str]:
    kind = rule.name.partition(".")[0]
    if kind in CONSTRAINTS and rule.name in CONSTRAINTS[kind].default_rules:
        yield "default"
    if isinstance(rule, RuleSet):
        yield f"stands for {_short(rule.members)}"
        return
    if rule.propagator.explains():
        yield "explains itself"
    if not rule.decides:
        yield "does not decide"
    if not rule.monotone:
        yield "not monotone"
    if rule.implies:
        yield f"implies {_short(rule.implies)}"


def _short(names: tuple[str, ...]) -> str:
    return ", ".join(name.partition(".")[2] for name in names)
