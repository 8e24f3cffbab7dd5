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
    total = seconds * (replay["repeats"] if replay else _cores(solver))
    if passes := plan.get("further_passes"):
        total += passes * (SLOWDOWN * seconds + 10)
    return total + limit if replay and solver["name"] == plan["baseline"] else total


def full_seconds(plan: Record, rows: Sequence[Row]) -> float:
    """From a pilot's rows: a run that proved its answer will cost the same, and any other its full limit."""
    pilot, replay, limit = plan["pilot"], plan.get("replay"), plan["limits"].get("time", math.inf)
    cores = {solver["name"]: _cores(solver) for solver in plan["solvers"]}
    passes = (replay["repeats"] if replay else 1) + plan.get("further_passes", 0)
    total = 0.0
    for row in rows:
        seconds, records = row["time"] or 0, bool(replay) and row["solver"] == plan["baseline"]
        if row["status"] not in PROVED:  # a tiny limit is overrun by far more than a long one
            seconds = min(seconds, replay["time"] if replay and not records else limit) / pilot["factor"]
        total += seconds * (passes + records) * cores[row["solver"]]
    return total / len(rows) * len(plan["solvers"]) * _cases_in_full(plan)


def most_full_seconds(plan: Record) -> float:
    """The bound on the experiment that this is a pilot of."""
    full, factor = dict(plan), plan["pilot"]["factor"]
    for key in ("limits", "replay"):
        if "time" in plan.get(key, ()):
            full[key] = plan[key] | {"time": plan[key]["time"] / factor}
    return sum(most_seconds(full, solver) for solver in plan["solvers"]) * _cases_in_full(plan)


def _cases_in_full(plan: Record) -> int:
    return plan["pilot"]["of_instances"] * len(plan["seeds"])


def _cores(solver: Record) -> int:
    """Those held for each second of its time. Racers divide the limit, and a program may leave some idle."""
    return 1 if solver.get("engine") == "race" else solver.get("cpus", 1)
