"""`profile`, `report` and the page on 100,000 made-up rows, and on ten times as many.

python -m benchmarks.report_scale [--rows N] [--keep DIR]
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from random import Random

import pandas as pd

from benchmarks.browser import chromium, opened
from benchmarks.support import conclude
from portfolio.execution.provenance import provenance
from portfolio.problems.picture import Bar, Picture
from portfolio.report import pictures
from portfolio.report.terminal import print_frame
from portfolio.results.journal import FILE_NAME, JournalWriter, planned_runs
from portfolio.results.rows import blank_row

SOLVERS, TASKS, TIME_LIMIT = 10, 30, 60


def make_up(folder: Path, rows: int) -> None:
    """A result folder with solutions, incumbents and pictures, and the same runs as table.csv."""
    folder.mkdir(parents=True, exist_ok=True)
    plan = {
        "name": "scale",
        "problem": "rcpsp",
        "baseline": None,
        "limits": {"time": TIME_LIMIT},
        "seeds": [1],
        "solvers": [{"name": f"solver{n}", "key": str(n)} for n in range(SOLVERS)],
        "instances": [
            {"name": f"i{n}", "key": str(n), "lower": None, "upper": None, "labels": [f"set{n % 4}"]}
            for n in range(rows // SOLVERS)
        ],
    }
    random, table, drawn = Random(1), ["instance,solver,status,time"], [json.dumps(pictures.HEADER)]
    usual = (
        blank_row() | provenance() | {"solution": {"starts": list(range(TASKS))}, "finished_at": time.time()}
    )
    picture = Picture([Bar("activities", n, n + 3, str(n), 0) for n in range(TASKS)])._asdict()
    with closing(JournalWriter(folder)) as journal:
        journal.append("plan", plan)
        for number, (key, instance, solver, seed) in enumerate(planned_runs(plan)):
            seconds = min(TIME_LIMIT, random.lognormvariate(number % SOLVERS / 5, 2))
            status, objective = ("optimal", 100) if seconds < TIME_LIMIT else ("feasible", 105)
            row = {"key": key, "instance": instance, "solver": solver, "seed": seed, "status": status}
            row |= {"objective": objective, "bound": 100, "time": seconds, "wall_time": 1.01 * seconds}
            row |= {"nodes": int(2e5 * seconds), "backtracks": int(1e5 * seconds), "solutions": 3}
            row["incumbents"] = [[round(seconds / 4**n, 6), objective + 9 * n] for n in (2, 1, 0)]
            journal.append("run", usual | row)
            table.append(f"{instance},{solver},{status},{seconds}")
            if number % SOLVERS == 0:
                drawn.append(json.dumps({"key": key, **picture}, separators=(",", ":")))
    (folder / pictures.FILE_NAME).write_text("\n".join(drawn), encoding="utf-8")
    (folder / "table.csv").write_text("\n".join(table), encoding="utf-8")


def seconds_of(action: Callable[[], object]) -> float:
    began = time.perf_counter()
    action()
    return time.perf_counter() - began


def command_seconds(folder: Path) -> dict[str, float]:
    def python(*arguments: object) -> float:
        command = [sys.executable, *map(str, arguments)]
        return seconds_of(lambda: subprocess.run(command, check=True, stdout=subprocess.DEVNULL))

    parse = "import json, sys\nfor line in open(sys.argv[1], 'rb'): json.loads(line)"
    seconds = {"peer: only parse the journal": python("-c", parse, folder / FILE_NAME)}
    for name, source in (("folder", folder), ("CSV", folder / "table.csv")):
        for command in ("profile", "report"):
            seconds[f"{command}, {name}"] = python("-m", "portfolio", command, source)
    return seconds


def page_seconds(folder: Path) -> dict[str, float]:
    with chromium() as browser:
        began = time.perf_counter()
        page, complaints = opened(browser, folder / "report.html")
        seconds = {"page: open": time.perf_counter() - began}
        for name, selector in (("baseline", "[name=baseline]"), ("sort", "#run-table th:nth-child(8)")):
            began = time.perf_counter()
            page.dispatch_event(selector, "click")
            page.wait_for_selector("#profiles:not([aria-busy])")
            seconds[f"page: {name}"] = time.perf_counter() - began
    if complaints:
        sys.exit(f"the page failed: {complaints}")
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=100_000)
    parser.add_argument("--keep", type=Path, help="make the rows here, or use those that are here")
    arguments, measured = parser.parse_args(), {}
    with tempfile.TemporaryDirectory() as scratch:
        for rows in (arguments.rows, 10 * arguments.rows):
            folder = (arguments.keep or Path(scratch)) / str(rows)
            if not (folder / "table.csv").exists():
                make_up(folder, rows)
            measured[f"{rows:,} rows"] = command_seconds(folder) | page_seconds(folder)
    table = pd.DataFrame(measured)
    small, large = (column for _, column in table.items())
    print_frame(table.assign(growth=large / small).reset_index(names="seconds"))
    conclude(
        {
            "profile takes under 5 s": small.filter(like="profile").max() < 5,
            "report takes under 30 s": small.filter(like="report").max() < 30,
            "the page answers a control within 1 s": small[["page: baseline", "page: sort"]].max() < 1,
            "ten times the rows cost at most twelve times as much": (large / small).iloc[1:5].max() <= 12,
        }
    )


if __name__ == "__main__":
    main()
