"""Learning in the one store, beside the last release and beside the same search without learning.

Usage: python -m benchmarks.learning [PANEL]... [--jobs N]
The sides take turns on each instance. Times are CPU seconds of search.
"""

import argparse
import compileall
import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from benchmarks import scheduling
from benchmarks.gecode_scheduling import CASES, MATCHING_RULES
from benchmarks.release import ROOT, Row, Side, checkout, compare
from benchmarks.support import conclude, public_file
from portfolio.experiment.instances import data_folder

SECONDS = 5
LONG_RUN = 600
HARD = 10_000  # backtracks
MOST_BACKTRACKS = 500_000  # a run that is stopped counts as this many
TIME_TABLE = {"propagators": ["time-table"]}

Targets = dict[str, bool]


def _projects(name: str) -> list[Path]:
    return sorted((data_folder() / "rcpsp" / name).iterdir())


def _totals(title: str, rows: Mapping[str, Sequence[Row]]) -> dict[str, tuple[int, float]]:
    totals = {side: (sum(map(_is_proof, own)), sum(row["time"] for row in own)) for side, own in rows.items()}
    for side, (proofs, seconds) in totals.items():
        print(f"{title}, {side}: {proofs} of {len(rows[side])} proved in {seconds:.1f} s", flush=True)
    return totals


def _is_proof(row: Row) -> bool:
    return row["status"] in ("optimal", "infeasible")


def plain_speed(release: Path, jobs: int) -> Targets:
    runs = [
        {
            "file": public_file(case.file),
            "problem": case.problem,
            "propagators": MATCHING_RULES[case.problem],
            "search": "static",
            "upper_bound": case.bound,
            "backtrack_limit": case.failure_limit,
        }
        for case in CASES
    ]
    rows = compare({"release": Side(release), "ours": Side(ROOT)}, runs * 5, jobs=1)
    old, new = (
        [min(row["time"] for row in own[k :: len(runs)]) for k in range(len(runs))] for own in rows.values()
    )
    ratios = [before / after for before, after in zip(old, new, strict=True)]
    print("failures per second over the release's:", " ".join(f"{ratio:.2f}" for ratio in ratios))
    trees = [[(row["nodes"], row["backtracks"]) for row in own] for own in rows.values()]
    mean = statistics.geometric_mean(ratios)
    return {
        f"without learning: {mean:.2f} times the speed, at least 0.97": mean >= 0.97,
        "the same trees": trees[0] == trees[1],
    }


def projects(release: Path, jobs: int) -> Targets:
    sides, met = {"release": Side(release), "auto": Side(ROOT), "time-table": Side(ROOT, TIME_TABLE)}, {}
    for name in ("j30", "pack", "j60"):
        runs = [{"file": file, "problem": "rcpsp", "time_limit": SECONDS} for file in _projects(name)]
        old, auto, named = _totals(name, compare(sides, runs, jobs)).values()
        met[f"{name}, time-table: as many proofs as the release"] = named[0] >= old[0]
        met[f"{name}, time-table: {named[1] / old[1]:.2f} times its time, at most 1.2"] = (
            named[1] <= 1.2 * old[1]
        )
        met[f"{name}, auto: {'as many' if name == 'j30' else 'more'} proofs"] = auto[0] >= old[0] + (
            name != "j30"
        )
        met[f"{name}, auto: {auto[1] / old[1]:.2f} times its time, at most 1"] = auto[1] <= old[1]
    return met


def shops(release: Path, jobs: int) -> Targets:
    panel = scheduling.PANELS["jobshop-proofs"]()
    runs = [
        {"file": public_file(name), "problem": "jobshop", "time_limit": panel.seconds, "seed": seed}
        for name in panel.files
        for seed in (1, 2, 3)
    ]
    old, new = _totals(
        "job shops", compare({"release": Side(release), "auto": Side(ROOT)}, runs, jobs)
    ).values()
    return {
        "job shops: as many proofs": new[0] >= old[0],
        f"job shops: {new[1] / old[1]:.2f} times the time, at most 1": new[1] <= old[1],
    }


