"""What a problem provides, and the catalogue of problems."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from random import Random
from typing import Any, ClassVar, Generic, TypeVar

from solver_core import Model, Solution
from solver_core.options import Options
from solver_core.registry import Registry

Data = TypeVar("Data")
Answer = dict[str, Any]  # a solution in the problem's own terms, as stored in the journal


class InvalidSolution(Exception):
    """Raised by a checker, with what is wrong."""


@dataclass(frozen=True)
class Formulation:
    model: Model
    answer: Callable[[Solution], Answer]


class Problem(ABC, Generic[Data]):
    """`Data` is one instance: a frozen dataclass of numbers, strings and tuples. Objectives are minimised.

    Its content is hashed into run keys, leaving out fields at their default: give any new field one.
    """

    name: ClassVar[str]
    constraints: ClassVar[tuple[str, ...]]  # the kinds whose propagators a user may choose
    default_propagators: ClassVar[tuple[str, ...]] = ()  # if they differ from those of the constraints
    default_search: ClassVar[str] = "cos"
    suffix: ClassVar[str]  # of the files that `write` makes
    generator_options: ClassVar[type[Options]] = Options
    model_options: ClassVar[type[Options]] = Options

    @abstractmethod
    def read(self, text: str, path: Path, /) -> Iterator[tuple[str | None, Data]]:
        """Each instance in a file, with its name if the file gives one. Raises an InputError."""

    @abstractmethod
    def write(self, data: Data, /) -> str:
        """Text that `read` turns back into the same instance."""

    @abstractmethod
    def generate(self, options: Any, random: Random, /) -> Data: ...

    @abstractmethod
    def formulate(self, data: Data, options: Any, /) -> Formulation: ...

    @abstractmethod
    def check(self, data: Data, answer: Answer, /) -> int | None:
        """The answer's objective, or InvalidSolution. It must share no code with the model."""

    @property
    def summary(self) -> str:
        return (self.__doc__ or "").strip().partition("\n")[0]


PROBLEMS: Registry[Problem[Any]] = Registry("problem", "portfolio.problems")
ProblemClass = TypeVar("ProblemClass", bound=type[Problem[Any]])


def problem(cls: ProblemClass) -> ProblemClass:
    """Register a problem under its `name`."""
    PROBLEMS.add(cls.name, cls())
    return cls


def problem_named(name: str) -> Problem[Any]:
    return PROBLEMS[name.strip().lower()]
