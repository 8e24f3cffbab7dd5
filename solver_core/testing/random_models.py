"""Random models that are small enough to enumerate, and yet take a search tens or hundreds of conflicts."""

from collections.abc import Sequence
from itertools import product
from random import Random
from typing import Any

from solver_core.errors import ModelError
from solver_core.model.constraint import CONSTRAINTS
from solver_core.model.expressions import IntVar, Task
from solver_core.model.model import Model
from solver_core.propagators.alldifferent.constraint import AllDifferent
from solver_core.propagators.circuit.constraint import Circuit
from solver_core.propagators.cumulative.constraint import Cumulative
from solver_core.propagators.element.constraint import Element
from solver_core.propagators.gcc.constraint import GCC
from solver_core.propagators.inverse.constraint import Inverse
from solver_core.propagators.reified.constraint import Reified
from solver_core.propagators.table.constraint import Table
from solver_core.propagators.unary.constraint import Unary
from solver_core.propagators.unary.transitions import without_shortcuts
from solver_core.testing.enumeration import Solutions

WIDEST_TERM = 2**40
SCHEDULE_SHARE = 0.45
EXAMPLE_SOLUTIONS = 30  # among which one is planted


def random_model(random: Random, kinds: Sequence[str]) -> Model:
    """A schedule, or a puzzle that takes in examples of these kinds. A ModelError means: draw again."""
    if random.random() < SCHEDULE_SHARE:
        return _Schedule(random).model
    model = Model()
    for kind in random.choices(kinds, k=random.choice([0, 1, 1, 2])):
        model.add(CONSTRAINTS[kind].example(model, random))
    if any(constraint.dominance() for constraint in model.constraints[:-1]):
        raise ModelError("a constraint that drops solutions must come last")
    if not (model.constraints and model.constraints[-1].dominance()):
        _Puzzle(model, random)
    return model


def random_sum(random: Random, variables: Sequence[IntVar], count: int) -> Any:
    pool = [x for x in variables if 0 < x.high - x.low < WIDEST_TERM] or variables
    chosen = random.sample(pool, min(count, len(pool)))
    return sum(random.choice([-5, -4, -3, -2, -1, 1, 2, 3, 4, 5]) * (x - x.low) for x in chosen)


class _Puzzle:
    """Equations that only search can solve, around a planted solution: a wrong reason shows by losing one."""

    def __init__(self, model: Model, random: Random) -> None:
        self.model, self.random, self.planted = model, random, []
        if model.variables:
            rows = Solutions(model, [], EXAMPLE_SOLUTIONS).of_model().tolist()
            if not rows:
                raise ModelError("the examples have no solution")
            self.planted = random.choice(rows)
        given = len(model.variables)
        self.core = self._permutation(random.randint(7, 8) - (given > 6))
        for _ in range(random.randint(1, 4)):
            random.choice([self._element, self._flag, self._flag, self._table, self._maximum])()
        for _ in range(random.randint(2, 3)):
            total = random_sum(random, self.core, random.randint(6, 8)) + random_sum(
                random, model.variables, 3
            )
            model.add(total == self._value(total) + (random.random() < 0.03))
        for _ in range(random.randint(0, 2)):
            total = random_sum(random, model.variables, random.randint(2, 3))
            model.add(random.choice([total <= self._value(total) + 1, total != self._value(total) + 1]))
        if random.random() < 0.4:
            model.minimize(random_sum(random, model.variables, 6))
        elif random.random() < 0.2:
            aim = random.choice([model.minimize_pareto, model.minimize_lexicographic])
            aim([random_sum(random, model.variables, 3) for _ in range(2)])

    def _value(self, total: Any) -> int:
        return total.constant + sum(a * self.planted[x.id >> 1] for a, x in total.terms)

    def _variable(self, value: int, others: Sequence[int]) -> IntVar:
        kept = self.random.choice([0.7, 1, 1])
        self.planted.append(value)
        return self.model.int_var_from([value, *(v for v in others if self.random.random() < kept)])

    def _permutation(self, count: int) -> list[IntVar]:
        model, random, values = self.model, self.random, range(count)
        tour = random.sample(values, count)
        successor = [tour[tour.index(i) - 1] for i in values]
        core = [self._variable(value, values) for value in successor]
        kind = random.randrange(6)
        if kind == 0:
            model.add(Circuit(core))
        elif kind == 1:
            model.add(Inverse(core, [self._variable(successor.index(i), values) for i in values]))
        elif kind == 2:
            model.add(GCC(core, {value: self._variable(1, [value % 3]) for value in values}))
        else:
            model.add(AllDifferent(core))
        return core

    def _element(self) -> None:
        random, size = self.random, len(self.core)
        indexes = random.sample(self.core, random.choice([1, 1, 2]))
        choices = [*range(size), *(random.sample(self.core, 3) if random.random() < 0.5 else ())]
        rows: Any = [random.choices(choices, k=size) for _ in range(size)]
        row, column = [0, *map(self._value, indexes)][-2:]
        entry = rows[row][column]
        result = self._variable(entry if isinstance(entry, int) else self._value(entry), range(size))
        if len(indexes) == 1:
            self.model.add(Element(rows[0], indexes[0], result))
        else:
            self.model.add(Element(rows, (indexes[0], indexes[1]), result))

    def _flag(self) -> None:
        total = random_sum(self.random, self.model.variables, self.random.randint(1, 3))
        value = self._value(total)
        limit = value + self.random.randint(-2, 2)
        comparison, truth = self.random.choice(
            [
                (total <= limit, value <= limit),
                (total == limit, value == limit),
                (total != limit, value != limit),
            ]
        )
        self.planted.append(int(truth))
        self.model.add(Reified(self.model.int_var(0, 1), comparison))

    def _table(self) -> None:
        columns = self.random.sample(self.core, 2)
        rows = [row for row in product(range(len(self.core)), repeat=2) if self.random.random() < 0.6]
        self.model.add(Table(columns, [*rows, tuple(map(self._value, columns))]))

    def _maximum(self) -> None:
        terms = self.random.sample(self.core, 3)
        self.planted.append(max(map(self._value, terms)))
        self.model.maximum(terms)


