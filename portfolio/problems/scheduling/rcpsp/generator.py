"""A generator with the parameters of ProGen (Kolisch, Sprecher and Drexl 1995), though not its instances."""

from random import Random

from pydantic import Field

from portfolio.problems.scheduling.rcpsp.data import Activity, Project
from solver_core.options import Options

OPEN_ENDS = 3  # tasks that follow only the source, and tasks that precede only the sink
TRIES_PER_ARC = 50


class ProjectOptions(Options):
    tasks: int = Field(30, ge=1, le=5000)  # besides the source and the sink
    resources: int = Field(4, ge=1, le=100)
    network_complexity: float = Field(1.5, ge=1, le=10)  # non-redundant arcs per activity
    resource_factor: float = Field(0.75, gt=0, le=1)  # the share of the resources that a task uses
    resource_strength: float = Field(0.3, ge=0, le=1)  # 0: each task just fits; 1: the earliest schedule fits
    max_duration: int = Field(10, ge=1, le=10**6)
    max_demand: int = Field(10, ge=1, le=10**6)


class Network:
    """Arcs go from lower to higher numbers, and none is implied by the others."""

    def __init__(self, size: int) -> None:
        self.successors: list[set[int]] = [set() for _ in range(size)]
        self._below = [1 << i for i in range(size)]  # bit sets of what each node reaches, itself included

    def try_arc(self, first: int, second: int) -> bool:
        if self._below[first] >> second & 1:
            return False
        above = [i for i in range(first + 1) if self._below[i] >> first & 1]
        if any(self._below[second] >> j & 1 for i in above for j in self.successors[i]):
            return False
        self.successors[first].add(second)
        for i in above:
            self._below[i] |= self._below[second]
        return True


def _successors(options: ProjectOptions, random: Random) -> list[set[int]]:
    """As close to the network complexity as random arcs get."""
    count, ends = options.tasks, min(OPEN_ENDS, options.tasks)
    sink, last_inner = count + 1, max(1, count - ends)
    network = Network(count + 2)
    for task in range(ends + 1, count + 1):
        network.try_arc(random.randint(1, min(task - 1, last_inner)), task)
    for task in range(1, count - ends + 1):
        if not network.successors[task]:
            later = range(max(task, ends) + 1, count + 1)
            any(network.try_arc(task, other) for other in random.sample(later, len(later)))
    arcs = ends + sum(len(listed) or 1 for listed in network.successors[1:sink])
    missing = round(options.network_complexity * (count + 2)) - arcs
    for _ in range(TRIES_PER_ARC * missing if count > ends else 0):
        first = random.randint(1, last_inner)
        if missing and network.try_arc(first, random.randint(max(first, ends) + 1, count)):
            missing -= 1
    return [set(range(1, ends + 1)), *(listed or {sink} for listed in network.successors[1:sink]), set()]


def _demands(options: ProjectOptions, random: Random) -> list[list[int]]:
    """Every task uses at least one resource."""
    used = {(task, random.randrange(options.resources)) for task in range(options.tasks)}
    others = [(t, r) for t in range(options.tasks) for r in range(options.resources) if (t, r) not in used]
    wanted = round(options.resource_factor * options.tasks * options.resources)
    demands = [[0] * options.resources for _ in range(options.tasks + 2)]
    for task, resource in sorted(used) + random.sample(others, max(0, wanted - len(used))):
        demands[task + 1][resource] = random.randint(1, options.max_demand)
    return demands


def generate_project(options: ProjectOptions, random: Random) -> Project:
    successors, demands = _successors(options, random), _demands(options, random)
    durations = [0, *(random.randint(1, options.max_duration) for _ in range(options.tasks)), 0]
    earliest = [0] * len(durations)
    for task, listed in enumerate(successors):
        for successor in listed:
            earliest[successor] = max(earliest[successor], earliest[task] + durations[task])
    running = [
        [i for i, start in enumerate(earliest) if start <= t < start + durations[i]] for t in set(earliest)
    ]
    capacities = []
    for column in zip(*demands, strict=True):
        peak = max(sum(column[i] for i in tasks) for tasks in running)
        capacities.append(max(column) + round(options.resource_strength * (peak - max(column))))
    activities = map(
        Activity, durations, map(tuple, demands), (tuple(sorted(listed)) for listed in successors)
    )
    return Project(tuple(capacities), tuple(activities))
