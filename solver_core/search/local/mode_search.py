"""Annealing on a task list and its modes (Bouleimen and Lecocq 2003), with justification."""

import math

import numpy as np

from solver_core.kernels.copying import copy
from solver_core.kernels.sorting import sort_by
from solver_core.kernels.struct import Floats, Ints, ints
from solver_core.search.local.annealing import Annealing
from solver_core.search.local.base import LocalSearch
from solver_core.search.local.graph import Links
from solver_core.search.local.mode_project import ModeProject
from solver_core.search.local.serial import SerialScheme
from solver_core.search.local.task_list import shift_along, turn_round
from solver_core.search.progress import Progress

HOTTEST, COLDEST = 0.08, 0.01  # in mean durations
FIRST_CYCLE = 100  # steps per task
SHIFTS = 3  # one step in so many moves a task
MOST_CHANGES = 3  # of modes, in one step
REPAIRS = 8  # changes in one step, while it is over a budget
ATTEMPTS = 8  # at changes within the budgets


class ModeSearch(LocalSearch):
    """A step changes a few modes within the budgets, or moves a task along the list.

    Makespans tie often, so it also counts the work that the modes put on the resources.
    """

    project: ModeProject
    scheme: SerialScheme  # its first tasks are the operations; then come the modes, to copy from
    before: Links
    after: Links
    annealing: Annealing
    work: Floats  # per mode: the mean time for which it would fill a resource
    order: Ints
    mode: Ints
    spent: Ints  # per budget
    energy: float
    kept_order: Ints
    kept_mode: Ints
    starts: Ints
    key: Ints
    zeros: Ints
    best_start: Ints
    best_mode: Ints

    def __init__(self, project: ModeProject, seed: int) -> None:
        super().__init__(seed)
        count, durations = project.count, np.asarray(project.duration)
        resources = [
            (capacity, {count + mode: demand for mode, demand in demands.items() if demand <= capacity})
            for capacity, demands in project.resources
        ]
        self.project, self.scheme = project, SerialScheme([0] * count + durations.tolist(), resources)
        self.before, self.after = (
            Links([[(v, 0) for v in links] for links in side])
            for side in (project.predecessors, project.successors)
        )
        self.work = np.zeros(len(durations))
        for capacity, demands in project.resources:
            for mode, demand in demands.items():
                self.work[mode] += demand / max(1, capacity) * durations[mode] / len(project.resources)
        scale = max(1.0, float(durations.mean()))
        self.annealing = Annealing(HOTTEST * scale, COLDEST * scale, FIRST_CYCLE * count)
        self.order, self.spent = np.array(project.order), ints(len(project.allowed))
        self.mode, self.kept_order, self.kept_mode, self.starts = (ints(count) for _ in range(4))
        self.key, self.zeros, self.best_start, self.best_mode = (ints(count) for _ in range(4))
        self.mode[:] = project.first_option[:-1]
        self.spent[:] = np.asarray(project.cost)[np.asarray(self.mode)].sum(axis=0)
        self.steps_per_report = 256

    def own_rules(self) -> tuple[str, ...]:
        return ("local.modes",)

    def step_effort(self) -> int:
        return 2 * self.project.count + self.scheme.take_effort()

    def begin(self) -> None:
        for v in range(self.project.count):
            self._set_mode(v, self._any_mode(v))
        self._judge(math.inf)

    def take_incumbent(self, progress: Progress) -> None:
        for v in range(self.project.count):
            self._set_mode(v, self.project.option_in(progress, v))
            self.starts[v] = progress.best_value(self.project.start_variable[v])
        sort_by(self.order, self.starts)
        self._judge(math.inf)

    def publish(self, progress: Progress) -> None:
        self.project.publish(self.best_start, self.best_mode, progress)

    def step(self) -> None:
        if self._excess() > 0:
            for _ in range(REPAIRS):
                self._change_modes(self._excess())
                copy(self.mode, self.kept_mode)
            self._judge(math.inf)
            return
        if self.random.below(SHIFTS) == 0 or not self._change_modes(0):
            shift_along(self.order, self.before, self.after, self.random)
        self._judge(self.energy + self.annealing.next_margin(self.random))

    def _any_mode(self, v: int) -> int:
        first, last = self.project.first_option[v], self.project.first_option[v + 1]
        while True:
            mode = first + self.random.below(last - first)
            if self.project.is_usable[mode]:
                return mode

    def _set_mode(self, v: int, mode: int) -> None:
        for budget in range(len(self.spent)):
            self.spent[budget] += self.project.cost[mode, budget] - self.project.cost[self.mode[v], budget]
        self.mode[v] = mode
        self.scheme.copy_task(self.project.count + mode, v)

    def _excess(self) -> float:
        """Over the budgets that do not grow with the makespan."""
        project, excess = self.project, 0.0
        for budget in range(len(self.spent)):
            if project.allowed_per_time[budget] == 0:
                excess += max(0, self.spent[budget] - project.allowed[budget])
        return excess

    def _change_modes(self, most_excess: float) -> bool:
        """One change, and as many more as may pay for it."""
        for _ in range(ATTEMPTS):
            least = 1 + self.random.below(2)
            for changes in range(1, MOST_CHANGES + 1):
                v = self.random.below(self.project.count)
                mode = self._any_mode(v)
                self._set_mode(v, self._any_mode(v) if mode == self.mode[v] else mode)
                if changes >= least and self._excess() <= most_excess:
                    return True
            self._restore_modes()
        return False

    def _restore_modes(self) -> None:
        for v in range(self.project.count):
            if self.mode[v] != self.kept_mode[v]:
                self._set_mode(v, self.kept_mode[v])

    def _schedule(self, links: Links, release: Ints) -> None:
        for k in range(len(links.node)):
            links.gap[k] = self.scheme.duration[links.node[k]]
        self.scheme.schedule(self.order, links, release, self.starts)

    def _judge(self, limit: float) -> None:
        """Schedule the list, push every task to the end and back, and keep that if it is within the limit."""
        project, duration = self.project, self.scheme.duration
        self._schedule(self.before, project.release)
        turn_round(self.order, self.starts, duration, self.key)
        self._schedule(self.after, self.zeros)
        turn_round(self.order, self.starts, duration, self.key)
        self._schedule(self.before, project.release)
        makespan, work, is_valid = self.starts[0], 0.0, True
        for v in range(project.count):
            makespan, work = max(makespan, self.starts[v] + duration[v]), work + self.work[self.mode[v]]
            is_valid &= self.starts[v] + duration[v] <= project.deadline[v]
        if is_valid and makespan < self.best_value and self._is_within_budgets(makespan):
            self.best_value = makespan
            copy(self.starts, self.best_start)
            copy(self.mode, self.best_mode)
        energy = makespan + work
        if energy <= limit:
            self.energy = energy
            sort_by(self.order, self.starts)
            copy(self.order, self.kept_order)
            copy(self.mode, self.kept_mode)
        else:
            copy(self.kept_order, self.order)
            self._restore_modes()

    def _is_within_budgets(self, makespan: int) -> bool:
        project = self.project
        for budget in range(len(self.spent)):
            if self.spent[budget] > project.allowed[budget] + project.allowed_per_time[budget] * makespan:
                return False
        return True
