"""How much of two cores goes into solving, over 2,000 runs of 50 ms."""

import tempfile
import time
from collections import Counter
from contextlib import nullcontext
from pathlib import Path

from benchmarks.support import conclude
from portfolio.experiment.plan import load_plan
from portfolio.report.results import load_results
from portfolio.runner.driver import run_plan

TARGET = 0.9
WORKERS = 2

# Tight enough that no run ends before its limit.
CONFIG = """
problem: rcpsp
instances:
  - generate: {count: 250, tasks: 30, resource_factor: 1, resource_strength: 0.15}
grid: {searches: [cos, set-times, first-fail, lns]}
seeds: [1, 2]
limits: {time: 0.05}
"""


class Clock:
    """Start-up is over when the first row arrives."""

    def __init__(self) -> None:
        self.readings: list[tuple[float, int]] = []

    def update(self, statuses: Counter[str]) -> None:
        if statuses:
            self.readings.append((time.monotonic(), statuses.total()))


def main() -> None:
    clock = Clock()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "config.yaml").write_text(CONFIG)
        run_plan(load_plan(folder / "config.yaml"), folder, WORKERS, None, lambda *_: nullcontext(clock))
        runs = load_results(folder).runs
    (began, done_before), (ended, done) = clock.readings[0], clock.readings[-1]
    busy = runs["time"].mean() * (done - done_before) / (WORKERS * (ended - began))
    print(f"{len(runs):,} runs of {1000 * runs['time'].mean():.1f} ms on average, in {ended - began:.1f} s")
    conclude(
        {f"share of both cores in propagation and search {busy:.1%}, at least {TARGET:.0%}": busy >= TARGET}
    )


if __name__ == "__main__":
    main()
