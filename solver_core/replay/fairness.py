"""When one solver's tree means something to another (Van Cauwelaert 2018, section 3.2.2)."""

import hashlib
from collections.abc import Collection, Iterable

from solver_core.errors import ModelError
from solver_core.model.model import Model
from solver_core.rules import Selection, expand
from solver_core.search.base import SearchSpec, why_not_recordable


def rules_in_force(propagators: Collection[str], kinds: Iterable[str] = ()) -> set[str]:
    """With defaults and deciding rules, for the kinds of constraint named in either argument."""
    selection = Selection(propagators)
    every_kind = {*kinds, *(name.partition(".")[0] for name in propagators)}
    return {rule.name for kind in every_kind for rule in selection.rules_for(kind)}


def require_recordable(search: SearchSpec, learning: bool | None = None) -> None:
    if learning:
        raise ModelError(
            "a replay cannot learn, because nogoods depend on the failures met, which other rules change; "
            "use `mode: solve`",
            ("learning",),
        )
    if reason := why_not_recordable(search):
        raise ModelError(f"{reason}; choose another search, or `mode: solve`", ("search",))


def are_monotone(rules: Iterable[str]) -> bool:
    """If not, they may prune less once a stronger solver has narrowed the domains."""
    return all(rule.monotone for rule in expand(rules))


def require_as_strong(
    solver: str, propagators: Collection[str], recorder: str, recorded: Collection[str]
) -> None:
    """Each recorded rule must be in force, or be implied by one that is."""
    covered = rules_in_force(propagators, (name.partition(".")[0] for name in recorded))
    while implied := {each.name for rule in expand(covered) for each in expand(rule.implies)} - covered:
        covered |= implied
    if missing := ", ".join(sorted(set(recorded) - covered)):
        raise ModelError(
            f"{solver} may prune less than {recorder}, whose tree it replays: none of its propagators "
            f"implies {missing}; add {missing} to it, or record with a weaker baseline",
            ("propagators",),
        )


def outline(model: Model) -> str:
    """Equal for models whose variables can be matched by number."""
    variables = [(x.low, x.high) for x in model.variables]
    constraints = [(each.kind, [x.id for x in each.variables]) for each in model.constraints]
    objective = None if model.objective is None else model.objective.id
    return hashlib.sha256(repr((variables, constraints, objective)).encode()).hexdigest()[:20]
