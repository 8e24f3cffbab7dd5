"""Godet's generator (2021, section 7.5.1), though not his seeds."""

from random import Random
from typing import Literal

from pydantic import Field

from portfolio.problems.scheduling.pmspaur.data import Workload
from solver_core.options import Options


class WorkloadOptions(Options):
    machines: int = Field(3, ge=1, le=1000)
    resources: int = Field(5, ge=1, le=1000)
    max_tasks: int = Field(10, ge=1, le=1000)  # per resource
    max_duration: int = Field(100, ge=1, le=10**9)
    spread: Literal["uniform", "random"] = "random"  # every resource has max_tasks, or from 1 to that many


def generate_workload(options: WorkloadOptions, random: Random) -> Workload:
    resources: list[int] = []
    for resource in range(options.resources):
        count = options.max_tasks if options.spread == "uniform" else random.randint(1, options.max_tasks)
        resources += [resource] * count
    durations = tuple(random.randint(1, options.max_duration) for _ in resources)
    return Workload(options.machines, durations, tuple(resources))
