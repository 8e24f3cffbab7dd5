"""Starts the collector and the workers, and keeps them going until every run is in the journal."""

import os
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path
from typing import Any

import ray
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from portfolio.distributed.collector import Collector, Progress, briefing
from portfolio.distributed.session import cannot_grow, is_embedded, ray_session
from portfolio.distributed.staffing import Staffing
from portfolio.errors import InputError, RunnerError, last_line
from portfolio.execution.forecast import Forecast
from portfolio.execution.interrupts import termination_as_interrupt
from portfolio.execution.shards import ABANDON_AFTER, Shard
from portfolio.execution.supervision.supervisor import Terms
from portfolio.execution.work import Display, Work
from portfolio.results.activity import Activity, Heartbeat

POLL_SECONDS = 1.0
SECONDS_BEFORE_NOTICE = 20
SECONDS_TO_CLOSE = 10


def do_work(work: Work, folder: Path, workers: int | None, address: str | None, display: Display) -> None:
    """`workers` counts CPUs. Jobs that need several come last, with workers of their size."""
    sizes = sorted({ticket.cpus for shard in work.shards for ticket in shard})
    embedded = is_embedded(address)
    if embedded:
        workers = workers or local_cpus()
    if workers is not None and sizes[-1] > workers:
        raise InputError(f"a solver needs {sizes[-1]} CPUs, and there are {workers}: raise --workers")
    demand = sum(ticket.cpus for shard in work.shards for ticket in shard)
    most = min(workers or demand, demand)
    abandoned = []
    with Heartbeat(folder) as heartbeat, ray_session(address, cpus=most), termination_as_interrupt():
        largest = int(max(node["Resources"].get("CPU", 0) for node in ray.nodes()))
        if sizes[-1] > max(1, largest) and cannot_grow():
            raise InputError(f"a solver needs {sizes[-1]} CPUs, and no node has more than {largest}")
        tally = Tally(work.missing, display, heartbeat)
        for size in sizes:
            shards = [part for shard in work.shards if (part := [t for t in shard if t.cpus == size])]
            with briefing(folder.absolute(), shards) as arguments:
                progress = Pool(work.terms, shards, arguments, embedded, tally).run(most // size)
            tally.earlier += progress.statuses
            abandoned += progress.abandoned
    if abandoned:
        raise RunnerError(
            f"{len(abandoned)} run(s) have no result, since a worker died each of the {ABANDON_AFTER} times "
            f"that it had one of them: {work.describe(abandoned)}. If they exhaust a node, set limits.memory"
        )


class Tally:
    """Tells the display and the result folder how far the work is, over all its pools."""

    def __init__(self, runs: int, display: Display, heartbeat: Heartbeat) -> None:
        self._display, self._heartbeat, self._forecast = display, heartbeat, Forecast(runs)
        self.notify = display.notify
        self.earlier: Counter[str] = Counter()

    def update(self, progress: Progress, staffing: Staffing) -> None:
        statuses, busy = self.earlier + progress.statuses, progress.busy_workers
        seconds = self._forecast.seconds_left(time.monotonic(), statuses.total(), busy)
        self._heartbeat.activity = Activity(staffing.at_work, busy, staffing.nodes, staffing.deaths, seconds)
        self._display.update(statuses, self._heartbeat.activity)


class Pool:
    def __init__(
        self, terms: Terms, shards: list[Shard], arguments: tuple[Path, int], embedded: bool, tally: Tally
    ) -> None:
        self._tally, self._cpus, self._jobs = tally, shards[0][0].cpus, sum(map(len, shards))
        self._collector = start_collector(arguments)
        self._staffing = Staffing(self._collector, terms, self._cpus, embedded, tally.notify)

    def run(self, most_workers: int) -> Progress:
        try:
            return self._supervise(most_workers)
        except ray.exceptions.RayError as error:
            cause = last_line(error)
            raise RunnerError(f"the runs stopped early; run again to resume. Ray says: {cause}") from error
        finally:
            self._staffing.dismiss()
            with suppress(ray.exceptions.RayError):
                ray.get(self._collector.close.remote(), timeout=SECONDS_TO_CLOSE)
            ray.kill(self._collector)

    def _supervise(self, most_workers: int) -> Progress:
        jobs_left, staffed = self._jobs, time.monotonic()
        patience = SECONDS_BEFORE_NOTICE
        while True:
            self._staffing.resize(min(most_workers, jobs_left))
            progress: Progress = ray.get(
                self._collector.progress.remote(self._staffing.wait_for_departures(POLL_SECONDS))
            )
            self._tally.update(progress, self._staffing)
            if progress.failure:
                raise RunnerError(progress.failure)
            if not (jobs_left := progress.jobs_left):
                return progress
            if self._staffing.at_work:
                staffed, patience = time.monotonic(), SECONDS_BEFORE_NOTICE
            elif time.monotonic() - staffed > patience:
                self._tally.notify(f"Waiting for a node of the cluster with {self._cpus} free CPU(s).")
                patience *= 4


def start_collector(arguments: tuple[Path, int]) -> Any:
    here = NodeAffinitySchedulingStrategy(ray.get_runtime_context().get_node_id(), soft=False)
    options = {"num_cpus": 0, "max_restarts": -1, "max_task_retries": -1, "enable_task_events": False}
    return ray.remote(scheduling_strategy=here, **options)(Collector).remote(*arguments)


def local_cpus() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
