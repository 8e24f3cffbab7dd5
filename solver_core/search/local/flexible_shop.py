"""A model seen as a flexible shop: operations in a partial order, each on one machine of its choice."""

import graphlib
from collections import defaultdict
from collections.abc import Mapping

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
from solver_core.propagators.unary.constraint import NO_TRANSITIONS, Unary
from solver_core.search.network import BeyondNetwork
from solver_core.search.progress import Progress

MOST_GROUPS = 64  # sets of machines whose load is bounded


class FlexibleShop(Struct):
    """Exactly the model: making one refuses anything else. The objective is the last end of all."""

    count: int
    machines: int
    release: Ints
    deadline: Ints
    before: Lists  # per operation, those that must end before it starts
    after: Lists
    first_option: Ints  # per operation
    machine: Ints  # per option
    duration: Ints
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
        options = [option for task in tasks for option in choices.get(task, [task])]
        accounted = {x.id for task in (*tasks, *options) for x in task.variables}
        if not choices or model.objective is None or len(accounted) + 1 != len(model.variables):
            raise BeyondNetwork(
                "it has no alternatives, or has other variables than theirs and the objective"
            )
        self.count, self.objective, self.values = len(tasks), model.objective.id, ints(len(model.variables))
        self._read_constraints(model, tasks, choices)
        if any(len(self._machines_of[each]) != 1 or each.length is not None for each in options):
            raise BeyondNetwork("an option is not on exactly one machine, for a fixed time")
        if any(task.presence is not None for task in tasks):
            raise BeyondNetwork("a task is optional")
        self.first_option = np.cumsum([0, *(len(choices.get(task, [task])) for task in tasks)])
        self.machine = np.array([self._machines_of[option][0] for option in options])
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

    def load_bound(self) -> int:
        """A set of machines must get through all the operations that can run nowhere else."""
        heads, tails, shortest = self.heads, self.tails, self.shortest
        options = np.split(np.asarray(self.machine), self.first_option[1:-1])
        sets = [sum(1 << machine for machine in set(each.tolist())) for each in options]
        bound = max(map(sum, zip(heads, shortest, tails, strict=True)))
        unions = {*sorted(set(sets), key=int.bit_count)[:MOST_GROUPS], *_connected(sets)}
        for group in unions:
            members = [k for k, own in enumerate(sets) if own & ~group == 0]
            work, idle = (
                sum(shortest[k] for k in members),
                [sorted(times[k] for k in members) for times in (heads, tails)],
            )
            # Each machine that is used waits for a first operation, and has a last one with a tail.
            most = min(group.bit_count(), len(members))
            waits = np.cumsum(np.add(idle[0][:most], idle[1][:most], dtype=object))
            bound = max(bound, min(-(-(work + wait) // used) for used, wait in enumerate(waits, 1)))
        return bound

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

    def _read_constraints(self, model: Model, tasks: list[Task], choices: Mapping[Task, object]) -> None:
        self._starting = {task.start.id: v for v, task in enumerate(tasks)}
        self._ending = {(task.anchored_end[0].id, task.anchored_end[1]): v for v, task in enumerate(tasks)}
        self._machines_of: dict[Task, list[int]] = defaultdict(list)
        self._arcs: set[tuple[int, int]] = set()
        self._last: set[int] = set()
        for constraint in model.constraints:
            if not self._take(constraint, tasks):
                raise BeyondNetwork(f"it has no place for one of the {constraint.kind} constraints")
        if any(task in self._machines_of for task in choices):
            raise BeyondNetwork("a task with alternatives is on a machine itself")
        before: list[list[int]] = [[] for _ in tasks]
        after: list[list[int]] = [[] for _ in tasks]
        for first, second in sorted(self._arcs):
            before[second].append(first)
            after[first].append(second)
        if any(not after[v] and v not in self._last for v in range(len(tasks))):
            raise BeyondNetwork("the objective is not the end of every task")
        self.before, self.after, self._before, self._after = Lists(before), Lists(after), before, after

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
        if type(constraint) is Unary and constraint.transitions is NO_TRANSITIONS:
            for task in constraint.tasks:
                self._machines_of[task].append(self.machines)
            self.machines += 1
            return True
        if type(constraint) is Linear and constraint.defines is not None:
            return (constraint.defines.id, 0) in self._ending
        return type(constraint) is Alternatives

    def _measure(self, shortest: list[int]) -> None:
        try:
            self.order = list(graphlib.TopologicalSorter(dict(enumerate(self._before))).static_order())
        except graphlib.CycleError:
            raise BeyondNetwork("the precedences form a cycle") from None
        self.shortest, self.heads, self.tails = shortest, self.release.tolist(), [0] * self.count
        for v in self.order:
            self.heads[v] = max([self.heads[v], *(self.heads[u] + shortest[u] for u in self._before[v])])
        for v in reversed(self.order):
            self.tails[v] = max((self.tails[w] + shortest[w] for w in self._after[v]), default=0)


def _connected(sets: list[int]) -> list[int]:
    """The unions of the sets that overlap."""
    unions: list[int] = []
    for each in set(sets):
        touched = [union for union in unions if union & each]
        unions = [union for union in unions if not union & each] + [each | sum(touched)]
    return unions