class _Schedule:
    """Optional tasks, variable durations, alternatives and transition times, or some of those, or none."""

    def __init__(self, random: Random) -> None:
        self.model, self.random = Model(), random
        self.jobs: list[Task] = []
        self.costs: list[Any] = []
        self.flexibility, self.is_counted = random.choice([0, 0.25, 0.5]), random.random() < 0.2
        count = random.randint(6, 7) - self.is_counted
        self.horizon = random.randint(2 * count, 3 * count) + (0 if self.is_counted else count)
        users = [task for _ in range(count) for task in self._job()]
        for _ in range(random.randint(0, 2)):
            first, second = sorted(random.sample(range(count), 2))
            self.model.add(self.jobs[first].before(self.jobs[second], random.randint(-1, 1)))
        for _ in range(random.choice([1, 2, 2])):
            tasks = [task for task in users if random.random() < 0.85]
            random.choice([self._unary, self._cumulative])(tasks)
        if self.is_counted:
            for _ in range(2):
                total = random_sum(random, [job.start for job in self.jobs], count)
                self.model.add(total == sum(total.bounds()) // 2)
        elif random.random() < 0.5:
            self.model.minimize(self.model.maximum(job.end for job in self.jobs) + sum(self.costs))
        else:
            self.model.minimize(sum(job.start for job in self.jobs) + sum(self.costs))

    def _job(self) -> Sequence[Task]:
        """The tasks that stand for it on resources."""
        model, random = self.model, self.random
        duration, release = random.randint(1, 5), random.choice([0, 0, 1, 3])
        kind = random.randrange(4) if random.random() < self.flexibility else None
        if kind == 0:
            alternatives = model.alternatives([duration, random.randint(1, 5)], release, self.horizon)
            self.jobs.append(alternatives.task)
            return alternatives.options
        length = model.int_var(duration - 1, duration + 1) if kind in (1, 2) else duration
        task = model.task(length, release, self.horizon, optional=kind in (2, 3))
        if task.length is not None:
            self.costs.append(random.randint(1, 2) * (task.longest - task.length))
        if task.presence is not None:
            self.costs.append(random.randint(1, 6) * (1 - task.presence))
            model.add(task.start <= release + self.horizon * task.presence)
        if random.random() < 0.1:
            model.add(task.start != release + random.randint(1, 5))
        self.jobs.append(task)
        return [task]

    def _unary(self, tasks: list[Task]) -> None:
        random = self.random
        if random.random() < 0.6:
            self.model.add(Unary(tasks))
            return
        times = without_shortcuts([[random.randint(0, 2) * (f != g) for g in range(3)] for f in range(3)])
        self.model.add(Unary(tasks, times.tolist(), [random.randrange(3) for _ in tasks]))

    def _cumulative(self, tasks: list[Task]) -> None:
        capacity = self.random.randint(2, 5)
        self.model.add(Cumulative(tasks, [self.random.randint(1, capacity) for _ in tasks], capacity))
