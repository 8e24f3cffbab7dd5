"""Turns a model and a choice of rules into a store."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from solver_core.engine.builder import MAX_WIDTH_WITH_HOLES, StoreBuilder
from solver_core.kernels.struct import IntMatrix
from solver_core.model.constraint import Constraint
from solver_core.model.expressions import IntVar
from solver_core.model.logic.nonlinear import Member, ranges_of
from solver_core.model.model import Model, new_variable
from solver_core.rules import Selection

Shared = TypeVar("Shared")
Meaning = Callable[[IntMatrix], Any]  # from solutions, one to a row, to a variable's value in each


class Setup(StoreBuilder):
    """What rules and searches are given while they are being posted. The model itself is never changed."""

    def __init__(
        self, model: Model, selection: Selection, seed: int = 1, learning: bool | None = None
    ) -> None:
        super().__init__([(x.low, x.high) for x in model.variables])
        self.model, self.seed = model, seed
        self.selection = selection
        self.learning = learning  # as it was asked for; None leaves it to the search
        self.learns = False  # whether any part of the search does
        self.counts_solutions = self.is_recorded = False
        self.notes: list[str] = []  # for the result
        self.helpers_of: dict[int, list[int]] = {}  # by the `id` of the constraint that made them
        self.companions: dict[int, list[int]] = {}  # the auxiliary variables that are read with a variable
        self.meanings: dict[int, Meaning] = {}
        self._shared: dict[Hashable, Any] = {}
        self.helper_names: list[str] = []  # the same under other rules, so that a replay can find them
        self._maker, self._made = "search", Counter[str]()
        sparse = []  # domains too wide for a bit set
        for x in model.variables:
            if x.values and x.high - x.low >= MAX_WIDTH_WITH_HOLES:
                sparse.append(Member(x, ranges_of(x.values)))
            elif x.values and len(x.values) <= x.high - x.low:
                self.allow_holes([x.id])
                self.with_holes[x.id] = x.values
        with self._making(""):
            for constraint in (*sparse, *model.constraints):
                self.post(constraint)

    def post(self, constraint: Constraint) -> None:
        """Enforce a constraint with the rules chosen for its kind. A decomposition may call this too."""
        label, maker = self.label, self._maker  # not `_making`, which costs more than posting a precedence
        origin, self.origin = self.origin, constraint
        for rule in self.selection.rules_for(constraint.kind):
            self.label, self._maker = label or rule.name, f"{maker} {rule.name}" if maker else rule.name
            rule.propagator.post(self, constraint)
        self.label, self._maker, self.origin = label, maker, origin

    def int_var(self, low: int, high: int) -> IntVar:
        """A helper variable. The model's variables must determine it, or solutions are counted twice."""
        x = new_variable(len(self.bounds), low, high, None, "")
        self.bounds.append((x.low, x.high))
        self._made[self._maker] += 1
        self.helper_names.append(f"{self._maker} {self._made[self._maker]}")
        self.helpers_of.setdefault(id(self.origin), []).append(x.id)
        return x

    def auxiliary_var(self, low: int, high: int, meaning: Meaning, read_with: Iterable[int] = ()) -> int:
        """A variable that only carries what is known from one rule to another. No search has to fix it.

        With learning, such knowledge cannot be a reversible integer, since no reason could name it.
        """
        x = 2 * len(self.bounds)
        self.bounds.append((low, high))
        self.auxiliary.append(x)
        self.helper_names.append(f"auxiliary {len(self.auxiliary)}")
        self.meanings[x] = meaning
        for other in read_with:
            self.companions.setdefault(other, []).append(x)
        return x

    def made(self, key: Hashable) -> Any:
        """What `shared` has made for this key, or None."""
        return self._shared.get(key)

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
