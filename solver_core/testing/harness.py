"""The property harness: a seeded random walk over small cases, checked at every fixed point."""

import itertools
import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from random import Random

from solver_core.kernels.struct import interpreted
from solver_core.model.constraint import CONSTRAINTS, Constraint
from solver_core.model.expressions import Solution
from solver_core.model.model import Model
from solver_core.rules import Rule, expand
from solver_core.search.choice import EQUAL
from solver_core.testing.enumeration import Solutions
from solver_core.testing.naive import (
    Floor,
    NaiveDomains,
    Oracle,
    Snapshot,
    fixed_point,
    keep_supported_bounds,
)
from solver_core.testing.probe import Probe, random_decisions
from solver_core.testing.reasons import ReasonWalk, Tally, Tamper

ENUMERATION_LIMIT = 600
STEPS = 12
ASSIGNMENTS_TRIED = 4
INTERPRETED_SHARE = 5
GENERIC_SHARE = 4  # a rule without `explain` has its reasons checked on fewer cases

Assignment = tuple[int, ...]


def check_rule(
    name: str,
    oracles: Mapping[str, Oracle] | None = None,
    *,
    example: Callable[[Model, Random], Constraint] | None = None,
    cases: int = 150,
    seed: int = 0,
) -> None:
    """Raise an AssertionError, with the case, unless the rule or set of rules behaves.

    Posted alone, it must lose no solution, be unaffected by backtracking, and keep the claims it was
    registered with: if it `decides`, it rejects every invalid full assignment. If `oracles` is given, it
    holds a naive version of each rule by name, and the fixed points must be equal (but see `Floor`). A fifth
    of the cases run as plain Python first, with indexes and overflow checked; then all run compiled.

    Then its reasons are checked, as by `check_reasons`.
    """
    rules = expand([name])
    example = example or CONSTRAINTS[rules[0].kind].example
    for mode, count in ((interpreted, -(-cases // INTERPRETED_SHARE)), (nullcontext, cases)):
        for case in range(count):
            random, model = Random(f"{seed} {case}"), Model()
            model.add(example(model, random))
            with mode():
                _Walk(name, rules, oracles, model, random).run()
    explains = any(each.propagator.explains() for each in rules)
    check_reasons(name, example=example, cases=cases if explains else -(-cases // GENERIC_SHARE), seed=seed)


def check_reasons(
    name: str,
    *,
    example: Callable[[Model, Random], Constraint] | None = None,
    cases: int = 150,
    seed: int = 0,
    tamper: Tamper | None = None,
) -> Tally:
    """Each fact of a reason must have held before the change, and no solution may have them without it.

    `tamper` spoils the rule's reasons, to show that this notices.
    """
    example, tally = example or CONSTRAINTS[expand([name])[0].kind].example, Tally()
    for case in range(cases):
        random, model = Random(f"{seed} {case}"), Model()
        model.add(example(model, random))
        solutions = Solutions(model, [name])
        for mode in (interpreted, nullcontext)[case >= cases // (2 * INTERPRETED_SHARE) :]:
            with mode():
                ReasonWalk(name, model, solutions, random, tally, tamper).run()
    return tally


@dataclass
class _Node:
    domains: Snapshot
    assignments: tuple[list[Assignment], list[Assignment]] | None  # valid and invalid, once few enough


class _Walk:
    def __init__(
        self,
        name: str,
        rules: Sequence[Rule],
        oracles: Mapping[str, Oracle] | None,
        model: Model,
        random: Random,
    ) -> None:
        self.name, self.rules, self.model, self.random = name, rules, model, random
        self.constraint = model.constraints[-1]
        self.probe = Probe(model, [name])
        self.oracles = None if oracles is None else [(oracles[each.name], self.constraint) for each in rules]
        if self.oracles is not None:  # an example may come with constraints that define its variables
            self.oracles += [(keep_supported_bounds, other) for other in model.constraints[:-1]]
        self.before: Snapshot = ()

    def run(self) -> None:
        root = self._settle(None)
        path = [root] if root else []
        for _ in range(STEPS if root else 0):
            decisions = random_decisions(path[-1].domains, self.random)
            if len(path) > 1 and (not decisions or self.random.random() < 0.25):
                path.pop()
                self._backtrack(path[-1])
            elif decisions:
                self.probe.push(decisions)
                node = self._settle(path[-1])
                if node:
                    path.append(node)
                else:
                    self._backtrack(path[-1])

    def _backtrack(self, node: _Node) -> None:
        self.probe.pop()
        self._require(self.probe.domains() == node.domains, "backtracking did not restore the domains")

    def _settle(self, parent: _Node | None) -> _Node | None:
        self.before = self.probe.domains()
        after = self.probe.propagate()
        assignments = (parent and parent.assignments) or self._enumerate()
        for solution in _within(assignments[0], self.before) if assignments else []:
            self._require(
                after is not None and _contains(after, solution), f"it lost the solution {solution}"
            )
        if self.oracles is not None:
            start = after if any(isinstance(oracle, Floor) for oracle, _ in self.oracles) else self.before
            expected = start and fixed_point(self.oracles, NaiveDomains(start, self.probe.setup.with_holes))
            self._require(after == expected, f"it reached {_show(after)}, and its oracle {_show(expected)}")
        self._check_claims(after)
        if after is None:
            return None
        if assignments:
            assignments = _within(assignments[0], after), _within(assignments[1], after)
            self._try_assignments(assignments[0], valid=True)
            if any(each.decides for each in self.rules):
                self._try_assignments(assignments[1], valid=False)
        return _Node(after, assignments)

    def _enumerate(self) -> tuple[list[Assignment], list[Assignment]] | None:
        ends = {task.finish.id // 2: task for task in self.model.tasks if task.finish is not None}
        free = [[0] if i in ends else sorted(values) for i, values in enumerate(self.before)]
        if math.prod(map(len, free)) > ENUMERATION_LIMIT:
            return None
        valid: list[Assignment] = []
        invalid: list[Assignment] = []
        for values in map(list, itertools.product(*free)):
            for i, task in ends.items():  # an end follows from the start and the length
                values[i] = sum(values[x.id // 2] for x in (task.start, task.length) if x is not None)
            assignment = tuple(values)
            holds = all(each.holds(Solution(assignment)) for each in self.model.constraints)
            (valid if holds else invalid).append(assignment)
        return valid, invalid

    def _try_assignments(self, assignments: list[Assignment], valid: bool) -> None:
        for assignment in self.random.sample(assignments, min(len(assignments), ASSIGNMENTS_TRIED)):
            self.probe.push((EQUAL, 2 * i, value) for i, value in enumerate(assignment))
            accepted = self.probe.propagate() is not None
            self._require(accepted == valid, f"it {'rejected' if valid else 'accepted'} {assignment}")
            self.probe.pop()

    def _check_claims(self, after: Snapshot | None) -> None:
        if self.random.random() < 0.3 and all(each.monotone for each in self.rules):
            fresh = self._afresh([self.name], self.before)
            self._require(fresh == after, f"it reached {_show(after)}, but {_show(fresh)} with no history")
        if after is None:
            return
        for weaker in (name for each in self.rules for name in each.implies):
            if self.random.random() < 0.3:
                self._require(self._afresh([weaker], after) == after, f"{weaker} prunes more")
        if any(each.time_tables for each in self.rules) and getattr(self.constraint, "is_plain", True):
            self._check_time_tabling(after)

    def _check_time_tabling(self, domains: Snapshot) -> None:
        """Each open task must fit at its earliest start, when the other open ones are moved far away."""
        away = [min(values) if len(values) == 1 else (i + 1) << 64 for i, values in enumerate(domains)]
        for i, values in enumerate(domains):
            fits = self.constraint.holds(Solution([*away[:i], min(values), *away[i + 1 :]]))
            self._require(fits, "it left a task in conflict with the fixed ones, despite time_tables")

    def _afresh(self, rules: list[str], domains: Snapshot) -> Snapshot | None:
        """The fixed point of a new store."""
        probe = Probe(self.model, rules)
        for x, values in zip(self.model.variables, domains, strict=True):
            probe.store.set_min(x.id, min(values))
            probe.store.set_max(x.id, max(values))
            for hole in set(range(min(values), max(values))) - values:
                probe.store.remove(x.id, hole)
        reached = probe.propagate()
        return reached and tuple(left & right for left, right in zip(reached, domains, strict=True))

    def _require(self, condition: bool, fault: str) -> None:
        if not condition:
            raise AssertionError(
                f"{self.name}: {fault}\n  on {self.constraint!r}\n  from {_show(self.before)}"
            )


def _contains(domains: Snapshot, assignment: Assignment) -> bool:
    return all(value in values for value, values in zip(assignment, domains, strict=True))


def _within(assignments: list[Assignment], domains: Snapshot) -> list[Assignment]:
    return [assignment for assignment in assignments if _contains(domains, assignment)]


def _show(domains: Snapshot | None) -> str:
    return "failure" if domains is None else str([sorted(values) for values in domains])
