"""The parts of a planning file. Each is validated as it is read, and errors name their line."""

from collections.abc import Collection, Iterable, Sequence
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from solver_core.errors import ModelError, unknown
from solver_core.options import Options

LARGEST = 10**6

Name = Annotated[str, Field(min_length=1, max_length=100)]
Count = Annotated[int, Field(strict=True, ge=0, le=LARGEST)]
Positive = Annotated[int, Field(strict=True, ge=1, le=LARGEST)]
Price = Annotated[int, Field(strict=True, ge=-LARGEST, le=LARGEST)]


class Record(Options):
    """One line of a table. Lists are tuples, so that an instance can be hashed."""


class Named(Record):
    name: Name


class Plan(Record):
    """A whole file."""

    version: Literal[1]

    def validate_references(self) -> None:
        """Raise a ModelError, with its place, for what no single value shows."""

    @model_validator(mode="after")
    def _validated(self) -> Self:
        for key, table in self:
            if isinstance(table, tuple) and table and isinstance(table[0], Named):
                _refuse_namesakes(key, table)
        self.validate_references()
        return self

    def require_known(self, key: str, column: str, names: Collection[str]) -> None:
        """Each line of the table `key` must have some of these names in this column."""
        for position, record in enumerate(getattr(self, key)):
            value = getattr(record, column)
            for name in value if isinstance(value, tuple) else [value]:
                if name not in names:
                    raise ModelError(unknown(f"name in {column}", name, names), (key, position, column))

    def require_square(self, key: str, column: str) -> None:
        """Each line of the table `key` must have a value for each line in this column."""
        table = getattr(self, key)
        for position, record in enumerate(table):
            if len(getattr(record, column)) != len(table):
                message = f"{column} needs a value for each of the {len(table)} {key}"
                raise ModelError(message, (key, position, column))


def positions(table: Iterable[Any]) -> dict[str, int]:
    """By name."""
    return {record.name: position for position, record in enumerate(table)}


def _refuse_namesakes(key: str, table: Sequence[Named]) -> None:
    seen = set()
    for position, record in enumerate(table):
        if record.name in seen:
            raise ModelError(f"two {key} are named {record.name!r}", (key, position))
        seen.add(record.name)
