"""Turns a model and a choice of rules into a store."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from solver_core.engine.builder import StoreBuilder
from solver_core.model.constraint import Constraint
from solver_core.model.expressions import IntVar
from solver_core.model.model import Model, new_variable
from solver_core.rules import Selection

Shared = TypeVar("Shared")


class Setup(StoreBuilder):
    """What rules and searches are given while they are being posted. The model itself is never changed."""

    def __init__(self, model: Model, selection: Selection, seed: int = 1) -> None:
        super().__init__([(x.low, x.high) for x in model.variables])
        self.model, self.seed = model, seed
        self.selection = selection
        self._shared: dict[Hashable, Any] = {}
        self.helper_names: list[str] = []  # the same under other rules, so that a replay can find them
        self._maker, self._made = "search", Counter[str]()
        for x in model.variables:
            if x.values and len(x.values) <= x.high - x.low:
                self.allow_holes([x.id])
                self.with_holes[x.id] = x.values
        with self._making(""):
            for constraint in model.constraints:
                self.post(constraint)

    def post(self, constraint: Constraint) -> None:
        """Enforce a constraint with the rules chosen for its kind. A decomposition may call this too."""
        label, maker = self.label, self._maker  # not `_making`, which costs more than posting a precedence
        for rule in self.selection.rules_for(constraint.kind):
            self.label, self._maker = label or rule.name, f"{maker} {rule.name}" if maker else rule.name
            rule.propagator.post(self, constraint)
        self.label, self._maker = label, maker

    def int_var(self, low: int, high: int) -> IntVar:
        """A helper variable. The model's variables must determine it, or solutions are counted twice."""
        x = new_variable(len(self.bounds), low, high, None, "")
        self.bounds.append((x.low, x.high))
        self._made[self._maker] += 1
        self.helper_names.append(f"{self._maker} {self._made[self._maker]}")
        return x

    def shared(self, key: Hashable, make: Callable[[], Shared]) -> Shared:
        """One object for all the rules that ask with this key."""
        if key not in self._shared:
            topic = key[0] if isinstance(key, tuple) else key
            with self._making(topic if isinstance(topic, str) else getattr(topic, "__name__", "shared")):
                self._shared[key] = make()
        return self._shared[key]

    @contextmanager
    def _making(self, maker: str) -> Iterator[None]:
        outer, self._maker = self._maker, maker
        yield
        self._maker = outer
