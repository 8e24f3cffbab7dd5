"""Steps that checkers share. Nothing here comes from the solver."""

from collections.abc import Iterable, Sequence
from itertools import accumulate

from portfolio.problems.base import Answer, InvalidSolution


def whole_numbers(answer: Answer, key: str, count: int, allowed: range | None = None) -> list[int]:
    numbers = answer.get(key)
    if not isinstance(numbers, list) or len(numbers) != count or set(map(type, numbers)) - {int}:
        raise InvalidSolution(f"expected {count} whole numbers as {key}")
    if allowed is not None and not all(number in allowed for number in numbers):
        raise InvalidSolution(f"{key} must lie from {allowed.start} to {allowed.stop - 1}")
    return numbers


def starts_of(answer: Answer, count: int) -> list[int]:
    starts = whole_numbers(answer, "starts", count)
    if min(starts, default=0) < 0:
        raise InvalidSolution(f"task {starts.index(min(starts)) + 1} starts before time 0")
    return starts


def first_overlap(spans: Iterable[tuple[int, int]]) -> int | None:
    """The first time that two spans [start, end) share, if any."""
    free_from = None
    for start, end in sorted(spans):
        if start < end:
            if free_from is not None and start < free_from:
                return start
            free_from = end
    return None


def first_overload(uses: Iterable[tuple[int, int, int]], capacity: int) -> int | None:
    """The first time at which the uses, each a start, an end and an amount, exceed the capacity, if any."""
    changes: list[tuple[int, int]] = []
    for start, end, amount in uses:
        if start < end and amount:
            changes += (start, amount), (end, -amount)
    load = 0
    for time, change in sorted(changes):  # at one time, ends come before starts
        load += change
        if load > capacity:
            return time
    return None


def check_capacities(uses: Iterable[tuple[int, int, Sequence[int]]], capacities: Sequence[int]) -> None:
    """As `first_overload`, for uses with one amount for each resource. It sorts them once for all."""
    changes: list[tuple[int, int, Sequence[int]]] = []
    for start, end, amounts in uses:
        if start < end:
            changes += (start, 1, amounts), (end, -1, amounts)
    changes.sort()
    for resource, capacity in enumerate(capacities):
        loads = list(accumulate([sign * amounts[resource] for _, sign, amounts in changes]))
        if max(loads, default=0) > capacity:
            time = next(change[0] for change, load in zip(changes, loads, strict=True) if load > capacity)
            raise InvalidSolution(f"resource {resource + 1} is over its capacity {capacity} at time {time}")
