"""A model of ours as one of CP-SAT's, constraint by constraint."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from solver_core import Expression, IntVar, Model, ModelError, Task
from solver_core.registry import Registry


class Translation:
    """CP-SAT's first variables are the model's, in order, so its solutions can be read as ours."""

    def __init__(self, model: Model) -> None:
        from ortools.sat.python import cp_model

        self.api: Any = cp_model
        self.target = cp_model.CpModel()
        self._variables = [self._new_variable(x.low, x.high, x.values) for x in model.variables]
        self._intervals: dict[Task, Any] = {}
        self._uses: dict[Task, Any] = {}
        self._equalities: dict[tuple[int, int], Any] = {}
        for constraint in model.constraints:
            if reason := constraint.dominance():
                raise ModelError(f"{reason}, which the engine cpsat cannot express: use a model without it")
            if constraint.kind not in TRANSLATORS:
                raise ModelError(f"the engine cpsat has no counterpart of the constraint {constraint.kind}")
            TRANSLATORS[constraint.kind](self, constraint)
        if model.objective is not None:
            self.target.minimize(self[model.objective])

    def __getitem__(self, expression: Expression) -> Any:
        terms = [a * self.variable(x) for a, x in expression.terms]
        return self.api.LinearExpr.sum([*terms, expression.constant])

    def variable(self, x: IntVar) -> Any:
        return self._variables[x.id >> 1]

    def equals(self, x: IntVar, value: int) -> Any:
        """A Boolean that is true exactly if the variable has this value."""
        if (x.id, value) not in self._equalities:
            self._equalities[x.id, value] = literal = self.target.new_bool_var("")
            self.target.add(self[x] == value).only_enforce_if(literal)
            self.target.add(self[x] != value).only_enforce_if(~literal)
        return self._equalities[x.id, value]

    def indicators(self, x: IntVar, values: Iterable[int]) -> list[Any]:
        return [self.equals(x, value) for value in values]

    def dot(self, weights: Sequence[int], literals: Sequence[Any]) -> Any:
        return self.api.LinearExpr.weighted_sum(literals, weights)

    def interval(self, task: Task) -> Any:
        if task not in self._intervals:
            size = task.duration if task.length is None else self[task.length]
            span = self[task.start], size, self[task.end]
            uses = self.uses(task)
            self._intervals[task] = (
                self.target.new_interval_var(*span, "")
                if uses is True
                else self.target.new_optional_interval_var(*span, uses, "")
            )
        return self._intervals[task]

    def presence(self, task: Task) -> Any:
        return True if task.presence is None else self.variable(task.presence)

    def uses(self, task: Task) -> Any:
        """Whether it is present and takes time. CP-SAT would keep an empty task out of other tasks."""
        if task.duration > 0 or task.length is None:
            return self.presence(task)
        if task not in self._uses:
            lasts, self._uses[task] = self.target.new_bool_var(""), self.target.new_bool_var("")
            self.target.add(self[task.length] > 0).only_enforce_if(lasts)
            self.target.add(self[task.length] == 0).only_enforce_if(~lasts)
            self.target.add_min_equality(
                self._uses[task], [lasts, 1 if task.presence is None else self.presence(task)]
            )
        return self._uses[task]

    def _new_variable(self, low: int, high: int, values: frozenset[int] | None) -> Any:
        if low > high:  # CP-SAT calls an empty domain invalid, not infeasible
            self.target.add_bool_or([])
        if values:
            return self.target.new_int_var_from_domain(self.api.Domain.from_values(sorted(values)), "")
        return self.target.new_int_var(low, max(low, high), "")


Translator = Callable[[Translation, Any], None]
TRANSLATORS: Registry[Translator] = Registry("translator", "portfolio.solvers.cpsat")


def translates(kind: str) -> Callable[[Translator], Translator]:
    def register(translator: Translator) -> Translator:
        TRANSLATORS.add(kind, translator)
        return translator

    return register


@translates("precedence")
def _precedence(to: Translation, arc: Any) -> None:
    to.target.add(to[arc.first] + arc.gap <= to[arc.second])


@translates("linear")
def _linear(to: Translation, linear: Any) -> None:
    total = to[linear.expression]
    to.target.add({"<=": total <= 0, "==": total == 0, "!=": total != 0}[linear.relation])


@translates("max")
def _maximum(to: Translation, maximum: Any) -> None:
    to.target.add_max_equality(to[maximum.result], [to[x] + offset for x, offset in maximum.terms])
