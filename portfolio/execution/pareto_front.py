"""The checked solutions of a run with several objectives that no other beats."""

from typing import Any

from portfolio.execution.observer import Observer
from portfolio.problems.base import Answer, Tradeoff
from solver_core.dominance import Point, covers


class CheckedFront:
    def __init__(self, tradeoff: Tradeoff, observer: Observer) -> None:
        self._tradeoff, self._observer = tradeoff, observer
        self._points: dict[Point, dict[str, Any]] = {}

    def point_of(self, criteria: dict[str, int]) -> Point:
        return tuple(criteria[name] for name in self._tradeoff.criteria)

    def add(self, criteria: dict[str, int], answer: Answer) -> bool:
        """Whether it is now the first: the best by the first objective, then by the second, and so on."""
        point, in_order = self.point_of(criteria), self._tradeoff.is_lexicographic
        if any(covers(each, point, in_order) for each in self._points):
            return False
        beaten = [each for each in self._points if covers(point, each, in_order)]
        for each in beaten:
            del self._points[each]
        self._points[point] = {"criteria": criteria, "solution": answer}
        self._observer.traded(point, self._points[point], beaten)
        return point == min(self._points)

    def record(self) -> dict[str, Any]:
        return front_record(self._tradeoff, [self._points[point] for point in sorted(self._points)])


def front_record(tradeoff: Tradeoff, entries: list[dict[str, Any]]) -> dict[str, Any]:
    """The field `front` of a row."""
    return {
        "objectives": list(tradeoff.criteria),
        "lexicographic": tradeoff.is_lexicographic,
        "points": entries,
    }
