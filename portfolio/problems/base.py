"""What a problem provides, and the catalogue of problems."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from random import Random
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar

from portfolio.errors import InputError
from portfolio.problems.picture import Picture
from solver_core import IntVar, Model, Solution
from solver_core.errors import ModelError
from solver_core.options import Options
from solver_core.registry import Registry, summary_of

Data = TypeVar("Data")
Answer = dict[str, Any]  # a solution in the problem's own terms, as stored in the journal


class InvalidSolution(Exception):
    """Raised by a checker, with what is wrong."""


@dataclass(frozen=True)
class Formulation:
    model: Model
    answer: Callable[[Solution], Answer]
    start: Callable[[Answer], Mapping[IntVar, int]] | None = None  # the way back, to search on from an answer


class Tradeoff(NamedTuple):
    """The criteria that a model minimises together, in the order of its objectives."""

    criteria: tuple[str, ...]
    is_lexicographic: bool = False  # else the answer is their Pareto front


class Reservation(NamedTuple):
    """Something that our model assumes and the instance does not say."""

    note: str
    voids_proof: bool


class Problem(ABC, Generic[Data]):
    """`Data` is one instance: a frozen dataclass of numbers, strings and tuples. Objectives are minimised.

    Its content is hashed into run keys, leaving out fields at their default: give any new field one.
    """

    name: ClassVar[str]
    constraints: ClassVar[tuple[str, ...]]  # the kinds whose propagators a user may choose
    default_propagators: ClassVar[tuple[str, ...]] = ()  # if they differ from those of the constraints
    default_search: ClassVar[str] = "auto"
    suffix: ClassVar[str] = ".txt"  # of the files that `write` makes
    generator_options: ClassVar[type[Options]] = Options
    seeded: ClassVar[bool] = True  # False if the generator's options alone make the instance
    model_options: ClassVar[type[Options]] = Options
    # Model options that a search needs, by its name. They apply unless the user sets them.
    model_for_search: ClassVar[Mapping[str, Mapping[str, Any]]] = {}
    # Options for a search, unless some solver gives it options, or names propagators or learning.
    search_defaults: ClassVar[Mapping[str, Mapping[str, Any]]] = {}
    # Backends of its own, by name. Each takes data, model options and a Random; it gives an answer or None.
    heuristics: ClassVar[Mapping[str, Callable[[Any, Any, Random], Answer | None]]] = {}

    def read(self, text: str, path: Path, /) -> Iterator[tuple[str | None, Data]]:
        """Each instance in a file, with its name if the file gives one. Raises an InputError."""
        raise InputError(f"{self.name} has no instance files: generate its instances", path)

    def write(self, data: Data, /) -> str:
        """Text that `read` turns back into the same instance."""
        raise InputError(f"{self.name} has no instance files")

    def generate(self, options: Any, random: Random, /) -> Data:
        raise ModelError(f"{self.name} has no generator")

    @abstractmethod
    def formulate(self, data: Data, options: Any, /) -> Formulation: ...

    @abstractmethod
    def check(self, data: Data, answer: Answer, /) -> int | None:
        """The answer's objective, or InvalidSolution. It must share no code with the model."""

    def sense(self, data: Data, /) -> str:
        """With `maximize`, the model and the checker give minus the objective, and rows show it as it is."""
        return "minimize"

    def reservation(self, data: Data, answer: Answer | None, /) -> Reservation | None:
        return None

    def text(self, data: Data, answer: Answer, /) -> str | None:
        """What `portfolio solve` prints in place of the answer's entries."""
        return None

    def picture(self, data: Data, answer: Answer, /) -> Picture | None:
        """How the report draws a solution."""
        return None

    def constraints_for(self, options: Any, /) -> tuple[str, ...]:
        """This and the next two are for a problem whose model options change them."""
        return self.constraints

    def default_propagators_for(self, options: Any, /) -> tuple[str, ...]:
        return self.default_propagators

    def default_search_for(self, options: Any, /) -> str | Mapping[str, Any]:
        return self.default_search

    def variant(self, options: Any, /) -> str | None:
        """A name for what is optimised, if these model options make it another problem than the usual one.

        Results are compared only within a variant, and published bounds apply to none.
        """
        return None

    def check_variant(self, data: Data, answer: Answer, options: Any, /) -> int | None:
        """What a run calls. For a problem whose variants need a check of their own."""
        return self.check(data, answer)

    def picture_variant(self, data: Data, answer: Answer, options: Any, /) -> Picture | None:
        """What the report calls. For a problem whose variants look different."""
        return self.picture(data, answer)

    def criteria(self, data: Data, answer: Answer, options: Any, /) -> dict[str, int]:
        """Named measures of an answer, for the report. With a tradeoff this is the checker."""
        return {}

    def tradeoff(self, options: Any, /) -> Tradeoff | None:
        """For a model with several objectives."""
        return None

    @property
    def summary(self) -> str:
        return summary_of(self)


PROBLEMS: Registry[Problem[Any]] = Registry("problem", "portfolio.problems")
ProblemClass = TypeVar("ProblemClass", bound=type[Problem[Any]])


def problem(cls: ProblemClass) -> ProblemClass:
    """Register a problem under its `name`."""
    PROBLEMS.add(cls.name, cls())
    return cls


def problem_named(name: str) -> Problem[Any]:
    return PROBLEMS[name.strip().lower()]
