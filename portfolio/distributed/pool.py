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
from portfolio.distributed.session import is_embedded, ray_session
from portfolio.distributed.staffing import Staffing, last_line
from portfolio.errors import InputError, RunnerError
from portfolio.execution.interrupts import termination_as_interrupt
from portfolio.execution.shards import ABANDON_AFTER, Shard
from portfolio.execution.supervision.supervisor import Terms
from portfolio.execution.work import Display, Work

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
    earlier: Counter[str] = Counter()
    abandoned = []
    with ray_session(address, cpus=most), termination_as_interrupt():
        for size in sizes:
            shards = [part for shard in work.shards if (part := [t for t in shard if t.cpus == size])]
            with briefing(folder.absolute(), shards) as arguments:
                progress = Pool(work.terms, shards, arguments, embedded, display).run(most // size, earlier)
            earlier += progress.statuses
            abandoned += progress.abandoned
    if abandoned:
        raise RunnerError(
            f"{len(abandoned)} run(s) have no result, since a worker died each of the {ABANDON_AFTER} times "
            f"that it had one of them: {work.describe(abandoned)}. If they exhaust a node, set limits.memory"
        )


class Pool:
    def __init__(
        self, terms: Terms, shards: list[Shard], arguments: tuple[Path, int], embedded: bool, display: Display
    ) -> None:
        self._display, self._cpus, self._jobs = display, shards[0][0].cpus, sum(map(len, shards))
        self._collector = start_collector(arguments)
        self._staffing = Staffing(self._collector, terms, self._cpus, embedded, display.notify)

    def run(self, most_workers: int, earlier: Counter[str]) -> Progress:
        try:
            return self._supervise(most_workers, earlier)
        except ray.exceptions.RayError as error:
            cause = last_line(error)
            raise RunnerError(f"the runs stopped early; run again to resume. Ray says: {cause}") from error
        finally:
            self._staffing.dismiss()
            with suppress(ray.exceptions.RayError):
                ray.get(self._collector.close.remote(), timeout=SECONDS_TO_CLOSE)
            ray.kill(self._collector)

    def _supervise(self, most_workers: int, earlier: Counter[str]) -> Progress:
        jobs_left, staffed = self._jobs, time.monotonic()
        patience = SECONDS_BEFORE_NOTICE
        while True:
            self._staffing.resize(min(most_workers, jobs_left))
            progress: Progress = ray.get(
                self._collector.progress.remote(self._staffing.wait_for_departures(POLL_SECONDS))
            )
            self._display.update(earlier + progress.statuses)
            if progress.failure:
                raise RunnerError(progress.failure)
            if not (jobs_left := progress.jobs_left):
                return progress
            if self._staffing.at_work:
                staffed, patience = time.monotonic(), SECONDS_BEFORE_NOTICE
            elif time.monotonic() - staffed > patience:
                self._display.notify(f"Waiting for a node of the cluster with {self._cpus} free CPU(s).")
                patience *= 4


def start_collector(arguments: tuple[Path, int]) -> Any:
    here = NodeAffinitySchedulingStrategy(ray.get_runtime_context().get_node_id(), soft=False)
    options = {"num_cpus": 0, "max_restarts": -1, "max_task_retries": -1, "enable_task_events": False}
    return ray.remote(scheduling_strategy=here, **options)(Collector).remote(*arguments)


def local_cpus() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
