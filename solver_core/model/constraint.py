"""What every constraint provides."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from random import Random
from typing import Any, ClassVar

from solver_core.errors import ModelError
from solver_core.model.left_shift import LeftShift
from solver_core.model.solution import Solution
from solver_core.registry import Registry

CONSTRAINTS: Registry[type[Constraint]] = Registry("constraint", "solver_core.propagators")


class Constraint:
    """A relation between variables. The rules named `<kind>.<rule>` enforce it."""

    kind: ClassVar[str]
    default_rules: ClassVar[tuple[str, ...]]
    deciding_rule: ClassVar[str]  # the cheapest that rejects every invalid full assignment

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if "kind" in vars(cls):
            CONSTRAINTS.add(cls.kind, cls)

    @property
    def variables(self) -> Sequence[Any]:
        """Each is an `IntVar`."""
        raise NotImplementedError

    def mentions(self) -> Iterable[int]:
        """The `id` of each variable, once for each relation on it that this stands for."""
        return {x.id for x in self.variables}

    def holds(self, solution: Solution) -> bool:
        """The definition, against which the harness checks every rule."""
        raise NotImplementedError

    @classmethod
    def example(cls, model: Any, random: Random) -> Constraint:
        """A small random case for the harness, over new variables of a `Model`. Include awkward values."""
        raise NotImplementedError(f"{cls.__name__} has no examples to test its rules on")

    def dominance(self) -> str | None:
        """None for an ordinary constraint. One that keeps an optimum but drops solutions says so here.

        Such a model cannot count solutions, and a search that adds constraints of its own may lose them.
        """
        return None

    def survives_left_shift(self, shift: LeftShift) -> bool:
        """Whether `set-times` keeps an optimum under this constraint. If unsure, leave it False."""
        return False

    def __bool__(self) -> bool:
        raise ModelError(
            "a constraint has no truth value: pass it to model.add, one comparison at a time, "
            "or join comparisons in brackets, as in (x < 3) | (y < 3)"
        )
