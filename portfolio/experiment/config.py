"""The schema of an experiment's YAML file."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from solver_core.errors import ModelError
from solver_core.options import Options

DEFAULT_SECONDS = 60.0


def _listed(value: Any) -> Any:
    """One item may stand for a list of one."""
    return value if isinstance(value, list | tuple) else [value]


def _names(value: Any) -> Any:
    return [name for name in value.split(",") if name.strip()] if isinstance(value, str) else value


Names = Annotated[tuple[str, ...], BeforeValidator(_names)]
Label = Annotated[str, Field(min_length=1, max_length=200)]


class Limits(Options):
    time: float | None = Field(None, gt=0)  # CPU seconds
    backtracks: int | None = Field(None, ge=1)


class SolverConfig(Options):
    propagators: Names = ()
    search: Any = None
    model: dict[str, Any] = Field(default_factory=dict)  # options of the problem's model


class Grid(Options):
    propagators: dict[Label, Names] = Field(default_factory=dict)
    searches: Any = None  # a list of searches, or names for them


class Source(Options):
    """Exactly one of `files`, `set` and `generate`. A plain string means `files`."""

    files: str | None = None
    set: Label | None = None
    match: Annotated[tuple[str, ...], BeforeValidator(_listed)] = ()
    generate: dict[str, Any] | None = None

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if sum(kind is not None for kind in (self.files, self.set, self.generate)) != 1:
            raise ModelError("an entry of instances is a file pattern, `set: NAME`, or `generate: {...}`")
        return self


class Config(Options):
    name: Label | None = None  # the file's stem if left out
    problem: str
    mode: Literal["solve"] = "solve"
    instances: Annotated[
        tuple[Annotated[Source, BeforeValidator(lambda v: {"files": v} if isinstance(v, str) else v)], ...],
        BeforeValidator(_listed),
        Field(min_length=1),
    ]
    solvers: dict[Label, Annotated[SolverConfig, BeforeValidator(lambda v: {} if v is None else v)]] = Field(
        default_factory=dict
    )
    grid: Grid | None = None
    baseline: Label | None = None
    limits: Limits = Limits(time=DEFAULT_SECONDS)
    seeds: Annotated[tuple[int, ...], BeforeValidator(_listed), Field(min_length=1)] = (1,)
