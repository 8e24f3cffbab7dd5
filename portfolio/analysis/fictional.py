"""Propagators that nobody has written yet, described by how they differ from a real one."""

import functools
import math
import re
from collections.abc import Mapping, Set
from typing import Any, Self

from pydantic import Field, model_validator

from portfolio.errors import as_input_error
from solver_core.errors import ModelError, unknown
from solver_core.options import Options

_POWER = r"(?:\^(\d(?:\.\d+)?))?"
_COMPLEXITY = re.compile(rf"(n{_POWER})?(log{_POWER}n)?")


@functools.cache
def exponents(complexity: str) -> tuple[float, float]:
    """Of n and of log n, in a complexity such as `O(n² log n)` or `n^2`."""
    text = re.sub(r"^o\(|[\s()*·]", "", complexity.strip().lower().replace("**", "^"))
    match = _COMPLEXITY.fullmatch(text.replace("²", "^2").replace("³", "^3").replace("⁴", "^4"))
    if text == "1":
        return 0, 0
    if not text or not match:
        raise ModelError(f"expected a complexity such as 1, n, n log n or n^2, found {complexity!r}")
    return float(match[2] or 1) if match[1] else 0, float(match[4] or 1) if match[3] else 0


def _steps(complexity: str, size: float) -> float:
    power, log_power = exponents(complexity)
    return max(1, size) ** power * math.log2(max(2, size)) ** log_power


class Fictional(Options):
    """It prunes as the real propagator does, at another cost (Van Cauwelaert 2018, section 3.3.2)."""

    propagator: str = Field(min_length=1)  # or several, joined by +
    reduce: float | None = Field(None, ge=0, le=1)  # the share of its time that is saved
    complexity: str | None = None
    current: str | None = None  # its real complexity; by default the one that the rule declares
    guard: float | None = Field(None, ge=0, le=1)  # the share of fruitless calls that get past a free test
    solver: str | None = None
    name: str | None = Field(None, min_length=1, max_length=200)

    @model_validator(mode="after")
    def _one_change(self) -> Self:
        if sum(change is not None for change in (self.reduce, self.complexity, self.guard)) != 1:
            raise ModelError("a fictional propagator has exactly one of `reduce`, `complexity` and `guard`")
        if self.current is not None and self.complexity is None:
            raise ModelError("`current` only goes with `complexity`")
        for complexity in (self.complexity, self.current):
            if complexity is not None:
                exponents(complexity)
        return self

    @classmethod
    def read(cls, spec: Any) -> Self:
        """From keys and values, or from text such as `energetic:reduce=0.9,solver=tt+er`."""
        if not isinstance(spec, str):
            return cls.parse(spec)
        propagator, _, rest = spec.partition(":")
        pairs = [part.partition("=") for part in rest.split(",")]
        given = {key.strip(): value.strip() for key, _, value in pairs}
        if not all(equals for _, equals, _ in pairs) or len(given) < len(pairs):
            raise ModelError(f"expected text such as energetic:reduce=0.9, each key once; found {spec!r}")
        return cls.parse(given | {"propagator": propagator.strip()})

    @property
    def parts(self) -> list[str]:
        return [part.strip().lower() for part in self.propagator.split("+")]

    def covers(self, rule: str) -> bool:
        return rule in self.parts or rule.partition(".")[2] in self.parts

    def require_among(self, rules: Set[str]) -> None:
        spellings = rules | {rule.partition(".")[2] for rule in rules}
        for part in self.parts:
            if part not in spellings:
                raise ModelError(unknown("propagator in use", part, spellings - {""}))

    def label(self, solver: str) -> str:
        if self.complexity is not None:
            change = f"in {self.complexity}"
        elif self.reduce is not None:
            change = "at no cost" if self.reduce == 1 else f"{100 * self.reduce:g}% cheaper"
        else:
            change = f"guarded, {100 * self.guard:g}% errors" if self.guard else "perfectly guarded"
        return f"{solver} ({self.propagator} {change})"

    def saving(self, rule: str, tracked: Mapping[str, Any]) -> float:
        """The seconds that it would take off a run in which the real rule was tracked."""
        if self.guard is not None:
            return (1 - self.guard) * tracked["fruitless_time"]
        share = self.reduce or 0.0
        if self.complexity is not None:
            current = self.real_complexity(rule, tracked.get("cost", ""))
            share = 1 - _steps(self.complexity, tracked["size"]) / _steps(current, tracked["size"])
        return share * (tracked["useful_time"] + tracked["fruitless_time"])

    def real_complexity(self, rule: str, declared: str) -> str:
        try:
            exponents(self.current or declared)
        except ModelError:
            raise ModelError(
                f"the cost of {rule} is not declared in terms of n alone: give it as `current`, such as n^3"
            ) from None
        return self.current or declared


def parse_fictional(spec: str | Mapping[str, Any]) -> Fictional:
    """From the command line or a stored plan. Raises an InputError."""
    with as_input_error():
        return Fictional.read(spec)
