"""Starts the collector and the workers, and waits for them."""

import os
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

import ray
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from portfolio.errors import InputError, RunnerError
from portfolio.runner.collector import Collector
from portfolio.runner.session import ray_session
from portfolio.runner.shards import Shard
from portfolio.runner.worker import Worker

POLL_SECONDS = 1.0


def run_shards(
    shards: list[Shard],
    folder: Path,
    workers: int | None,
    address: str | None,
    on_progress: Callable[[Counter[str]], None],
) -> None:
    """Return once every run is in the folder's journal. `on_progress` gets the statuses so far."""
    runs = sum(map(len, shards))
    with ray_session(address, cpus=min(workers or _local_cpus(), runs)):
        cpus = int(ray.cluster_resources().get("CPU", 0))
        if cpus == 0:
            raise InputError("the Ray cluster has no CPU to run on")
        here = NodeAffinitySchedulingStrategy(ray.get_runtime_context().get_node_id(), soft=False)
        collector = _actor(Collector, num_cpus=0, scheduling_strategy=here).remote(folder.absolute(), shards)
        count = min(workers or cpus, cpus, runs)
        pool = [_actor(Worker, num_cpus=1).remote(number, collector) for number in range(count)]
        try:
            working = [worker.work.remote() for worker in pool]
            finished: list[Any] = []
            # The first to return knows that all is done. Others may still be waiting for a CPU.
            while not finished:
                finished, _ = ray.wait(working, timeout=POLL_SECONDS)
                on_progress(ray.get(collector.statuses.remote()))
            ray.get([*finished, collector.close.remote()])
        except ray.exceptions.RayError as error:
            cause = str(error).strip().rpartition("\n")[2]
            raise RunnerError(f"the runs stopped early; run again to resume. Ray says: {cause}") from error
        finally:
            for actor in (*pool, collector):
                ray.kill(actor)


def _actor(cls: type, **options: Any) -> Any:
    return ray.remote(enable_task_events=False, **options)(cls)


def _local_cpus() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
