"""Results that cannot all be true, and runs that broke."""

import math
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from operator import itemgetter
from typing import Any

from portfolio.analysis.fronts import points_of
from portfolio.analysis.quality import same_objective
from portfolio.analysis.statuses import BROKEN, FOUND, PROVED
from solver_core.dominance import covers

Run = Mapping[str, Any]
# The lower and upper bound by instance. The lower one is infinite if there is no solution.
Published = Mapping[str, tuple[float | None, float | None]]
Claim = tuple[float, str, Run | None]  # a value to minimise, words with a place for it, and whose claim it is


def faults(rows: Sequence[Run], published: Published, variants: Mapping[str, str] | None = None) -> list[str]:
    return broken_runs(rows) + contradictions(rows, published, variants)


def broken_runs(rows: Iterable[Run]) -> list[str]:
    broken = (row for row in rows if row["status"] in BROKEN)
    return [f"{row['instance']}: {_who(row)} ended in {row['status']}: {row['notes']}" for row in broken]


def contradictions(
    rows: Iterable[Run], published: Published, variants: Mapping[str, str] | None = None
) -> list[str]:
    """One line for each instance on which the claims conflict.

    `variants` names the solvers that solve a variant of the problem. They answer only to each other.
    """
    found = []
    groups = defaultdict(list)
    for row in rows:
        if row["status"] not in BROKEN:
            groups[row["instance"], (variants and variants.get(row["solver"])) or ""].append(row)
    for (instance, variant), runs in groups.items():
        bounds = (None, None) if variant else published.get(instance, (None, None))
        if conflict := _conflict(runs, *bounds) or _miscount(runs) or _beaten_front(runs):
            found.append(f"{instance}: contradiction: {conflict}")
    return found


def sign_of(row: Run) -> int:
    """Times this, an objective is one to minimise."""
    return -1 if row.get("sense") == "maximize" else 1


def _conflict(runs: list[Run], lower: float | None, upper: float | None) -> str | None:
    """Every claim bounds the optimum from below or above; they conflict if the tightest two cross."""
    sign = min(map(sign_of, runs))
    if sign < 0 and (other := next((row for row in runs if row.get("sense") == "minimize"), None)):
        return f"{_who(other)} minimised, but {_who(min(runs, key=sign_of))} maximised"
    at_least = [claim for row in runs for claim in _at_least(row, sign)]
    at_most = [claim for row in runs if (claim := _at_most(row, sign))]
    if lower == math.inf:
        at_least.append((math.inf, "it is published as infeasible", None))
    elif lower is not None:
        (at_least if sign > 0 else at_most).append((sign * lower, "the published lower bound is {}", None))
    if upper is not None:
        (at_most if sign > 0 else at_least).append((sign * upper, "the published upper bound is {}", None))
    return _crossing(at_least, at_most, sign)


def _miscount(runs: list[Run]) -> str | None:
    """Every count bounds the number of solutions from below, and a complete one from above too."""
    counting = [row for row in runs if row.get("all_solutions") and row["solutions"] is not None]
    return _crossing(
        [(row["solutions"], "found {} solution(s)", row) for row in counting],
        [(row["solutions"], "counted {} in all", row) for row in counting if row["status"] in PROVED],
    )


def _beaten_front(runs: list[Run]) -> str | None:
    """A complete front covers every point of every other."""
    fronts = [(row, points_of(row)) for row in runs if row.get("front")]
    for row, complete in fronts:
        for other, points in fronts if row["status"] == "optimal" else ():
            for point in points:
                if not any(covers(each, point, row["front"]["lexicographic"]) for each in complete):
                    return f"{_who(row)} proved its front complete, but {_who(other)} found {point}"
    return None


def _crossing(at_least: list[Claim], at_most: list[Claim], sign: int = 1) -> str | None:
    if not at_least or not at_most:
        return None
    low, high = max(at_least, key=itemgetter(0)), min(at_most, key=itemgetter(0))
    are_whole = isinstance(low[0], int) and isinstance(high[0], int)  # and perhaps too large for a float
    if low[0] <= high[0] or (not are_whole and same_objective(float(low[0]), float(high[0]))):
        return None
    return f"{_text(*low, sign)}, but {_text(*high, sign)}"


def _at_least(row: Run, sign: int) -> Iterator[Claim]:
    if row["status"] == "infeasible":
        if row.get("upper_bound") is not None:
            yield sign * row["upper_bound"] + 1, f"proved that nothing reaches {row['upper_bound']}", row
        else:
            yield math.inf, "proved it infeasible", row
        return
    if row["status"] == "optimal" and row["objective"] is not None:
        yield sign * row["objective"], "proved {} optimal", row
    if row["bound"] is not None:
        yield sign * row["bound"], "proved the bound {}", row


def _at_most(row: Run, sign: int) -> Claim | None:
    if row["objective"] is not None:
        words = "proved {} optimal" if row["status"] == "optimal" else "found a solution of {}"
        return sign * row["objective"], words, row
    return (sys.float_info.max, "found a solution", row) if row["status"] in FOUND else None


def _text(value: float, words: str, row: Run | None, sign: int) -> str:
    text = words.format(str(sign * value).removesuffix(".0"))
    return f"{_who(row)} {text}" if row else text


def _who(row: Run) -> str:
    return f"{row['solver']} (seed {row['seed']})"
