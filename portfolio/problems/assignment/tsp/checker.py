from portfolio.problems.base import Answer, InvalidSolution
from portfolio.problems.common.checking import whole_numbers


def tour_legs(answer: Answer, cities: int) -> list[tuple[int, int]]:
    """`tour` lists each city once, counted from 0. The last leg returns to the first city."""
    tour = whole_numbers(answer, "tour", cities, range(cities))
    if len(set(tour)) < cities:
        raise InvalidSolution("the tour visits a city twice")
    return list(zip(tour, tour[1:] + tour[:1], strict=True))
