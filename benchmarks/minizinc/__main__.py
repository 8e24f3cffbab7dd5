"""Runs the suite in $PORTFOLIO_DATA/minizinc, and compares with its answers.csv."""

import argparse
import json
import math
import re
import statistics
import time
from collections import defaultdict
from pathlib import Path
from typing import Any

from benchmarks.minizinc.loading import MEASURES
from benchmarks.minizinc.sides import SIDES, Case, cases, contradiction, measure

SHORTEST_FOR_A_RATE = 0.02  # seconds
UNFINISHED = 3  # the exit code of a part that leaves runs to do

Rows = dict[str, dict[str, dict[str, Any]]]  # by side and instance


def summarise(rows: Rows, chosen: list[Case]) -> bool:
    """Whether every target that these rows bear on is met."""
    met, counts = [], {}
    for side, own in rows.items():
        done = [(case, own[case.name]) for case in chosen if case.name in own]
        faults = [f"{case.name}: {fault}" for case, row in done if (fault := contradiction(row, case.known))]
        finished = sum(row["status"] in ("optimal", "infeasible") for _, row in done)
        counts[side] = finished
        met.append(side in ("gecode", "chuffed") or not faults)
        print(
            f"{side}: finished {finished} of {len(done)}, with {len(faults)} contradictions",
            *faults,
            sep="\n  ",
        )
    if "auto" in counts:
        met += [counts["auto"] >= 1.4 * counts.get("gecode", 0), counts["auto"] > counts.get("chuffed", -1)]
    by_model = defaultdict(list)
    for case in chosen:
        pair = [rows.get(side, {}).get(case.name) for side in ("annotation", "gecode")]
        rates = [
            row["nodes"] / row["time"]
            for row in pair
            if row and row["nodes"] and row["time"] >= SHORTEST_FOR_A_RATE
        ]
        if len(rates) == 2:
            by_model[case.known["model"]].append(rates[0] / rates[1])
    if by_model:
        ratios = [ratio for each in by_model.values() for ratio in each]
        means = sorted((statistics.geometric_mean(each), model) for model, each in by_model.items())
        mean = statistics.geometric_mean(ratios)
        print(f"nodes per second over Gecode's: {mean:.2f} on {len(ratios)} instances")
        print("  lowest:", ", ".join(f"{model} {ratio:.2f}" for ratio, model in means[:8]))
        met += [mean >= 1.5, means[0][0] >= 0.5]
    return all(met)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "sides", nargs="*", help=f"of {', '.join([*SIDES, *MEASURES])}; none only summarises --rows"
    )
    parser.add_argument("--seconds", type=float, default=4.0)
    parser.add_argument("--match", default="", help="a regular expression for the instances")
    parser.add_argument("--every", type=int, default=1, help="take every so many instances")
    parser.add_argument(
        "--rows", type=Path, help="a file that collects rows over several calls; its runs are not repeated"
    )
    parser.add_argument("--part", type=float, default=math.inf, help="start no run after so many seconds")
    parser.add_argument("--chuffed", default="minizinc", help="a MiniZinc that has Chuffed")
    options = parser.parse_args()
    if unknown := set(options.sides) - {*SIDES, *MEASURES}:
        parser.error(f"there is no side {unknown.pop()}")
    chosen = [case for case in cases() if re.search(options.match, case.name)][:: options.every]
    rows: Rows = defaultdict(dict)
    for line in options.rows.read_text().splitlines() if options.rows and options.rows.exists() else ():
        row = json.loads(line)
        rows[row["side"]][row["instance"]] = row
    deadline = time.monotonic() + options.part
    for case in chosen:
        for side in (side for side in options.sides if side in SIDES and case.name not in rows[side]):
            if time.monotonic() > deadline:
                raise SystemExit(UNFINISHED)
            row = {
                "side": side,
                "instance": case.name,
                **measure(side, case, options.seconds, options.chuffed),
            }
            rows[side][case.name] = row
            print(
                f"{case.name[:55]:55} {side:10} {row['status']:10} {row['objective']!s:>9}",
                f"{row['time'] or 0:6.2f} s {row['nodes'] or 0:10,}",
                flush=True,
            )
            if options.rows:
                with options.rows.open("a") as file:
                    print(json.dumps(row), file=file)
    met = summarise(rows, chosen)
    for side in (side for side in options.sides if side in MEASURES):
        met &= MEASURES[side](chosen)
    raise SystemExit(0 if met else 1)


main()
