"""The checked solutions of a run with several objectives that no other beats."""

from typing import Any

from portfolio.problems.base import Answer, Tradeoff
from solver_core.dominance import Point, covers


class CheckedFront:
    def __init__(self, tradeoff: Tradeoff) -> None:
        self._tradeoff = tradeoff
        self._points: dict[Point, dict[str, Any]] = {}

    def point_of(self, criteria: dict[str, int]) -> Point:
        return tuple(criteria[name] for name in self._tradeoff.criteria)

    def add(self, criteria: dict[str, int], answer: Answer) -> bool:
        """Whether it is now the first: the best by the first objective, then by the second, and so on."""
        point, in_order = self.point_of(criteria), self._tradeoff.is_lexicographic
        if any(covers(each, point, in_order) for each in self._points):
            return False
        kept = {each: own for each, own in self._points.items() if not covers(point, each, in_order)}
        self._points = kept | {point: {"criteria": criteria, "solution": answer}}
        return point == min(self._points)

    def record(self) -> dict[str, Any]:
        """The field `front` of a row."""
        return {
            "objectives": list(self._tradeoff.criteria),
            "lexicographic": self._tradeoff.is_lexicographic,
            "points": [self._points[point] for point in sorted(self._points)],
        }
