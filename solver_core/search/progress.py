"""The counters, bounds and incumbent of one run."""

import numpy as np

from solver_core.engine.domains import INFINITY, MAX_VALUE, NONE
from solver_core.engine.store import FAILED, Store
from solver_core.kernels.struct import IntMatrix, Ints, Struct, ints
from solver_core.search.choice import take_branch
from solver_core.search.recorder import BRANCHED, FIXED_POINT, Recorder


class Progress(Struct):
    """A search that branches, backtracks and counts only through these methods can be recorded."""

    nodes: int
    backtracks: int  # leaves, failed or solved
    solutions: int
    incumbents: int  # the solutions, and those adopted from outside
    effort: int  # a clock that reads the same on every machine; a unit is some tens of nanoseconds
    call_effort: int  # of one propagator call
    node_effort: int
    backtrack_limit: int
    objective: int  # the variable to minimise, or NONE
    ceiling: int  # the largest objective still wanted
    bound: int  # no wanted solution has a smaller objective
    best: Ints  # the latest solution: one value per variable
    version: int  # goes up whenever `best` changes
    front: IntMatrix  # with several objectives: the solutions that no other beats
    front_rule: int  # the propagator that asks for better ones, or NONE
    front_seen: int  # reversible: the incumbents that it has taken into account
    reports_solutions: bool  # whether to return to Python with each one
    recording: bool
    recorder: Recorder

    def __init__(self, objective: int, variables: int) -> None:
        self.objective, self.best = objective, ints(variables)
        self.backtrack_limit, self.ceiling, self.bound = INFINITY, MAX_VALUE, -MAX_VALUE
        self.call_effort = 10
        self.front, self.front_rule = np.zeros((0, 0), np.int64), NONE
        self.reports_solutions, self.recorder = True, Recorder()

    def set_pace(self, store: Store, call_effort: int) -> None:
        self.call_effort, self.node_effort = call_effort, 4 + store.views // 8

    def propagate(self, store: Store) -> int:
        """The store's fixed point, under the demand for a better solution."""
        if self.objective != NONE:
            store.require_max(self.objective, self.ceiling)
        elif self.front_rule != NONE and store.get(self.front_seen) != self.incumbents:
            store.set(self.front_seen, self.incumbents)
            store.queue.add(self.front_rule)
        fuel = store.fuel
        outcome = store.propagate()
        self.effort += (fuel - store.fuel) * self.call_effort + store.effort
        store.effort = 0
        return outcome

    def take_branch(self, store: Store, action: int, x: int, value: int) -> None:
        if self.recording:
            self.recorder.bound(store, self.ceiling)
            self.recorder.action(store, action, x, value)
        take_branch(store, action, x, value)

    def pop_to(self, store: Store, level: int) -> None:
        if self.recording:
            self.recorder.popped(level)
        store.pop_to(level)

    def note_precedences(self, store: Store, count: int) -> None:
        """The search has just called `store.add_precedence` so many times."""
        if self.recording:
            self.recorder.precedences(store, count)

    def note_fixed_point(self, store: Store) -> None:
        """`propagate` found the store stable, and the search does not count that as a node."""
        self._note_outcome(store, FIXED_POINT)

    def count_node(self, store: Store, outcome: int) -> None:
        """After `propagate`, and before `record_solution`. The outcome is BRANCHED or a kind of leaf."""
        self.nodes += 1
        self.effort += self.node_effort
        if outcome != BRANCHED:
            self.backtracks += 1
        self._note_outcome(store, outcome)

    def spend(self, store: Store, effort: int) -> None:
        """Work done outside the store burns the fuel of as many propagator calls."""
        self.effort += effort
        store.fuel -= 1 + effort // self.call_effort

    def _note_outcome(self, store: Store, outcome: int) -> None:
        if self.recording:
            self.recorder.bound(store, self.ceiling)
            self.recorder.outcome(store, outcome)

    def learn_from_root(self, store: Store, outcome: int) -> None:
        """Only for a fixed point that no decision has touched."""
        if outcome == FAILED:
            self.bound = INFINITY
        elif self.objective != NONE:
            self.bound = max(self.bound, store.min(self.objective))

    def record_solution(self, store: Store) -> None:
        for variable in range(len(self.best)):
            self.best[variable] = store.min(2 * variable)
        self.solutions += 1
        self._note_incumbent()

    def record_values(self, values: Ints) -> None:
        """A solution found without the store: the values of the model's variables."""
        self.solutions += 1
        self.adopt(values)

    def adopt(self, values: Ints) -> None:
        """Carry on from a solution, without taking credit for it. Helper variables keep their old values."""
        for variable in range(len(values)):
            self.best[variable] = values[variable]
        self._note_incumbent()

    def recall(self, point: int) -> None:
        """Put a solution of the front into `best`."""
        for variable in range(len(self.best)):
            self.best[variable] = self.front[point, variable]
        self.version += 1

    def _note_incumbent(self) -> None:
        self.incumbents += 1
        self.version += 1
        if self.objective != NONE:
            self.ceiling = self.best_value(self.objective) - 1

    def best_value(self, x: int) -> int:
        return -self.best[x >> 1] if x & 1 else self.best[x >> 1]
