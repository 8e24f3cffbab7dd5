"""Artigues and Feillet's two rules (2008), as Van Cauwelaert (2018) describes them.

They scan each set instead of keeping a tree, so they know its families exactly.
"""

from solver_core.engine.domains import INFINITY
from solver_core.engine.queue import Priority
from solver_core.engine.store import Store
from solver_core.kernels.bits import only_bit
from solver_core.kernels.struct import Ints, Struct, ints
from solver_core.propagators.resource.activities import REGULAR, UNUSED, Activities
from solver_core.propagators.unary.constraint import Unary
from solver_core.propagators.unary.transition_costs import Counting, TransitionCosts
from solver_core.propagators.unary.transition_rules import SetRule, name_rule
from solver_core.rules import rule_set
from solver_core.setup import Setup


class Suffix(Struct):
    """A set of tasks that grows by decreasing est."""

    tasks: Activities
    costs: TransitionCosts
    duration: int
    count: int  # of families
    mask: int
    member_in: Ints  # per family, the last round in which it was a member
    round: int

    def __init__(self, tasks: Activities, costs: TransitionCosts) -> None:
        self.tasks, self.costs, self.member_in = tasks, costs, ints(costs.family_count)

    def clear(self) -> None:
        self.duration = self.count = self.mask = 0
        self.round += 1

    def add(self, i: int) -> None:
        family = self.costs.family[i]
        self.duration += self.tasks.duration[i]
        self.count += self.member_in[family] != self.round
        self.member_in[family] = self.round
        self.mask |= only_bit(family)

    def time_alone(self) -> int:
        """Its durations and transitions. It must not be empty."""
        costs = self.costs
        return self.duration + (costs.within[self.mask] if costs.has_subsets else costs.bound[self.count - 1])

    def time_with(self, family: int) -> int:
        """Its durations, and the transitions with one more task anywhere."""
        if self.costs.has_subsets:
            return self.duration + self.costs.within[self.mask | only_bit(family)]
        return self.duration + self.costs.bound[self.count - (self.member_in[family] == self.round)]

    def time_before(self, family: int) -> int:
        """The same with that task last."""
        if self.costs.has_subsets:
            return self.duration + self.costs.onward[self.mask, family]
        return self.time_with(family)


class ScanRule(SetRule):
    priority = Priority.QUADRATIC

    suffix: Suffix

    def __init__(self, setup: Setup, unary: Unary, mirrored: bool, counting: Counting) -> None:
        super().__init__(setup, unary, mirrored, counting)
        self.suffix = Suffix(self.tasks, self.costs)


class EarliestStart(ScanRule):
    """A task starts after the tasks that it cannot precede, and the transitions from them to it."""

    def propagate(self, store: Store) -> bool:
        tasks, suffix = self.tasks, self.suffix
        tasks.read(store)
        by_est = tasks.by_est()
        for i in tasks.members():
            if tasks.status[i] == UNUSED:
                continue
            suffix.clear()
            est = tasks.est[i]
            for rank in range(tasks.size - 1, -1, -1):
                j = by_est[rank]
                if j != i and tasks.status[j] == REGULAR and tasks.ect[i] + self.gap(i, j) > tasks.lst[j]:
                    suffix.add(j)
                    est = max(est, tasks.est[j] + suffix.time_before(self.family[i]))
            if not tasks.set_est(store, i, est):
                return False
        return True


class PrimalEdgeFinding(ScanRule):
    """A task that would overload a set's window starts after the set, and the transitions from it."""

    priority = Priority.CUBIC

    time_from: Ints  # per rank in est order: `time_with` for the members from there on

    def __init__(self, setup: Setup, unary: Unary, mirrored: bool, counting: Counting) -> None:
        super().__init__(setup, unary, mirrored, counting)
        self.time_from = ints(self.tasks.count)

    def propagate(self, store: Store) -> bool:
        tasks = self.tasks
        tasks.read(store)
        tasks.by_est()
        for j in tasks.members():
            if tasks.status[j] == REGULAR:
                for family in range(self.costs.family_count):
                    if not self._filter(store, tasks.lct[j], family):
                        return False
        return True

    def _filter(self, store: Store, end: int, family: int) -> bool:
        """The tasks of one family, against the set of those due by `end`."""
        tasks, suffix, start_if_last = self.tasks, self.suffix, -INFINITY
        suffix.clear()
        for rank in range(tasks.size - 1, -1, -1):
            j = tasks.est_order[rank]
            if self._is_due(j, end):
                suffix.add(j)
                if tasks.est[j] + suffix.time_alone() > end:
                    return False
                start_if_last = max(start_if_last, tasks.est[j] + suffix.time_before(family))
            self.time_from[rank] = suffix.time_with(family)
        completion = -INFINITY  # of the members and a task at this rank, but for its duration
        for rank in range(tasks.size):
            i = tasks.est_order[rank]
            completion = max(completion, tasks.est[i] + self.time_from[rank])
            is_outside = self.family[i] == family and not self._is_due(i, end)
            if (
                is_outside
                and completion + tasks.duration[i] > end
                and not tasks.set_est(store, i, start_if_last)
            ):
                return False
        return True

    def _is_due(self, i: int, end: int) -> bool:
        return self.tasks.status[i] == REGULAR and self.tasks.lct[i] <= end


def _name_rules(kind: str, counting: Counting, summary: str) -> None:
    parts = {
        "precedences": (EarliestStart, "O(n²)"),
        "edge-finding": (PrimalEdgeFinding, "O(fn²), for f families"),
    }
    for part, (algorithm, cost) in parts.items():
        name, source = f"artigues-{kind}-{part}", "Artigues and Feillet 2008"
        name_rule(name, [algorithm], counting, str(algorithm.__doc__), cost=cost, source=source)
    rule_set(f"unary.artigues-{kind}", [f"unary.artigues-{kind}-{part}" for part in parts], summary)


_name_rules(
    "exact", Counting(True, subsets=True), "Both rules, with each set of families' exact transition time."
)
_name_rules("bounded", Counting(True), "Both rules, with transition times bounded by the number of families.")
