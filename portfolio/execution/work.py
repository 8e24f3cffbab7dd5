"""What a result folder lacks, packed for travel."""

import pickle
from collections import Counter
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import Any, Protocol

from portfolio.execution.job_grouping import jobs_for, runs_to_do
from portfolio.execution.jobs import Job
from portfolio.execution.needs import needs_of
from portfolio.execution.shards import Shard, Ticket
from portfolio.execution.supervision.supervisor import Terms
from portfolio.experiment.plan import Plan
from portfolio.results.activity import Activity
from portfolio.results.journal import planned_count, planned_runs

JOBS_PER_PARCEL = 64  # they share one copy of their instance
MOST_NAMED = 5


class Display(Protocol):
    def update(self, statuses: Counter[str], activity: Activity) -> None: ...

    def notify(self, message: str) -> None: ...


ProgressFactory = Callable[[int, int], AbstractContextManager[Display]]  # from the runs missing and planned


@dataclass(frozen=True)
class Work:
    """It holds instances and plug-ins, and refers to no file."""

    plan: dict[str, Any]  # as in the journal
    terms: Terms
    shards: list[Shard]

    @property
    def planned(self) -> int:
        return planned_count(self.plan)

    @property
    def missing(self) -> int:
        return sum(len(ticket.keys) for shard in self.shards for ticket in shard)

    def describe(self, keys: list[str]) -> str:
        wanted = set(keys[:MOST_NAMED])
        runs = (run for run in planned_runs(self.plan) if run[0] in wanted)
        names = [f"{solver} (seed {seed}) on {instance}" for _, instance, solver, seed in runs]
        return ", ".join(names + ["..."] * (len(keys) > MOST_NAMED))


def missing_work(plan: Plan, record: dict[str, Any], done: set[str], folder: Path) -> Work:
    to_do = runs_to_do(record, done)
    shards = [
        _packed(jobs_for(plan, [plan.run(*run) for run in runs], folder))
        for _, runs in groupby(to_do, key=lambda run: run[1])
    ]
    needs = pickle.dumps(needs_of(plan, {solver for _, _, solver, _ in to_do}))
    return Work(
        record, Terms(plan.limits.time, plan.limits.memory, pickle.dumps(plan.plugins), needs), shards
    )


def _packed(jobs: list[Job]) -> Shard:
    shard = []
    for start in range(0, len(jobs), JOBS_PER_PARCEL):
        group = jobs[start : start + JOBS_PER_PARCEL]
        parcel = pickle.dumps(group)
        shard += [
            Ticket(tuple(run.key for run in job.runs), job.cpus, parcel, position)
            for position, job in enumerate(group)
        ]
    return shard
