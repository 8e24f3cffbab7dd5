from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise

from portfolio.problems.industrial.planning.problem import Draft
from portfolio.problems.industrial.planning.records import positions
from portfolio.problems.industrial.proton_therapy.data import BEAM, ROOM, Day, Patient
from solver_core import Cumulative, Expression, Model, Smoothness, Task, Unary, View, ViewSum


class DayModel:
    def __init__(self, day: Day) -> None:
        self._day, self._model = day, Model(horizon=day.minutes)
        self._visits: list[list[Task]] = []
        self._users: dict[str, list[tuple[Task, int, Patient]]] = defaultdict(list)  # with their units
        for patient in day.patients:
            for task, uses in self._activities(patient):
                for name, units in Counter(uses).items():
                    self._users[name].append((task, units, patient))
        self._add_resources()

    def draft(self) -> Draft:
        criteria = {"makespan": self._makespan, "comfort": self._comfort, "staff": self._staff}
        return Draft(self._model, criteria, {"starts": [task.start for own in self._visits for task in own]})

    def _activities(self, patient: Patient) -> Iterator[tuple[Task, tuple[str, ...]]]:
        model, steps = self._model, self._day.workflow(patient.workflow)
        minutes, names = patient.minutes or [step.minutes for step in steps], [step.step for step in steps]
        tasks = [model.task(duration) for duration in minutes]
        self._visits.append(tasks)
        model.add(*(earlier.before(later) for earlier, later in pairwise(tasks)))
        yield from zip(tasks, (step.uses for step in steps), strict=True)
        for hold in self._day.holds:
            if hold.workflow == patient.workflow:
                first, last = names.index(hold.first), names.index(hold.last)
                shortest = sum(minutes[first : last + 1])
                yield model.span(tasks[first], tasks[last], shortest, hold.longest), hold.uses

    def _add_resources(self) -> None:
        day, model, users = self._day, self._model, self._users
        for resource in day.resources:
            demands = {task: units for task, units, _ in users[resource.name]}
            model.add(Cumulative(demands, demands.values(), resource.capacity))
        rooms, snouts = positions(day.rooms), positions(day.snouts)
        switches, changes = [room.beam_switches for room in day.rooms], [each.changes for each in day.snouts]
        lit = {task: rooms[patient.room] for task, _, patient in users[BEAM]}
        model.add(Unary(lit, switches, lit.values()))
        for room in rooms:
            fitted = {task: snouts[patient.snout] for task, _, patient in users[ROOM] if patient.room == room}
            model.add(Unary(fitted, changes, fitted.values()))

    def _makespan(self) -> Expression:
        return self._model.maximum(tasks[-1].end for tasks in self._visits)

    def _comfort(self) -> Expression:
        """A square both falls and rises, so the view is of the distance from the preferred length."""
        model, squares = self._model, []
        for patient, tasks in zip(self._day.patients, self._visits, strict=True):
            visit = model.span(tasks[0], tasks[-1], sum(task.duration for task in tasks))
            assert visit.length is not None
            excess = visit.length - patient.preferred
            squares.append(View(model.maximum([excess, -excess, 0]), lambda distance: distance**2))
        total = model.derived_var(0, sum(square.bounds()[1] for square in squares))
        model.add(ViewSum(squares, total))
        return total

    def _staff(self) -> Expression:
        model, total = self._model, Expression()
        for resource in self._day.resources:
            if resource.staff:
                uses = [(task, units) for task, units, _ in self._users[resource.name]]
                changes = [each for task, units in uses for each in ((task.start, units), (task.end, -units))]
                roughness = model.derived_var(0, 2 * sum(units for _, units in uses) * resource.capacity)
                model.add(Smoothness(changes, roughness))
                total += roughness
        return total
