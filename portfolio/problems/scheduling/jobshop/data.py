import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from pydantic import Field

from portfolio.reading.lines import MAX_NUMBER
from solver_core.options import Options

Operation = tuple[int, int]  # machine, counted from 0, and duration
Job = tuple[Operation, ...]


@dataclass(frozen=True)
class Shop:
    machines: int
    jobs: tuple[Job, ...]


class Terms(Options):
    """What the files do not say: the objective, and how long a job may wait between two operations."""

    objective: Literal["makespan", "weighted-tardiness"] = "makespan"
    due_factor: float = Field(1.3, ge=0, le=1000)  # times the job's total duration
    max_lag: int | None = Field(None, ge=0, le=MAX_NUMBER)
    lag_factor: float | None = Field(None, ge=0, le=1000)  # times the job's mean duration

    def due_date(self, job: Job) -> int:
        return math.floor(_times_duration(self.due_factor, job))

    def weight(self, position: int, jobs: int) -> int:
        """4 for the first fifth of the jobs, 1 for the last fifth, else 2 (Singer and Pinedo 1998)."""
        return 4 if position < jobs // 5 else 1 if position >= jobs - jobs // 5 else 2

    def longest_wait(self, job: Job) -> int | None:
        relative = None if self.lag_factor is None else _times_duration(self.lag_factor, job) // len(job)
        return min((lag for lag in (self.max_lag, relative) if lag is not None), default=None)


def _times_duration(factor: float, job: Job) -> Fraction:
    """With the factor as it was written: in binary, 1.15 × 100 is below 115."""
    return Fraction(str(factor)) * sum(duration for _, duration in job)
