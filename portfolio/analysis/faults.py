"""Results that cannot all be true, and runs that broke."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from portfolio.analysis.statuses import BROKEN

Published = Mapping[str, tuple[int | None, int | None]]  # lower and upper bound by instance


class Claim(NamedTuple):
    value: float
    text: str


def faults(rows: Iterable[Mapping[str, Any]], published: Published) -> list[str]:
    """One line for each broken run, and one for each instance on which the claims conflict."""
    found = []
    by_instance = defaultdict(list)
    for row in rows:
        if row["status"] in BROKEN:
            found.append(f"{row['instance']}: {_who(row)} ended in {row['status']}: {row['notes']}")
        else:
            by_instance[row["instance"]].append(row)
    for instance, runs in by_instance.items():
        if conflict := _conflict(runs, *published.get(instance, (None, None))):
            found.append(f"{instance}: contradiction: {conflict}")
    return found


def _conflict(runs: list[Mapping[str, Any]], lower: int | None, upper: int | None) -> str | None:
    """Every claim bounds the optimum from below or above; they conflict if the tightest two cross."""
    at_least = [claim for row in runs if (claim := _at_least(row))]
    at_most = [claim for row in runs if (claim := _at_most(row))]
    if lower is not None:
        at_least.append(Claim(lower, f"the published lower bound is {lower}"))
    if upper is not None:
        at_most.append(Claim(upper, f"the published upper bound is {upper}"))
    if at_least and at_most and max(at_least).value > min(at_most).value:
        return f"{max(at_least).text}, but {min(at_most).text}"
    return None


def _at_least(row: Mapping[str, Any]) -> Claim | None:
    if row["status"] == "infeasible":
        if row.get("upper_bound") is not None:
            return Claim(
                row["upper_bound"] + 1, f"{_who(row)} proved that nothing reaches {row['upper_bound']}"
            )
        return Claim(math.inf, f"{_who(row)} proved it infeasible")
    if row["status"] == "optimal" and row["objective"] is not None:
        return Claim(row["objective"], f"{_who(row)} proved {row['objective']} optimal")
    return (
        None if row["bound"] is None else Claim(row["bound"], f"{_who(row)} proved the bound {row['bound']}")
    )


def _at_most(row: Mapping[str, Any]) -> Claim | None:
    if row["objective"] is not None:
        verb = "proved {} optimal" if row["status"] == "optimal" else "found a solution of {}"
        return Claim(row["objective"], f"{_who(row)} {verb.format(row['objective'])}")
    return Claim(0, f"{_who(row)} found a solution") if row["status"] in ("optimal", "feasible") else None


def _who(row: Mapping[str, Any]) -> str:
    return f"{row['solver']} (seed {row['seed']})"
