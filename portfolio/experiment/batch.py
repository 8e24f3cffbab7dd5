"""The instances that one `generate:` entry stands for."""

import math
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from itertools import product
from random import Random
from typing import Any, get_args, get_origin

from pydantic import Field

from portfolio.problems.base import Problem
from solver_core.errors import ModelError, unknown
from solver_core.options import Options, field_name

MAX_GENERATED = 10**6


class _Series(Options):
    count: int = Field(1, ge=1, le=MAX_GENERATED)
    seed: int = 1


class Batch:
    """Raising `count` adds instances, and changes none. A list of values gives instances for each."""

    def __init__(self, problem: Problem[Any], given: Mapping[str, Any]) -> None:
        fields = problem.generator_options.model_fields
        known = [*_Series.model_fields, *fields]
        for key in given:
            if field_name(key) not in known:
                raise ModelError(unknown("key", key, known), (key,))
        self._problem = problem
        self._options = {key: given[key] for key in given if field_name(key) not in _Series.model_fields}
        self._series = _Series.parse({key: given[key] for key in given if key not in self._options})
        self._swept = {
            key: values
            for key, values in self._options.items()
            if isinstance(values, list) and values and not _takes_list(fields[field_name(key)].annotation)
        }
        self.size = self._series.count * math.prod(map(len, self._swept.values()))
        if self._series.count > 1 and not problem.seeded:
            raise ModelError(f"{problem.name} has one instance of each size: leave out `count`", ("count",))
        if self.size > MAX_GENERATED:
            raise ModelError(f"this makes more than the limit of {MAX_GENERATED:,} instances")

    def __iter__(self) -> Iterator[tuple[str, Callable[[], Any], tuple[str, ...]]]:
        """The name of each, a function that generates it, and its labels."""
        problem, series = self._problem, self._series
        for values in product(*self._swept.values()):
            chosen = dict(zip(self._swept, values, strict=True))
            labels = tuple(f"{key}={value}" for key, value in chosen.items())
            options = problem.generator_options.parse(self._options | chosen)
            changed = options.model_dump(mode="json", exclude_defaults=problem.seeded)
            stem = "-".join([problem.name, *(f"{key}{value}" for key, value in changed.items())])
            for number in range(1, series.count + 1):
                name = f"{stem}-seed{series.seed}-{number}" if problem.seeded else stem
                yield name, partial(problem.generate, options, Random(f"{series.seed} {number}")), labels


def _takes_list(annotation: Any) -> bool:
    is_list = (get_origin(annotation) or annotation) in (list, tuple)
    return is_list or any(map(_takes_list, get_args(annotation)))
