"""The structure is Simonin, Artigues, Hebrard and Lopez's, as Hebrard presents it. Every number is ours."""

from random import Random

from pydantic import Field

from portfolio.problems.industrial.philae.data import Activity, Experiment, Mission, Supply, Window
from solver_core.options import Options

CHANNEL, MASS_MEMORY, DOWNLINK = 20, 360, 48
ORBIT, VISIBLE = 40, 15  # steps
LONGEST, FASTEST = 15, 24  # their product fits in the mass memory
LINES, CONVERTERS = 4, 2
LINE_LIMIT, CONVERTER_LIMIT, BATTERY_LIMIT = 10, 14, 20
LINKED_SHARE = RELEASED_SHARE = DUE_SHARE = 0.15


class MissionOptions(Options):
    tasks: int = Field(30, ge=1, le=1000)
    experiments: int = Field(6, ge=1, le=100)
    producing: float = Field(0.4, ge=0, le=1)  # the share of tasks that produce data


def random_mission(options: MissionOptions, random: Random) -> Mission:
    """Time windows and the horizon are drawn around a cautious schedule, so there always is one."""
    tasks = _random_tasks(options, random)
    first_window = random.randrange(ORBIT - VISIBLE)
    starts = cautious_starts(tasks, first_window)
    horizon = starts[-1] + tasks[-1].duration
    for position, (task, start) in enumerate(zip(tasks, starts, strict=True)):
        release = random.randint(0, start // 10) if random.random() < RELEASED_SHARE else 0
        deadline = start + task.duration if random.random() < DUE_SHARE else None
        tasks[position] = task.model_copy(update={"release": release, "deadline": deadline})
    names = list(dict.fromkeys(task.experiment for task in tasks))
    lines = {name: f"line {position % LINES + 1}" for position, name in enumerate(names)}
    random.shuffle(names)
    return Mission(
        version=1,
        horizon=horizon,
        channel=CHANNEL,
        mass_memory=MASS_MEMORY,
        downlink=DOWNLINK,
        visibility=tuple(Window(start=t, end=t + VISIBLE) for t in range(first_window, horizon, ORBIT)),
        supplies=_supplies(),
        experiments=tuple(
            # No task overflows its memory alone.
            Experiment(name=name, supply=lines[name], memory=LONGEST * (FASTEST - CHANNEL) + spare)
            for name, spare in zip(names, random.choices(range(30), k=len(names)), strict=True)
        ),
        tasks=tuple(tasks),
    )


def _supplies() -> tuple[Supply, ...]:
    converters = [f"converter {number + 1}" for number in range(CONVERTERS)]
    return (
        Supply(name="battery", limit=BATTERY_LIMIT),
        *(Supply(name=name, limit=CONVERTER_LIMIT, fed_by="battery") for name in converters),
        *(
            Supply(name=f"line {number + 1}", limit=LINE_LIMIT, fed_by=converters[number % CONVERTERS])
            for number in range(LINES)
        ),
    )


def _random_tasks(options: MissionOptions, random: Random) -> list[Activity]:
    """Each experiment is a chain, and some tasks wait for one of another. Precedences follow the list."""
    tasks: list[Activity] = []
    latest: dict[str, str] = {}
    owners = [f"E{number % options.experiments + 1}" for number in range(options.tasks)]
    random.shuffle(owners)
    for number, owner in enumerate(owners, 1):
        after = [latest[owner]] if owner in latest else []
        others = [task.name for task in tasks if task.experiment != owner]
        if others and random.random() < LINKED_SHARE:
            after.append(random.choice(others))
        latest[owner] = f"T{number}"
        task = Activity(
            name=latest[owner],
            experiment=owner,
            duration=random.randint(3, LONGEST),
            power=random.randint(2, LINE_LIMIT - 1),
            rate=random.randint(1, FASTEST) if random.random() < options.producing else 0,
            after=tuple(after),
        )
        tasks.append(task)
    return tasks


def cautious_starts(tasks: list[Activity], first_window: int) -> list[int]:
    """One task at a time, each once the data of the one before has reached the mass memory.

    A task whose data might not fit there waits until a whole window has emptied it.
    """
    starts, now, stored = [], 0, 0
    for task in tasks:
        data = task.rate * task.duration
        if stored + data > MASS_MEMORY:
            now, stored = now + (first_window - now) % ORBIT + VISIBLE, 0
        starts.append(now)
        now, stored = now + max(task.duration, -(-data // CHANNEL)), stored + data
    return starts
