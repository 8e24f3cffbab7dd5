"""Oracles for resources, written on time windows."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from solver_core.model.expressions import IntVar, Task
from solver_core.propagators.resource.constraint import Resource
from solver_core.propagators.unary.constraint import Unary
from solver_core.testing.naive import NaiveDomains, Oracle, Wipeout


@dataclass(eq=False)
class Window:
    """A task for a resource oracle, which narrows it by assigning `est` or `lct`."""

    est: int
    lct: int
    duration: int
    demand: int
    optional: bool = False
    earliest_end: int = 0  # later than `ect` if a variable duration must stretch
    family: int = 0

    @property
    def ect(self) -> int:
        return self.est + self.duration

    @property
    def lst(self) -> int:
        return self.lct - self.duration

    @property
    def energy(self) -> int:
        return self.duration * self.demand


Gap = Callable[[Window, Window], int]  # the transition time from one to the other


def resource_oracle(rule: Callable[[list[Window], int], None]) -> Oracle:
    """An oracle from a rule on (windows, capacity), written for plain tasks and one direction of time."""

    def oracle(resource: Resource, domains: NaiveDomains) -> None:
        def on_stand_ins(windows: list[Window], gap: Gap) -> None:
            if isinstance(resource, Unary) and not resource.is_plain:
                _pairs(windows, gap)
            for window in windows:
                if window.demand > resource.capacity:
                    window.est = window.lct
            windows = [window for window in windows if window.est <= window.lst or not window.optional]
            if any(window.est > window.lst for window in windows):
                raise Wipeout
            late = max((window.lct for window in windows), default=0) + sum(w.duration for w in windows)
            stand_ins = [replace(window, lct=late if window.optional else window.lct) for window in windows]
            for _ in ("forward", "backward"):
                rule(stand_ins, resource.capacity)
                for stand_in in stand_ins:
                    stand_in.est, stand_in.lct = -stand_in.lct, -stand_in.est
            for window, stand_in in zip(windows, stand_ins, strict=True):
                window.est, window.lct = stand_in.est, min(window.lct, stand_in.lct)

        for sign in (1,) if resource.is_plain else (1, -1):
            _apply(on_stand_ins, resource, domains, sign)

    return oracle


def sequence_oracle(rule: Callable[[list[Window], Gap], None]) -> Oracle:
    """For a unary rule on (windows, gap) that knows optional tasks and transition times."""

    def with_pairs(windows: list[Window], gap: Gap) -> None:
        _pairs(windows, gap)
        rule(windows, gap)

    def oracle(unary: Unary, domains: NaiveDomains) -> None:
        for sign in (1, -1):
            _apply(with_pairs, unary, domains, sign)

    return oracle


def _pairs(windows: list[Window], gap: Gap) -> None:
    for task in windows:
        for other in windows:
            if other is not task and not other.optional and task.earliest_end + gap(task, other) > other.lst:
                task.est = max(task.est, other.earliest_end + gap(other, task))


def _apply(
    rule: Callable[[list[Window], Gap], None], resource: Resource, domains: NaiveDomains, sign: int
) -> None:
    families = resource.families.tolist() if isinstance(resource, Unary) else [0] * len(resource.tasks)
    times = resource.transitions.tolist() if isinstance(resource, Unary) else [[0]]
    windows = {}
    for task, demand, family in zip(resource.tasks, resource.demands, families, strict=True):
        if window := _window(task, domains, sign):
            windows[task] = replace(window, demand=demand, family=family)
    rule(
        list(windows.values()),
        lambda a, b: times[a.family][b.family] if sign > 0 else times[b.family][a.family],
    )
    for task, window in windows.items():
        x, offset = _sides(task, sign)[0]
        low, high = sign * window.est - offset, sign * window.lst - offset
        low, high = (low, high)[::sign]
        if window.optional:
            domains.conditional[task, x.id] = low, high
        else:
            domains.set_min(x, low)
            domains.set_max(x, high)


def _sides(task: Task, sign: int) -> list[tuple[IntVar, int]]:
    """The start and the end in this direction of time, each as a variable and an offset."""
    return [(task.start, 0), task.anchored_end][::sign]


def _window(task: Task, domains: NaiveDomains, sign: int) -> Window | None:
    """The part that the task certainly has if it uses the resource, or None if it does not."""
    switches = [x for x in (task.presence, task.length) if x is not None]
    if any(domains.max(x) == 0 for x in switches):
        return None
    undecided = [x for x in switches if domains.min(x) == 0]
    (x, offset), (end, end_offset) = _sides(task, sign)
    low, high = domains.conditional.get((task, x.id), (domains.min(x), domains.max(x)))
    starts = [sign * (value + offset) for value in domains.values(x) if low <= value <= high]
    if not starts:
        if not undecided:
            raise Wipeout
        if len(undecided) == 1:
            domains.set_max(undecided[0], 0)
        return None
    duration = task.duration if task.length is None else max(1, domains.min(task.length))
    earliest_end = max(min(starts) + duration, min(sign * (v + end_offset) for v in domains.values(end)))
    return Window(min(starts), max(starts) + duration, duration, 1, bool(undecided), earliest_end)
