"""A solution as plain data that the report can draw: bars on lanes, and step curves below them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple


class Bar(NamedTuple):
    """It covers [start, end). Bars that overlap on a lane are drawn one below the other."""

    lane: str
    start: float
    end: float
    label: str = ""
    group: int | None = None  # bars of a group, such as a job, share a colour; None is grey, as for a setup


class Curve(NamedTuple):
    """Each step is a position and the level from there on. `limit` is drawn as a dashed line."""

    name: str
    steps: Sequence[tuple[float, float]]
    limit: float | None = None


class Picture(NamedTuple):
    bars: Sequence[Bar]
    curves: Sequence[Curve] = ()
    lanes: Sequence[str] = ()  # from the top; lanes not named here follow as they first appear
    axis: str = "time"


def usage(name: str, uses: Iterable[tuple[float, float, float]], limit: float | None = None) -> Curve:
    """The sum over time of uses, each a start, an end and an amount."""
    changes: dict[float, float] = defaultdict(float)
    for start, end, amount in uses:
        changes[start] += amount
        changes[end] -= amount
    steps, level = [], 0.0
    for position, change in sorted(changes.items()):
        if change:
            level += change
            steps.append((position, level))
    return Curve(name, steps, limit)
