"""One solver on one instance with one seed."""

from __future__ import annotations

import functools
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from portfolio.experiment.config import Limits
from portfolio.problems.base import PROBLEMS

if TYPE_CHECKING:
    from portfolio.experiment.solvers import Settings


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

    @property
    def cpus(self) -> int:
        return self.settings.cpus

    @functools.cached_property
    def model_options(self) -> Any:
        return PROBLEMS[self.problem].model_options.parse(self.settings.model or {})
