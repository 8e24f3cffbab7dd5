"""A flat model as it was written."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from solver_core.errors import ModelError

# How a call's last argument relates to the rest.
PLAIN, REIFIED, HALF_REIFIED = range(3)


class FlatZincError(ModelError):
    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause)
        self.line = line


class Note(NamedTuple):
    """An annotation. An argument is a `Note`, a float, or anything that a call can have."""

    name: str
    arguments: Sequence[Any] = ()


@dataclass
class Calls:
    """All the constraints with one predicate.

    An argument is a term, a list of terms, or a set as a tuple of ranges.
    """

    name: str
    relation: str  # the name, less what says that it is reified
    mode: int
    signature: str  # see `predicates`
    arguments: list[list[Any]] = field(default_factory=list)
    wants_domain: set[int] = field(default_factory=set)  # the calls that ask for domain consistency


class Output(NamedTuple):
    name: str
    terms: Any  # one, or a list
    is_boolean: bool
    index_sets: Sequence[tuple[int, int]]  # of an array


@dataclass
class Program:
    """A term is the number of a variable or of a constant, which counts as a variable with one value."""

    names: list[str] = field(default_factory=list)
    lows: list[Any] = field(default_factory=list)  # infinite where there is no bound
    highs: list[Any] = field(default_factory=list)
    values: dict[int, frozenset[int]] = field(default_factory=dict)  # of the domains that have gaps
    booleans: set[int] = field(default_factory=set)  # of the variables
    derived: set[int] = field(
        default_factory=set
    )  # those that the flattening introduced, or that are defined
    calls: dict[str, Calls] = field(default_factory=dict)
    outputs: list[Output] = field(default_factory=list)
    goal: str = "satisfy"  # or minimize or maximize
    objective: int | None = None
    notes: Sequence[Any] = ()  # on the solve item
