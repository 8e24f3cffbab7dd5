"""What a propagator gains, and what a better one would (Van Cauwelaert 2018, section 3.3)."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from portfolio.analysis.fictional import Fictional
from portfolio.analysis.statuses import BROKEN, PROVED
from portfolio.errors import InputError, as_input_error
from solver_core.errors import unknown

Row = Mapping[str, Any]
GAIN_COLUMNS = ["solver", "propagator", "runs", "unfinished", "actual", "activation_control", "upper_bound"]


def with_fictional(
    rows: Sequence[Row], specs: Iterable[Fictional], baselines: Collection[str] = ()
) -> list[dict[str, Any]]:
    """The rows of further solvers: one for each spec and each real solver that it applies to."""
    by_solver = _by_solver(rows)
    tracked = {solver: _tracked_rules(own) for solver, own in by_solver.items()}
    names, extra = set(by_solver), []
    for spec in specs:
        solvers = _solvers_for(spec, tracked, baselines)
        for solver in solvers:
            name = spec.label(solver)
            if spec.name:
                name = spec.name if len(solvers) == 1 else f"{solver} ({spec.name})"
            if name in names:
                raise InputError(f"two solvers are named {name!r}: give the fictional one another `name`")
            names.add(name)
            with as_input_error():
                extra += [_fictional_row(row, spec, name) for row in by_solver[solver]]
    return extra


def gains(rows: Sequence[Row], baseline: str | None) -> pd.DataFrame:
    """Per solver, the share of runs on which it is no slower than the baseline.

    That is as it is, with a perfect guard on the rules that the baseline lacks, and with those rules free.
    The last two need tracking. A run that did not finish gains nothing, except in the upper bound, which
    counts it unless its time so far rules a gain out. Empty without replay or tracking.
    """
    by_solver = _by_solver(rows)
    reference = by_solver.pop(baseline or "", [])
    if not any(row.get("replayed") is not None or row.get("tracking") for row in reference):
        return pd.DataFrame(columns=GAIN_COLUMNS)
    to_beat = {(row["instance"], row["seed"]): _time(row) for row in reference}
    table = []
    for solver, own in by_solver.items():
        paired = [(row, to_beat[key]) for row in own if (key := (row["instance"], row["seed"])) in to_beat]
        if not paired:
            continue
        tracked = _tracked_rules(own)
        added = "+".join(sorted(_named_rules(own) - _named_rules(reference)))
        guarded, free = (
            Fictional(propagator=added or "-", **change) for change in ({"guard": 0}, {"reduce": 1})
        )
        unfinished = sum(math.isinf(_time(row)) for row, _ in paired)
        potential = [_gain(paired, guarded), _possible_gain(paired, free)] if tracked else [math.nan] * 2
        table.append([solver, added, len(paired), unfinished, _gain(paired, None), *potential])
    return pd.DataFrame(table, columns=GAIN_COLUMNS)


def _by_solver(rows: Sequence[Row]) -> dict[str, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        if not row.get("fictional"):
            groups[row["solver"]].append(row)
    return groups


def _tracked_rules(rows: list[Row]) -> set[str]:
    return {rule for row in rows for rule in row.get("tracking") or ()}


def _named_rules(rows: list[Row]) -> set[str]:
    return _tracked_rules(rows).union((rows[0].get("propagators") or "").split())


def _solvers_for(spec: Fictional, tracked: dict[str, set[str]], baselines: Collection[str]) -> list[str]:
    """Those that have the propagator; a baseline only if it is named, or no other has it."""
    if spec.solver is not None and spec.solver not in tracked:
        raise InputError(unknown("solver", spec.solver, tracked))
    candidates = {solver: rules for solver, rules in tracked.items() if spec.solver in (None, solver)}
    rules = set().union(*candidates.values())
    if not rules:
        raise InputError("fictional propagators need tracked runs: set `track: true` and run again")
    with as_input_error():
        spec.require_among(rules)
    having = [solver for solver, own in candidates.items() if any(map(spec.covers, own))]
    return [solver for solver in having if solver not in baselines] or having


def _saving(row: Row, spec: Fictional | None) -> float:
    tracking = row.get("tracking") or {}
    return sum(spec.saving(rule, each) for rule, each in tracking.items() if spec and spec.covers(rule))


def _fictional_row(row: Row, spec: Fictional, name: str) -> dict[str, Any]:
    fictional = {**row, "solver": name, "fictional": True, "tracking": None, "solution": None}
    if row.get("time"):
        factor = max(0.0, 1 - _saving(row, spec) / row["time"])
        fictional["time"] = factor * row["time"]
        fictional["wall_time"] = row.get("wall_time") and factor * row["wall_time"]
        fictional["incumbents"] = [[factor * when, value] for when, value in row.get("incumbents") or ()]
    return fictional


def _time(row: Row) -> float:
    finished = row["status"] in PROVED if row.get("replayed") is None else row["replayed"]
    return row["time"] if finished and row["status"] not in BROKEN else math.inf


def _possible_gain(paired: list[tuple[Row, float]], spec: Fictional) -> float:
    def at_least(row: Row) -> float:
        return row["time"] - _saving(row, spec) if row.get("tracking") else 0.0

    return sum(at_least(row) <= to_beat for row, to_beat in paired) / len(paired)


def _gain(paired: list[tuple[Row, float]], spec: Fictional | None) -> float:
    times = ((_time(row) - _saving(row, spec), to_beat) for row, to_beat in paired)
    return sum(math.isfinite(time) and time <= to_beat for time, to_beat in times) / len(paired)
