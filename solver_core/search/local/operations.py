"""A model seen as operations in a partial order, each carried out as one of its options."""

import graphlib

import numpy as np

from solver_core.engine.domains import MAX_VALUE, NONE
from solver_core.kernels.lists import Lists
from solver_core.kernels.struct import Ints, Struct, ints
from solver_core.model.alternatives import Alternatives
from solver_core.model.arithmetic import Linear, Maximum, Precedence
from solver_core.model.constraint import Constraint
from solver_core.model.expressions import Task, ids
from solver_core.model.model import Model
from solver_core.propagators.resource.activities import id_or_none
from solver_core.search.network import BeyondNetwork
from solver_core.search.progress import Progress


class Operations(Struct):
    """Exactly the model: making one refuses anything else. The objective is the last end of all.

    A subclass takes the resources.
    """

    count: int
    release: Ints
    deadline: Ints
    before: Lists  # per operation, those that must end before it starts
    after: Lists
    shortest: Ints  # duration, per operation
    first_option: Ints  # per operation
    duration: Ints  # per option
    presence: Ints  # a variable, or NONE for an only option
    start_variable: Ints  # per operation
    length_variable: Ints  # or NONE, as is the next
    end_variable: Ints
    objective: int
    values: Ints

    def __init__(self, model: Model) -> None:
        choices = {each.task: each.options for each in model.constraints if isinstance(each, Alternatives)}
        optional = {option for options in choices.values() for option in options}
        tasks = [task for task in model.tasks if task not in optional]
        self.options = options = [option for task in tasks for option in choices.get(task, [task])]
        accounted = {x.id for task in (*tasks, *options) for x in task.variables}
        if not tasks or model.objective is None or len(accounted) + 1 != len(model.variables):
            raise BeyondNetwork("its variables are not just those of tasks, and the objective")
        if any(task.presence is not None for task in tasks) or any(o.length is not None for o in options):
            raise BeyondNetwork("a task is optional, or an option has no fixed duration")
        self.count, self.objective, self.values = len(tasks), model.objective.id, ints(len(model.variables))
        self.position = {option: k for k, option in enumerate(options)}
        self._read_constraints(model, tasks)
        self.first_option = np.cumsum([0, *(len(choices.get(task, [task])) for task in tasks)])
        self.duration = np.array([option.duration for option in options])
        self.presence = np.array([id_or_none(option.presence) for option in options])
        self.start_variable = ids(task.start for task in tasks)
        self.length_variable = np.array([id_or_none(task.length) for task in tasks])
        self.end_variable = np.array([id_or_none(task.finish) for task in tasks])
        self.release = np.array([task.start.low for task in tasks])
        self.deadline = np.array([task.start.high + task.duration for task in tasks])
        longest = sum(task.longest for task in tasks) + int(abs(self.release).max())
        if longest > MAX_VALUE or any(x.low > x.high or x.values for x in model.variables):
            raise BeyondNetwork("its schedules do not fit")
        self._measure([task.duration for task in tasks])

    def take_resource(self, constraint: Constraint) -> bool:
        """False if it has no place for this constraint."""
        raise NotImplementedError

    def load_bound(self) -> int:
        return max(map(sum, zip(self.heads, self.shortest.tolist(), self.tails, strict=True)))

    def option_in(self, progress: Progress, v: int) -> int:
        """The one that the incumbent takes."""
        option = self.first_option[v]
        while self.presence[option] != NONE and not progress.best_value(self.presence[option]):
            option += 1
        return option

    def publish(self, start: Ints, option: Ints, progress: Progress) -> None:
        """Make this schedule the incumbent."""
        values, makespan = self.values, -MAX_VALUE
        for v in range(self.count):
            duration = self.duration[option[v]]
            values[self.start_variable[v] >> 1] = start[v]
            if self.length_variable[v] != NONE:
                values[self.length_variable[v] >> 1] = duration
                values[self.end_variable[v] >> 1] = start[v] + duration
            for each in range(self.first_option[v], self.first_option[v + 1]):
                if self.presence[each] != NONE:
                    values[self.presence[each] >> 1] = each == option[v]
            makespan = max(makespan, start[v] + duration)
        values[self.objective >> 1] = makespan
        progress.record_values(values)

    def _read_constraints(self, model: Model, tasks: list[Task]) -> None:
        self._starting = {task.start.id: v for v, task in enumerate(tasks)}
        self._ending = {(task.anchored_end[0].id, task.anchored_end[1]): v for v, task in enumerate(tasks)}
        self._arcs: set[tuple[int, int]] = set()
        self._last: set[int] = set()
        for constraint in model.constraints:
            if not self._take(constraint, tasks):
                raise BeyondNetwork(f"it has no place for one of the {constraint.kind} constraints")
        before: list[list[int]] = [[] for _ in tasks]
        after: list[list[int]] = [[] for _ in tasks]
        for first, second in sorted(self._arcs):
            before[second].append(first)
            after[first].append(second)
        if any(not after[v] and v not in self._last for v in range(len(tasks))):
            raise BeyondNetwork("the objective is not the end of every task")
        self.before, self.after = Lists(before), Lists(after)
        self.predecessors, self.successors = before, after

    def _take(self, constraint: Constraint, tasks: list[Task]) -> bool:
        # Types are matched exactly, since a subclass may mean more.
        if type(constraint) is Precedence:
            first = self._ending.get((constraint.first.id, constraint.gap))
            if first is not None and constraint.second.id in self._starting:
                self._arcs.add((first, self._starting[constraint.second.id]))
                return True
            task = tasks[self._starting.get(constraint.first.id, 0)]
            is_its_length = constraint.first is task.start and constraint.second is task.finish
            return is_its_length and constraint.gap <= task.duration
        if type(constraint) is Maximum and constraint.result.id == self.objective and not self._last:
            ends = [self._ending.get((x.id, offset)) for x, offset in constraint.terms]
            self._last = {v for v in ends if v is not None}
            return None not in ends
        if type(constraint) is Linear and constraint.defines is not None:
            return (constraint.defines.id, 0) in self._ending
        return type(constraint) is Alternatives or self.take_resource(constraint)

    def _measure(self, shortest: list[int]) -> None:
        try:
            self.order = list(graphlib.TopologicalSorter(dict(enumerate(self.predecessors))).static_order())
        except graphlib.CycleError:
            raise BeyondNetwork("the precedences form a cycle") from None
        self.shortest, self.heads, self.tails = np.array(shortest), self.release.tolist(), [0] * self.count
        for v in self.order:
            self.heads[v] = max([self.heads[v], *(self.heads[u] + shortest[u] for u in self.predecessors[v])])
        for v in reversed(self.order):
            self.tails[v] = max((self.tails[w] + shortest[w] for w in self.successors[v]), default=0)
