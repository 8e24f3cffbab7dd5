"""The shape of an answer, for checkers."""

from portfolio.problems.base import Answer, InvalidSolution


def whole_numbers(answer: Answer, key: str, count: int, allowed: range | None = None) -> list[int]:
    numbers = answer.get(key)
    if not isinstance(numbers, list) or len(numbers) != count or set(map(type, numbers)) - {int}:
        raise InvalidSolution(f"expected {count} whole numbers as {key}")
    if allowed is not None and not all(number in allowed for number in numbers):
        raise InvalidSolution(f"{key} must lie from {allowed.start} to {allowed.stop - 1}")
    return numbers


def tour_legs(answer: Answer, cities: int) -> list[tuple[int, int]]:
    """`tour` lists each city once, counted from 0. The last leg returns to the first city."""
    tour = whole_numbers(answer, "tour", cities, range(cities))
    if len(set(tour)) < cities:
        raise InvalidSolution("the tour visits a city twice")
    return list(zip(tour, tour[1:] + tour[:1], strict=True))
