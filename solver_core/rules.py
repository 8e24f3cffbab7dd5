"""The catalogue of filtering rules, and the choice among them for one run."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from solver_core.engine.store import Propagator
from solver_core.errors import ModelError, unknown
from solver_core.model.constraint import CONSTRAINTS
from solver_core.registry import Registry, summary_of

PropagatorClass = TypeVar("PropagatorClass", bound=type[Propagator])


@dataclass(frozen=True)
class Rule:
    name: str
    propagator: type[Propagator]
    cost: str
    source: str
    decides: bool
    time_tables: bool
    implies: tuple[str, ...]
    monotone: bool

    @property
    def kind(self) -> str:
        return self.name.partition(".")[0]

    @property
    def summary(self) -> str:
        return summary_of(self.propagator)


@dataclass(frozen=True)
class RuleSet:
    name: str
    members: tuple[str, ...]
    summary: str


RULES: Registry[Rule | RuleSet] = Registry("propagator", "solver_core.propagators")


def rule(
    name: str,
    *,
    cost: str = "",
    source: str = "",
    decides: bool = False,
    time_tables: bool = False,
    implies: Sequence[str] = (),
    monotone: bool = True,
) -> Callable[[PropagatorClass], PropagatorClass]:
    """Register a propagator class as `constraint.rule`. The tests check each claim made here.

    decides: alone, it rejects every invalid full assignment.
    time_tables: a task's earliest start never conflicts with the fixed tasks, which `set-times` relies on.
    implies: rules that find nothing more at this one's fixed point.
    monotone: smaller domains never lead to a larger fixed point.
    """
    if name.count(".") != 1:
        raise ModelError(f"a rule is named constraint.rule, not {name!r}")

    def register(propagator: PropagatorClass) -> PropagatorClass:
        RULES.add(name, Rule(name, propagator, cost, source, decides, time_tables, tuple(implies), monotone))
        return propagator

    return register


def rule_set(name: str, members: Sequence[str], summary: str) -> None:
    """Register one name for several rules."""
    RULES.add(name, RuleSet(name, tuple(members), summary))


def expand(names: Iterable[str]) -> list[Rule]:
    """The rules behind these full names, in an order that does not depend on theirs."""
    found: dict[str, Rule] = {}
    for name in names:
        entry = RULES[name]
        found |= {
            each.name: each for each in (expand(entry.members) if isinstance(entry, RuleSet) else [entry])
        }
    return sorted(found.values(), key=lambda each: (each.propagator.priority, each.name))


def full_name(name: str, kinds: Collection[str]) -> str:
    """The rule alone will do if only one of these kinds of constraint has it."""
    wanted = name.strip().lower()
    usable = [known for known in RULES.names() if known.partition(".")[0] in kinds]
    matches = [known for known in usable if wanted in (known, known.partition(".")[2])]
    if len(matches) == 1:
        return matches[0]
    if matches:
        raise ModelError(f"the propagator {name!r} is ambiguous: write {' or '.join(matches)}")
    elsewhere = [known for known in RULES.names() if wanted in (known, known.partition(".")[2])]
    if elsewhere:
        raise ModelError(
            f"the propagator {elsewhere[0]} is for a constraint that this problem does not have; "
            f"choose from {', '.join(usable)}"
        )
    spellings = usable if "." in wanted else [known.partition(".")[2] for known in usable]
    raise ModelError(unknown("propagator", name, spellings))


class Selection:
    """The rules for each kind of constraint: those named, else its defaults; completed if need be."""

    def __init__(self, names: Iterable[str], complete: bool = True) -> None:
        self._named, self._complete = expand(names), complete
        self.by_kind: dict[str, list[Rule]] = {}
        self.added: list[str] = []

    @property
    def has_named_rules(self) -> bool:
        return bool(self._named)

    @property
    def in_use(self) -> list[str]:
        """The names of the rules handed out so far."""
        return sorted(each.name for rules in self.by_kind.values() for each in rules)

    def rules_for(self, kind: str) -> list[Rule]:
        if kind not in self.by_kind:
            constraint = CONSTRAINTS[kind]
            rules = [each for each in self._named if each.kind == kind] or expand(constraint.default_rules)
            if self._complete and not any(each.decides for each in rules):
                self.added.append(constraint.deciding_rule)
                rules = expand([constraint.deciding_rule, *(each.name for each in rules)])
            self.by_kind[kind] = rules
        return self.by_kind[kind]
