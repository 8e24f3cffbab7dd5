"""The sweeps that checkers share, against a look at every instant."""

from random import Random

import pytest

from portfolio.problems.base import InvalidSolution
from portfolio.problems.common.checking import check_capacities, first_overlap, first_overload


def first_crowded_instant(uses, capacity):
    def load(time):
        return sum(amount for start, end, amount in uses if start <= time < end)

    return next((time for time in range(-3, 12) if load(time) > capacity), None)


def test_sweeps_find_the_first_crowded_instant():
    random, found = Random(1), set()
    for _ in range(2000):
        starts = random.choices(range(-3, 8), k=random.randrange(6))
        uses = [(start, start + random.randrange(4), random.randrange(4)) for start in starts]
        capacity = random.randrange(5)
        found.add(time := first_overload(uses, capacity))
        assert time == first_crowded_instant(uses, capacity)
        spans = [(start, end) for start, end, _ in uses]
        assert first_overlap(spans) == first_crowded_instant([(*span, 1) for span in spans], 1)
    assert {None, -3, 0, 7} <= found


def test_several_resources_are_checked_as_each_alone():
    random, blamed = Random(2), set()
    for _ in range(1000):
        starts = random.choices(range(-3, 8), k=random.randrange(6))
        uses = [(start, start + random.randrange(4), random.choices(range(4), k=2)) for start in starts]
        capacities = random.choices(range(5), k=2)
        times = [
            first_crowded_instant([(start, end, amounts[k]) for start, end, amounts in uses], capacities[k])
            for k in range(2)
        ]
        blamed.add(k := next((k for k in range(2) if times[k] is not None), None))
        if k is None:
            check_capacities(uses, capacities)
        else:
            with pytest.raises(InvalidSolution, match=f"resource {k + 1} .* at time {times[k]}$"):
                check_capacities(uses, capacities)
    assert blamed == {None, 0, 1}
