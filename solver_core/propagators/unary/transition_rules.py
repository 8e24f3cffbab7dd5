"""Vilím's four rules on the trees with transition times, for optional tasks too. `urtt.py` names them."""

from collections.abc import Sequence
from typing import Any, ClassVar

from solver_core.engine.queue import Priority
from solver_core.engine.store import Propagator, Store
from solver_core.kernels.sorting import sort_by
from solver_core.kernels.struct import Ints, ints
from solver_core.propagators.resource.activities import OPTIONAL, REGULAR, UNUSED
from solver_core.propagators.unary.constraint import Unary
from solver_core.propagators.unary.pairs import SequenceRule
from solver_core.propagators.unary.transition_costs import Counting, TransitionCosts, shared_costs
from solver_core.propagators.unary.transition_tree import TransitionLambdaTree, TransitionTree
from solver_core.rules import rule
from solver_core.setup import Setup


class SetRule(SequenceRule):
    """A rule that needs the transition times within sets of tasks."""

    mirrored: ClassVar[bool] = True

    costs: TransitionCosts

    def __init__(self, setup: Setup, unary: Unary, mirrored: bool, counting: Counting) -> None:
        super().__init__(setup, unary, mirrored)
        self.costs = shared_costs(setup, unary, mirrored, counting)

    @classmethod
    def post_counting(cls, setup: Setup, unary: Unary, counting: Counting) -> None:
        if len(unary.tasks) > 1:
            unary.post_essentials(setup)
            for mirrored in (False, True)[: 1 + cls.mirrored]:
                cls(setup, unary, mirrored, counting).add_to(setup)


class TreeRule(SetRule):
    tree: TransitionTree

    def __init__(self, setup: Setup, unary: Unary, mirrored: bool, counting: Counting) -> None:
        super().__init__(setup, unary, mirrored, counting)
        self.tree = TransitionTree(self.tasks, self.costs)

    def restart(self, store: Store) -> None:
        self.tasks.read(store)
        self.tasks.rank_by_est()
        self.tasks.by_lst()
        self.tree.clear()

    def insert_starting_before(self, time: int, position: int) -> int:
        """Go on through the regular tasks by lst, from this position. Returns the next one."""
        tasks = self.tasks
        while position < tasks.size and tasks.lst[tasks.lst_order[position]] < time:
            if tasks.status[tasks.lst_order[position]] == REGULAR:
                self.tree.insert(tasks.lst_order[position])
            position += 1
        return position


class LambdaRule(SetRule):
    tree: TransitionLambdaTree

    def __init__(self, setup: Setup, unary: Unary, mirrored: bool, counting: Counting) -> None:
        super().__init__(setup, unary, mirrored, counting)
        self.tree = TransitionLambdaTree(self.tasks, self.costs)

    def restart(self, store: Store) -> None:
        self.tasks.read(store)
        self.tasks.rank_by_est()
        self.tree.clear()


class Overload(LambdaRule):
    """Fails if a set cannot end by its deadline; an optional task that would cause that is absent."""

    mirrored = False

    def propagate(self, store: Store) -> bool:
        tasks, tree = self.tasks, self.tree
        self.restart(store)
        for i in tasks.by_lct():
            if tasks.status[i] == REGULAR:
                tree.insert(i)
            elif tasks.status[i] == OPTIONAL:
                tree.make_grey(i)
            else:
                continue
            if tree.completion() > tasks.lct[i]:
                return False
            while tree.grey_completion() > tasks.lct[i]:
                tasks.exclude(store, tree.culprit())
                tree.remove_grey(tree.culprit())
        return True


class DetectablePrecedences(TreeRule):
    """A task starts a transition after all the tasks that it cannot precede are complete."""

    def propagate(self, store: Store) -> bool:
        tasks, tree, position = self.tasks, self.tree, 0
        self.restart(store)
        for i in tasks.by_ect():
            if tasks.status[i] != UNUSED:
                position = self.insert_starting_before(tasks.ect[i], position)
                is_member = tree.contains(i)
                if is_member:
                    tree.remove(i)
                if not tasks.set_est(store, i, tree.start_after(i)):
                    return False
                if is_member:
                    tree.insert(i)
        return True


class NotLast(TreeRule):
    """A task that cannot follow a whole set ends a transition before one of its members starts."""

    priority = Priority.HEAVY_SORTING

    free_from: Ints  # lct + the cheapest exit: a task that starts later cannot narrow this one
    free_order: Ints

    def __init__(self, setup: Setup, unary: Unary, mirrored: bool, counting: Counting) -> None:
        super().__init__(setup, unary, mirrored, counting)
        self.free_from, self.free_order = ints(self.tasks.count), ints(self.tasks.count)

    def propagate(self, store: Store) -> bool:
        tasks, tree, position = self.tasks, self.tree, 0
        self.restart(store)
        order = self.free_order[: tasks.size]
        for k, i in enumerate(tasks.by_lct()):
            order[k], self.free_from[i] = i, tasks.lct[i] + self.costs.exit[i]
        sort_by(order, self.free_from)
        for i in order:
            if tasks.status[i] != UNUSED:
                position = self.insert_starting_before(self.free_from[i], position)
                if tree.completion() > tasks.lst[i] and not self._filter(store, i, position):
                    return False
        return True

    def _filter(self, store: Store, i: int, position: int) -> bool:
        tasks, tree = self.tasks, self.tree
        is_member = tree.contains(i)
        if is_member:
            tree.remove(i)
        if tree.completion() > tasks.lst[i]:
            while not tree.contains(tasks.lst_order[position - 1]):
                position -= 1
            if not tasks.set_lct(store, i, tasks.lst[tasks.lst_order[position - 1]] - tree.gap_before(i)):
                return False
        if is_member:
            tree.insert(i)
        return True


class EdgeFinding(LambdaRule):
    """A task that would overload a set's window starts a transition after the whole set."""

    priority = Priority.HEAVY_SORTING

    def propagate(self, store: Store) -> bool:
        tasks, tree = self.tasks, self.tree
        self.restart(store)
        for i in tasks.members():
            if tasks.status[i] != UNUSED:
                tree.place(i, tasks.status[i] == OPTIONAL)
        tree.rebuild()
        by_lct = tasks.by_lct()
        for position in range(tasks.size - 1, -1, -1):
            j = by_lct[position]
            if tasks.status[j] == REGULAR:
                if tree.completion() > tasks.lct[j]:
                    return False
                while tree.grey_completion() > tasks.lct[j]:
                    i = tree.culprit()
                    if not tasks.set_est(store, i, tree.start_after(i)):
                        return False
                    tree.remove_grey(i)
                tree.make_grey(j)
        return True


def name_rule(
    name: str, algorithms: Sequence[type[SetRule]], counting: Counting, summary: str, **claims: Any
) -> None:
    """Register some of these algorithms, with one way of counting, as the rule `unary.<name>`."""

    class Named(Propagator):
        priority = min(algorithm.priority for algorithm in algorithms)

        @classmethod
        def post(cls, setup: Setup, unary: Unary) -> None:
            for algorithm in algorithms:
                algorithm.post_counting(setup, unary, counting)

    Named.__doc__ = summary
    rule(f"unary.{name}", decides=True, time_tables=True, implies=["unary.binary"], **claims)(Named)