def backtracks(release: Path, jobs: int) -> Targets:
    runs = [{"file": file, "problem": "rcpsp", "search": "cos"} for file in _projects("j30")]
    (trial,) = compare({"cos": Side(ROOT, {"backtrack_limit": HARD + 1})}, runs, jobs).values()
    hard = [run for run, row in zip(runs, trial, strict=True) if row["backtracks"] > HARD]
    sides = {
        str(on): Side(ROOT, {"learning": on, "backtrack_limit": MOST_BACKTRACKS}) for on in (False, True)
    }
    plain, learning = compare(sides, hard, jobs).values()
    ratio = statistics.geometric_mean(
        b["backtracks"] / a["backtracks"] for a, b in zip(plain, learning, strict=True)
    )
    print(
        f"cos proves {sum(map(_is_proof, plain))} of {len(hard)} hard files, "
        f"and {sum(map(_is_proof, learning))} with learning"
    )
    return {f"cos: {ratio:.3f} times the backtracks with learning, at most 0.1": ratio <= 0.1}


def plug_in(release: Path, jobs: int) -> Targets:
    """The first rule of the tutorial, which has no `explain`."""
    code = re.findall(
        r"```python\n(# pairs\.py\n.*?)```", (ROOT / "docs/start/tutorial.md").read_text(), re.DOTALL
    )[0]
    with tempfile.TemporaryDirectory() as folder:
        (plugin := Path(folder, "pairs.py")).write_text(code)
        settings = {
            "problem": "rcpsp",
            "plugins": [plugin],
            "propagators": ["time-table", "pairs"],
            "search": "cos",
        }
        runs = [settings | {"file": file, "time_limit": SECONDS} for file in _projects("j30")]
        rows = compare({f"learning {on}": Side(ROOT, {"learning": on}) for on in (False, True)}, runs, jobs)
    _totals("the tutorial's rule", rows)
    lost = [a["instance"] for a, b in zip(*rows.values(), strict=True) if _is_proof(a) and not _is_proof(b)]
    return {f"a rule without explain loses no proof to learning: it loses {lost or 'none'}": not lost}


def memory(release: Path, jobs: int) -> Targets:
    file = public_file("rcpsp/j120/j12036_1.sm")
    command = [sys.executable, "-m", "portfolio", "solve", str(file), "--problem=rcpsp", "--search=learning"]
    with subprocess.Popen(
        [*command, f"--time-limit={LONG_RUN}", "--json"], stdout=subprocess.PIPE
    ) as process:
        assert process.stdout
        row, (_, _, usage) = json.loads(process.stdout.read()), os.wait4(process.pid, 0)
    peak = usage.ru_maxrss / 1024
    return {f"{row['nogoods']:,} nogoods in {row['time']:.0f} s: {peak:.0f} MB, under 1,000": peak < 1000}


def start_up(release: Path, jobs: int) -> Targets:
    command = [
        sys.executable,
        "-m",
        "portfolio",
        "solve",
        str(public_file("jobshop/ft/ft06")),
        "--problem=jobshop",
    ]
    for package in ("portfolio", "solver_core"):  # as installing does
        compileall.compile_dir(ROOT / package, quiet=1)
    times = []
    with tempfile.TemporaryDirectory() as cache:
        for _ in range(6):
            began = time.perf_counter()
            subprocess.run(
                command, env=os.environ | {"PORTFOLIO_CACHE": cache}, check=True, capture_output=True
            )
            times.append(time.perf_counter() - began)
    cold, warm = times[0], statistics.median(times[1:])
    return {
        f"ft06, cold: {cold:.1f} s, at most 30": cold <= 30,
        f"ft06, warm: {warm:.2f} s, at most 1.5": warm <= 1.5,
    }


PANELS: dict[str, Callable[[Path, int], Targets]] = {
    each.__name__.replace("_", "-"): each
    for each in (plain_speed, projects, shops, backtracks, plug_in, memory, start_up)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("panels", nargs="*", metavar="PANEL", help=f"of {', '.join(PANELS)}; default: all")
    parser.add_argument("--jobs", type=int, default=min(2, os.cpu_count() or 1), help="instances at a time")
    arguments = parser.parse_args()
    if unknown := set(arguments.panels) - set(PANELS):
        parser.error(f"there is no panel {unknown.pop()}")
    met: dict[str, Any] = {}
    for name in arguments.panels or PANELS:
        met |= PANELS[name](checkout(), arguments.jobs)
    conclude(met)


if __name__ == "__main__":
    main()
