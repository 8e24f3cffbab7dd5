"""Steps that the checkers of scheduling problems share. Nothing here comes from the solver."""

from portfolio.problems.base import Answer, InvalidSolution


def starts_of(answer: Answer, count: int) -> list[int]:
    starts = answer.get("starts")
    if not isinstance(starts, list) or len(starts) != count or set(map(type, starts)) != {int}:
        raise InvalidSolution(f"expected {count} whole numbers as starts")
    if min(starts) < 0:
        raise InvalidSolution(f"task {starts.index(min(starts)) + 1} starts before time 0")
    return starts
