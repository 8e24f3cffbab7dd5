"""Variables and sums as constraints read them. The operators that make constraints are in `expressions`."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Sequence
from typing import Any, Protocol

import numpy as np

from solver_core.errors import ModelError
from solver_core.kernels.struct import Ints


def whole(value: Any, what: str) -> int:
    try:
        return operator.index(value)
    except TypeError:
        raise ModelError(f"{what} must be a whole number, not {value!r}") from None


class Variable:
    """The domain and identity of an `IntVar`. `id` is the number by which kernels know it."""

    def __init__(self, id: int, low: int, high: int, values: frozenset[int] | None, name: str) -> None:
        self.id, self.low, self.high, self.values = id, low, high, values
        self.name = name or f"x{id // 2}"


class Computed:
    """A term of a sum that is no variable, such as a product. A model gives it one when it needs one."""

    low: int
    high: int
    name: str
    operands: Sequence[WeightedSum]

    def apply(self, *values: int) -> int:
        raise NotImplementedError


def variables_in(expression: WeightedSum) -> list[Variable]:
    found: list[Variable] = []
    for _, x in expression.terms:
        found += [y for each in x.operands for y in variables_in(each)] if isinstance(x, Computed) else [x]
    return found


def ids(variables: Iterable[Variable]) -> Ints:
    return np.array([x.id for x in variables], np.int64)


class WeightedSum(Protocol):
    """What a constraint reads of an `Expression`."""

    @property
    def terms(self) -> Sequence[tuple[int, Variable]]: ...

    @property
    def constant(self) -> int: ...

    def merged(self) -> WeightedSum: ...

    def bounds(self) -> tuple[int, int]: ...

    def __neg__(self) -> WeightedSum: ...
