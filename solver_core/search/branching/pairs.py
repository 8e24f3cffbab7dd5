"""The pairs of tasks that some resource keeps from overlapping."""

import graphlib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from solver_core.engine.domains import negated
from solver_core.kernels.struct import IntMatrix, ints
from solver_core.propagators.resource.constraint import Resource
from solver_core.setup import Setup

MOST_PAIRS = 500_000
MOST_COMPARED = 10_000  # variables, since their order takes a bit for each two


def plain_resources(setup: Setup) -> list[Resource]:
    return [each for each in setup.model.constraints if isinstance(each, Resource) and each.is_plain]


def has_few_pairs(resources: Sequence[Resource]) -> bool:
    return sum(len(each.tasks) ** 2 for each in resources) <= 2 * MOST_PAIRS


def is_disjunctive(resource: Resource) -> bool:
    """Whether no two of its tasks can overlap."""
    return sum(sorted(resource.demands)[:2]) > resource.capacity


def exclusive_pairs(resources: Sequence[Resource]) -> Iterator[IntMatrix]:
    """Per resource, rows (start, start, duration, duration) for the pairs that no earlier one has."""
    seen = ints(0)
    for resource in resources:
        starts, durations, demands = resource.columns[:3]
        i, j = np.nonzero((demands[:, None] + demands > resource.capacity) & (starts[:, None] < starts))
        keys = starts[i] << 32 | starts[j]
        is_new = ~np.isin(keys, seen)
        seen = np.concatenate([seen, keys[is_new]])
        yield np.column_stack([starts[i], starts[j], durations[i], durations[j]])[is_new]


def ordered_pairs(setup: Setup, only_open: bool = False) -> IntMatrix:
    """Rows (flag, start, start, duration, duration). The flag is 1 if the first task leads, else 0.

    `only_open` leaves out the pairs that the precedences order already.
    """

    def post() -> IntMatrix:
        rows, later = (
            [],
            _later_than(setup) if only_open and len(setup.bounds) <= MOST_COMPARED else defaultdict(int),
        )
        for pairs in exclusive_pairs(plain_resources(setup)):
            for first, second, first_duration, second_duration in pairs.tolist():
                if later[first] >> second & 1 or later[second] >> first & 1:
                    continue
                flag = setup.int_var(0, 1).id
                setup.add_precedence_if(flag, first, second, first_duration)
                setup.add_precedence_if(negated(flag), second, first, second_duration)
                rows.append((flag, first, second, first_duration, second_duration))
        return np.array(rows, np.int64).reshape(-1, 5)

    return setup.shared(("search", ordered_pairs, only_open), post)


def _later_than(setup: Setup) -> dict[int, int]:
    """Per start, a bit for each start that the precedences put after its task's end. Empty if they cycle."""
    duration: dict[int, int] = defaultdict(int)
    for resource in plain_resources(setup):
        for task in resource.tasks:
            duration[task.start.id] = max(duration[task.start.id], task.duration)
    following: dict[int, list[int]] = defaultdict(list)
    for source, target, gap in setup.arcs[::2]:
        if gap >= duration.get(source, 0):
            following[source].append(target)
    later: dict[int, int] = defaultdict(int)
    with suppress(graphlib.CycleError):
        for x in graphlib.TopologicalSorter(following).static_order():
            for y in following.get(x, ()):
                later[x] |= later[y] | 1 << y
    return later
