"""Asks the live search what it would have done at each replayed node."""

from solver_core.engine.domains import NONE
from solver_core.engine.store import Store
from solver_core.kernels.struct import Ints, Struct, ints, virtual
from solver_core.search.base import Brancher
from solver_core.search.branching.set_times import SetTimes
from solver_core.search.choice import BRANCH, POSTPONE, Choice


class Matcher(Struct):
    """The brancher sees the replay's failures, and remembers the replay's postponements, not its own."""

    brancher: Brancher
    choice: Choice
    would_branch: bool
    awaits_decision: bool
    last_variable: int
    decisions: int
    matches: int
    starts: Ints  # of the tasks that can be postponed
    marks: int
    saved_marks: Ints

    def __init__(self, brancher: Brancher) -> None:
        self.brancher, self.choice, self.last_variable = brancher, Choice(), NONE
        self.starts, self.marks = (
            (brancher.starts, brancher.marks) if isinstance(brancher, SetTimes) else (ints(0), 0)
        )
        self.saved_marks = ints(len(self.starts))

    @virtual
    def at_inner_node(self, store: Store) -> None:
        for i in range(len(self.starts)):
            self.saved_marks[i] = store.get(self.marks + i)
        self.would_branch = self.brancher.decide(store, self.choice) == BRANCH
        self.awaits_decision = True
        for i in range(len(self.starts)):
            if store.get(self.marks + i) != self.saved_marks[i]:
                store.set(self.marks + i, self.saved_marks[i])

    @virtual
    def at_branch(self, store: Store, action: int, x: int, value: int) -> None:
        choice = self.choice
        if self.awaits_decision:
            self.decisions += 1
            if self.would_branch and choice.left == action and choice.variable == x and choice.value == value:
                self.matches += 1
        self.awaits_decision, self.last_variable = False, x
        if action == POSTPONE:
            for i in range(len(self.starts)):
                if self.starts[i] == x and store.get(self.marks + i) < value:
                    store.set(self.marks + i, value)
                    break

    @virtual
    def at_failure(self, store: Store) -> None:
        self.brancher.on_failure(store, self.last_variable)

    def at_root(self) -> None:
        self.awaits_decision, self.last_variable = False, NONE
