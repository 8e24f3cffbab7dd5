from dataclasses import dataclass


@dataclass(frozen=True)
class LaggedActivity:
    duration: int
    demands: tuple[int, ...]  # one per resource
    # Sorted pairs of a successor, counted from 0, and the least time from this start to its start.
    lags: tuple[tuple[int, int], ...]


@dataclass(frozen=True)
class LaggedProject:
    """The first activity starts at 0, and the start of the last is the objective."""

    capacities: tuple[int, ...]
    activities: tuple[LaggedActivity, ...]
