"""The collector's ceiling: how many calls and rows a second it takes from workers that do no solving."""

import tempfile
import time
from pathlib import Path

import ray

from benchmarks.support import conclude
from portfolio.distributed.collector import briefing
from portfolio.distributed.pool import start_collector
from portfolio.distributed.session import ray_session
from portfolio.distributed.worker import LOAN_SECONDS
from portfolio.execution.execute import execute
from portfolio.execution.shards import Shard, Ticket
from portfolio.execution.work import missing_work
from portfolio.experiment.plan import load_plan
from portfolio.results.journal import Entry, JournalWriter, planned_runs

WORKERS = 1000
CALLS = {1: 10_000, 20: 5000, 200: 1000}  # by the rows in each
CONFIG = """
problem: rcpsp
instances: {generate: {tasks: 30}}
grid: {searches: [cos, set-times, first-fail, static]}
seeds: [1, 2, 3, 4, 5]
limits: {backtracks: 1000}
"""


def calls_per_second(folder: Path, shard: Shard, line: bytes, rows: int) -> float:
    """All workers call at once, and each call hands in rows and is lent as many jobs."""
    calls, jobs = CALLS[rows], (CALLS[rows] + 2 * WORKERS) * rows
    folder.mkdir()
    JournalWriter(folder).close()
    shards = [
        [Ticket((str(first + place),), 1, parcel, place) for place in range(len(shard))]
        for first in range(0, jobs, len(shard))
        for parcel in [shard[0].parcel + b"%d" % first]  # each instance has bytes of its own
    ]
    with briefing(folder, shards) as arguments:
        collector = start_collector(arguments)
        ray.get(collector.progress.remote([]))
        loans: list[list[Ticket]] = [[] for _ in range(WORKERS)]
        for wave in range(1 + calls // WORKERS):
            if wave == 1:  # the first only borrows
                began = time.perf_counter()
            entries = ([Entry(each.keys[0], "optimal", line) for each in loan] for loan in loans)
            loans = ray.get([collector.exchange.remote(e, worker, rows) for worker, e in enumerate(entries)])
        seconds = time.perf_counter() - began
        assert ray.get(collector.progress.remote([])).statuses.total() == calls * rows
        ray.kill(collector)
    return calls / seconds


def main() -> None:
    with tempfile.TemporaryDirectory() as name, ray_session("local", cpus=1):
        (config := Path(name, "config.yaml")).write_text(CONFIG)
        plan = load_plan(config)
        shard = missing_work(plan, plan.record(), set(), Path(name)).shards[0]
        line = Entry.of(execute(plan.run(*next(planned_runs(plan.record()))))).line
        rates = {rows: calls_per_second(Path(name, str(rows)), shard, line, rows) for rows in CALLS}
    for rows, rate in rates.items():
        print(f"{rows} rows of {len(line):,} bytes each: {rate:,.0f} calls, {rows * rate:,.0f} rows a second")
    needed = WORKERS / LOAN_SECONDS
    conclude(
        {
            f"{rates[1]:,.0f} calls a second; {WORKERS:,} workers make at most {needed:,.0f}": rates[1]
            >= needed
        }
    )


if __name__ == "__main__":
    main()
