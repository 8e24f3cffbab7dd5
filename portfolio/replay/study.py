"""What a config asks for beyond plain runs: replay, tracking and fictional propagators."""

from dataclasses import dataclass
from typing import Any

from portfolio.experiment.config import Config
from portfolio.experiment.document import Document
from portfolio.experiment.solvers import Settings


@dataclass(frozen=True)
class Study:
    mode: str = "solve"
    track: bool = False

    def key_parts(self) -> list[Any]:
        """What a solver's key covers besides its settings and limits."""
        return [] if self == Study() else [self]

    def record(self) -> dict[str, Any]:
        """The entries of the journal's plan."""
        return {"mode": self.mode}


def read_study(
    config: Config, solvers: dict[str, Settings], document: Document
) -> tuple[Study, dict[str, Settings]]:
    return Study(config.mode), solvers
