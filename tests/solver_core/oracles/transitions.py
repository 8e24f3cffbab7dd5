"""The unary rules with transition times.

What a tree finds depends on its shape, so its oracles are floors: each rule with the least a tree adds.
The trees themselves are compared with their recurrences in `test_transitions.py`.
"""

from functools import cache
from itertools import pairwise, permutations

from solver_core.propagators.unary.transition_bounds import BOUNDS, best_of
from solver_core.testing import Floor, Window, Wipeout
from solver_core.testing.windows import sequence_oracle
from tests.solver_core.oracles import oracle
from tests.solver_core.oracles.unary import binary, energy, est, lct, subsets

oracle("unary.precedence-graph")(binary)  # on time windows alone, the closure finds no new edge


def member(family):
    return Window(0, 0, 0, 0, family=family)


class TreeFloor:
    """Between tasks, the cheapest transition of all; if families are counted, possibly none."""

    def __init__(self, unary, gap, families):
        self.gap, self.everyone = gap, unary.families.tolist()
        pairs = permutations(self.everyone, 2)
        self.cheapest = 0 if families else min((gap(member(f), member(g)) for f, g in pairs), default=0)

    def completion(self, tasks):
        return est(tasks) + energy(tasks) + self.cheapest * (len(tasks) - 1)

    def start_after(self, tasks, task):
        return self.completion(tasks) + min(self.gap(other, task) for other in self.others(task))

    def precedes(self, other, task):
        return task.ect > other.lst

    def others(self, task):
        families = list(self.everyone)
        families.remove(task.family)
        return map(member, families)


class Scanned:
    """The transitions of the set's own families: by trying every order, or from their number."""

    def __init__(self, unary, gap, exact):
        self.gap, self.bound = gap, None if exact else default_bound(unary)

    def transitions(self, tasks, last=None):
        families = {task.family for task in tasks}
        ending = [] if last is None else [last.family]
        if self.bound is not None:
            return self.bound[len({*families, *ending}) - 1]
        return min(
            sum(self.gap(member(f), member(g)) for f, g in pairwise([*order, *ending]))
            for order in permutations(families)
        )

    def completion(self, tasks):
        return est(tasks) + energy(tasks) + self.transitions(tasks)

    def start_after(self, tasks, task):
        return est(tasks) + energy(tasks) + self.transitions(tasks, task)

    def precedes(self, other, task):
        return task.ect + self.gap(task, other) > other.lst


@cache
def default_bound(unary):
    return best_of(unary.transitions).tolist()


def regular(tasks, without=None):
    return [task for task in tasks if not task.optional and task is not without]


def follow(task, others, costs):
    task.est = max([task.est, *(costs.start_after(subset, task) for subset in subsets(others))])


def overload(tasks, costs):
    if any(costs.completion(subset) > lct(subset) for subset in subsets(regular(tasks))):
        raise Wipeout


def overload_with_optional(tasks, costs):
    overload(tasks, costs)
    for task in tasks:
        sets = [[task, *subset] for subset in subsets(regular(tasks))] if task.optional else []
        if any(costs.completion(subset) > lct(subset) for subset in sets):
            task.est = task.lct


def precedences(tasks, costs):
    for task in tasks:
        follow(task, [other for other in regular(tasks, task) if costs.precedes(other, task)], costs)


def not_last(tasks, costs):
    for task in tasks:
        for subset in subsets(regular(tasks, task)):
            if costs.completion(subset) > task.lst:
                leaving = min(costs.gap(task, other) for other in costs.others(task))
                task.lct = min(task.lct, max(other.lst for other in subset) - leaving)


def edge_finding(tasks, costs):
    overload(tasks, costs)
    for task in tasks:
        others = regular(tasks, task)
        ends = [lct(subset) for subset in subsets(others) if costs.completion([task, *subset]) > lct(subset)]
        ends += [other.lct for other in others if task.ect > other.lct]
        follow(task, [other for other in others if ends and other.lct <= max(ends)], costs)


def with_costs(rules, costs, setting):
    def apply(unary, domains):
        for rule in rules:
            sequence_oracle(lambda tasks, gap, rule=rule: rule(tasks, costs(unary, gap, setting)))(
                unary, domains
            )

    return apply


FOUR = {
    "overload": overload_with_optional,
    "detectable-precedences": precedences,
    "not-first-not-last": not_last,
    "edge-finding": edge_finding,
}
for prefix, families in (("urtt", False), ("urttf", True)):
    for name, rule in FOUR.items():
        oracle(f"unary.{prefix}-{name}")(Floor(with_costs([rule], TreeFloor, families)))
    for name in [*BOUNDS, "subsets"]:
        oracle(f"unary.{prefix}-{name}")(Floor(with_costs(FOUR.values(), TreeFloor, families)))
for kind in ("exact", "bounded"):
    oracle(f"unary.artigues-{kind}-precedences")(with_costs([precedences], Scanned, kind == "exact"))
    oracle(f"unary.artigues-{kind}-edge-finding")(with_costs([edge_finding], Scanned, kind == "exact"))
