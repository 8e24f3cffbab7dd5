"""What a backend provides, and the catalogue of backends."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar, TypeVar

from portfolio.problems.base import Answer, Problem
from portfolio.spec.bundles import Bundle
from portfolio.spec.run import Run
from solver_core.options import Options
from solver_core.registry import Registry

# Takes a solution, the objective claimed for it (None if none is), and the `time` at which it was found.
# Returns the checker's objective, or raises InvalidSolution, which the backend must let pass.
# With several objectives, the claim has them all, and the checker's objective is the first.
Claim = int | tuple[int, ...] | None
Submit = Callable[[Answer, Claim, float], int | None]


@dataclass(frozen=True)
class Outcome:
    """What a backend claims. The objective and the status follow from the solutions that it submitted."""

    proved: bool = False  # there is no better solution; or none at all, if it submitted none
    bound: int | None = None
    time: float = 0.0
    nodes: int | None = None
    backtracks: int | None = None
    solutions: int | None = None  # default: the number submitted
    notes: tuple[str, ...] = ()
    fields: dict[str, Any] | None = None  # more for the row


class Backend(ABC):
    """One object does one run. Making it builds the model and compiles, off the clock."""

    name: ClassVar[str]
    options: ClassVar[type[Options]] = Options  # written beside `engine:` in a solver's settings
    takes_rules: ClassVar[bool] = False  # whether `propagators` and `search` apply
    counts_solutions: ClassVar[bool] = False
    counts_backtracks: ClassVar[bool] = False  # if not, it needs a time limit
    can_prove: ClassVar[bool] = True
    finds_fronts: ClassVar[bool] = False  # whether its proof covers several objectives
    is_outside: ClassVar[bool] = False  # it has a model of its own, and its solutions are slow to check

    def __init__(self, run: Run) -> None:
        self.run = run

    @classmethod
    def settle(cls, problem: Problem[Any], options: Any) -> dict[str, Any]:
        """Its options as they are hashed and stored in `Settings.options`. Raises a ModelError."""
        return options.model_dump(mode="json", exclude_defaults=True)

    @classmethod  # noqa: B027 (most backends can do any run)
    def try_out(cls, run: Run) -> None:
        """Raise a ModelError if it cannot do runs like this. Called on one run before an experiment."""

    @classmethod
    def files(cls, options: Any, base: Path) -> Bundle | None:
        """Those of the user's that it needs on every node."""
        return None

    @classmethod
    def lack(cls, options: dict[str, Any]) -> str | None:
        """Why this machine cannot do runs with these settled options, if another can."""
        return None

    @classmethod
    def cpus(cls, options: Any) -> int:
        """How many a run keeps busy."""
        return 1

    @abstractmethod
    def search(self, submit: Submit) -> None:
        """Submit each improving solution, until done or at a limit."""

    @abstractmethod
    def outcome(self) -> Outcome:
        """Valid at any moment, also after `search` raised."""


BACKENDS: Registry[type[Backend]] = Registry("engine", "portfolio.solvers")
BackendClass = TypeVar("BackendClass", bound=type[Backend])


def backend(cls: BackendClass) -> BackendClass:
    """Register a backend under its `name`."""
    BACKENDS.add(cls.name, cls)
    return cls
