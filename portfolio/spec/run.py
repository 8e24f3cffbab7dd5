"""One solver on one instance with one seed."""

import functools
from dataclasses import dataclass, field
from typing import Any

from portfolio.problems.base import PROBLEMS, Answer
from portfolio.spec.config import Flattening, Limits
from portfolio.spec.settings import Settings


@dataclass(frozen=True)
class Run:
    key: str
    problem: str
    instance: str
    data: Any  # the instance itself: it travels with the run, so nodes need no shared files
    solver: str
    settings: Settings
    seed: int
    limits: Limits
    upper_bound: int | None = None
    start: Answer | None = None  # an earlier solution to search on from
    flattening: Flattening = field(default_factory=Flattening)  # for a solver that MiniZinc runs

    @property
    def cpus(self) -> int:
        return self.settings.cpus

    @functools.cached_property
    def model_options(self) -> Any:
        return PROBLEMS[self.problem].model_options.parse(self.settings.model or {})
