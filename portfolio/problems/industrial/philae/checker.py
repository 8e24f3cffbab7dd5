from collections import Counter, defaultdict
from collections.abc import Iterator

from portfolio.problems.base import Answer, InvalidSolution
from portfolio.problems.common.checking import first_overload, starts_of
from portfolio.problems.industrial.philae.data import Mission


def loads_in(mission: Mission, starts: list[int]) -> dict[str, list[tuple[int, int, int]]]:
    """Per supply, the start, end and power of each task that draws on it."""
    feeder = {supply.name: supply.fed_by for supply in mission.supplies}
    plugged_into = {experiment.name: experiment.supply for experiment in mission.experiments}
    loads: dict[str, list[tuple[int, int, int]]] = {name: [] for name in feeder}
    for task, start in zip(mission.tasks, starts, strict=True):
        supply: str | None = plugged_into[task.experiment]
        while supply is not None:
            loads[supply].append((start, start + task.duration, task.power))
            supply = feeder[supply]
    return loads


def levels_in(mission: Mission, starts: list[int]) -> Iterator[tuple[dict[str, int], int]]:
    """After each step until the last task ends: what each experiment holds, and what the mass memory does."""
    changes: dict[int, Counter[str]] = defaultdict(Counter)
    for task, start in zip(mission.tasks, starts, strict=True):
        changes[start][task.experiment] += task.rate
        changes[start + task.duration][task.experiment] -= task.rate
    last = max(changes)
    visible = {step for window in mission.visibility for step in range(window.start, min(window.end, last))}
    held, mass = {experiment.name: 0 for experiment in mission.experiments}, 0
    rates: Counter[str] = Counter()
    for step in range(last):
        rates.update(changes.get(step, ()))
        # The mass memory may go below zero here: what is missing then passes straight through it.
        mass -= mission.downlink if step in visible else 0
        ceiling = min(mass + mission.channel, mission.mass_memory)
        for name in held:
            waiting = held[name] + rates[name]
            held[name] = max(0, mass + waiting - ceiling)
            mass = min(mass + waiting, ceiling)
        mass = max(mass, 0)
        yield dict(held), mass


def check_mission(mission: Mission, answer: Answer) -> dict[str, int]:
    starts = starts_of(answer, len(mission.tasks))
    ends = {task.name: start + task.duration for task, start in zip(mission.tasks, starts, strict=True)}
    for task, start in zip(mission.tasks, starts, strict=True):
        is_late = task.deadline is not None and ends[task.name] > task.deadline
        if start < task.release or is_late or ends[task.name] > mission.horizon:
            raise InvalidSolution(f"{task.name} runs outside its time window")
        for name in task.after:
            if start < ends[name]:
                raise InvalidSolution(f"{task.name} starts before {name} ends")
    loads = loads_in(mission, starts)
    for supply in mission.supplies:
        if (step := first_overload(loads[supply.name], supply.limit)) is not None:
            raise InvalidSolution(f"{supply.name} is overloaded at step {step}")
    for step, (held, _) in enumerate(levels_in(mission, starts)):
        for experiment in mission.experiments:
            if held[experiment.name] > experiment.memory:
                raise InvalidSolution(f"{experiment.name} loses data at step {step}")
    return {"makespan": max(ends.values())}
