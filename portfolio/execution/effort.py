"""What an experiment costs in seconds of one core, set-up aside, from the record of its plan."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from portfolio.analysis.statuses import PROVED
from portfolio.execution.repeated_search import SLOWDOWN
from portfolio.results.rows import Row

Record = Mapping[str, Any]


def most_seconds(plan: Record, solver: Record) -> float:
    """Of one run, with its repeats and further passes. The baseline's includes the recording."""
    limit, replay = plan["limits"].get("time", math.inf), plan.get("replay")
    seconds = replay["time"] if replay else limit
    total = seconds * (replay["repeats"] if replay else solver.get("cpus", 1))
    if passes := plan.get("further_passes"):
        total += passes * (SLOWDOWN * seconds + 10)
    return total + limit if replay and solver["name"] == plan["baseline"] else total


def full_seconds(plan: Record, rows: Sequence[Row]) -> float:
    """From a pilot's rows: a run that proved its answer will cost the same, and any other its full limit."""
    pilot, replay = plan["pilot"], plan.get("replay")
    cpus = {solver["name"]: solver.get("cpus", 1) for solver in plan["solvers"]}
    passes = (replay["repeats"] if replay else 1) + plan.get("further_passes", 0)
    most = {solver["name"]: most_seconds(plan, solver) for solver in plan["solvers"]}
    total = 0.0
    for row in rows:
        recordings = bool(replay) and row["solver"] == plan["baseline"]
        seconds = (row["time"] or 0) * (passes + recordings) * cpus[row["solver"]]
        if row["status"] not in PROVED:  # a tiny limit is overrun by far more than a long one
            seconds = min(seconds, most[row["solver"]]) / pilot["factor"]
        total += seconds
    return total / len(rows) * pilot["of_instances"] * len(plan["solvers"]) * len(plan["seeds"])
