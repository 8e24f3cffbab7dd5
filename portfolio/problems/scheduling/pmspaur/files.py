"""Godet's JSON."""

import json
from collections.abc import Iterator
from pathlib import Path

from portfolio.problems.scheduling.pmspaur.data import Workload
from portfolio.reading.json_values import read_json
from portfolio.reading.lines import MAX_TASKS


def read_workloads(text: str, path: Path) -> Iterator[tuple[str | None, Workload]]:
    """Tasks keep the order of the file. Its `name` is only a title."""
    document = read_json(text, path)
    jobs = document["jobs"].items()
    document.allow_only(["name", "jobs", "nbMachines"])
    if not jobs:
        raise document["jobs"].error("there are no jobs")
    seen = set()
    for job in jobs:
        job.allow_only(["id", "procTime", "resourceID"])
        if "id" in job:
            if job["id"].whole() in seen:
                raise job["id"].error(f"two jobs have the id {job['id'].whole()}")
            seen.add(job["id"].whole())
    durations = tuple(job["procTime"].whole() for job in jobs)
    resources = tuple(job["resourceID"].whole() for job in jobs)
    yield None, Workload(document["nbMachines"].whole(1, MAX_TASKS), durations, resources)


def write_workload(workload: Workload) -> str:
    jobs = [
        json.dumps({"id": task, "procTime": duration, "resourceID": workload.resources[task]})
        for task, duration in enumerate(workload.durations)
    ]
    return f'{{"nbMachines": {workload.machines}, "jobs": [\n' + ",\n".join(jobs) + "\n]}\n"
