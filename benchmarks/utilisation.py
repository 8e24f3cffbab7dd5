"""How much of two cores goes into solving, over 2,000 runs of 50 ms."""

import os
import tempfile
from pathlib import Path

import portfolio
from benchmarks.support import conclude
from portfolio.results.loading import load_results

TARGET = 0.95
WORKERS = 2
WARM_UP_RUNS = 100  # by then both workers are up and have loaded every kernel

# Tight enough that no run ends before its limit.
CONFIG = """
problem: rcpsp
instances:
  - generate: {count: 250, tasks: 30, resource_factor: 1, resource_strength: 0.15}
grid: {searches: [cos, set-times, first-fail, lns]}
seeds: [1, 2]
limits: {time: 0.05}
"""


def main() -> None:
    os.environ["RAY_worker_niceness"] = "0"  # noqa: SIM112 (or whatever else runs here comes first)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "config.yaml").write_text(CONFIG)
        portfolio.run(folder / "config.yaml", out=folder, workers=WORKERS)
        rows = load_results(folder).rows
    began = sorted(row["finished_at"] for row in rows)[WARM_UP_RUNS]
    ended = max(row["finished_at"] for row in rows)
    counted = [row for row in rows if row["finished_at"] - row["wall_time"] >= began]
    busy, elapsed, setup = (
        sum(row[name] for row in counted) / (WORKERS * (ended - began))
        for name in ("time", "wall_time", "setup_time")
    )
    mean = sum(row["time"] for row in rows) / len(rows)
    print(f"{len(rows):,} runs of {1000 * mean:.1f} ms on average; {ended - began:.1f} s after start-up")
    print(
        f"Lost to building stores {setup:.1%}; to checks, Python and other processes during search "
        f"{elapsed - busy:.1%}; between runs {1 - elapsed - setup:.1%}"
    )
    conclude(
        {f"share of both cores in propagation and search {busy:.1%}, at least {TARGET:.0%}": busy >= TARGET}
    )


if __name__ == "__main__":
    main()
