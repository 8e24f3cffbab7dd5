"""100,000 tiny runs on two cores: their rate, the driver's memory, and a resume with nothing to do."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.support import conclude
from portfolio.results.journal import read_journal

LEAST_RATE, MOST_MEMORY, LONGEST_RESUME = 500, 1e9, 10
INSTANCES, SEEDS = 1000, 25
CONFIG = """
problem: jobshop
instances:
  - generate: {{count: {instances}, jobs: 3, machines: 3}}
grid: {{searches: [cos, set-times, first-fail, static]}}
seeds: {seeds}
limits: {{time: 10, backtracks: 100}}
"""


def run(folder: Path, instances: int, seeds: int) -> tuple[float, int]:
    """The seconds of the whole command, and the peak memory of the driver in bytes."""
    folder.mkdir(exist_ok=True)
    (config := folder / "config.yaml").write_text(CONFIG.format(instances=instances, seeds=[*range(seeds)]))
    command = [sys.executable, "-m", "portfolio", "run", str(config), "--out", str(folder), "--workers", "2"]
    began = time.perf_counter()
    driver = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(driver.pid, 0)
    driver.returncode = os.waitstatus_to_exitcode(status)
    if driver.returncode:
        sys.exit(f"portfolio run exited with {driver.returncode}")
    return time.perf_counter() - began, 1024 * usage.ru_maxrss


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        run(Path(name, "compile"), 1, 1)
        seconds, memory = run(folder := Path(name, "runs"), INSTANCES, SEEDS)
        resume, memory_on_resume = run(folder, INSTANCES, SEEDS)
        runs = len(read_journal(folder, ("status",)).rows)
    rate, memory = runs / seconds, max(memory, memory_on_resume)
    print(f"{runs:,} runs in {seconds:.0f} s, with start-up and the report")
    conclude(
        {
            f"{rate:,.0f} runs a second, at least {LEAST_RATE}": rate >= LEAST_RATE,
            f"driver memory {memory / 1e6:,.0f} MB, under {MOST_MEMORY / 1e6:,.0f}": memory < MOST_MEMORY,
            f"resume in {resume:.1f} s, under {LONGEST_RESUME}": resume < LONGEST_RESUME,
        }
    )


if __name__ == "__main__":
    main()
