"""Variables, tasks, constraints and an objective."""

from collections.abc import Iterable, Sequence

from solver_core.engine.domains import MAX_VALUE
from solver_core.errors import ModelError
from solver_core.model.alternatives import Alternatives
from solver_core.model.annotation import Annotation
from solver_core.model.arithmetic import Condition, Formula, Linear, Maximum, Minimum, Precedence
from solver_core.model.constraint import Constraint
from solver_core.model.expressions import Expression, IntVar, Task, as_expression, whole
from solver_core.model.front import Front
from solver_core.model.logic.encoder import Encoder
from solver_core.model.logic.lowering import Lowering
from solver_core.model.variables import Variable, variables_in


def new_variable(count: int, low: int, high: int, values: frozenset[int] | None, name: str) -> IntVar:
    """The variable that follows `count` others."""
    low, high = whole(low, "a bound"), whole(high, "a bound")
    if max(abs(low), abs(high)) > MAX_VALUE:
        raise ModelError(f"the domain {low}..{high} goes beyond ±2^60, and could overflow")
    return IntVar(2 * count, low, high, values, name)


class Model:
    """Tasks end by `horizon` unless they have a deadline of their own."""

    def __init__(self, horizon: int = 10**9) -> None:
        self.horizon = whole(horizon, "the horizon")
        self.variables: list[IntVar] = []
        self.tasks: list[Task] = []
        self.constraints: list[Constraint] = []
        self.decisions: list[IntVar] = []
        self.objective: IntVar | None = None  # always minimised
        self.objective_sign = 1
        self.front: Front | None = None  # in place of `objective`, if there are several
        self.annotation = Annotation()  # for the search of that name
        self.shown: Sequence[Variable] | None = None  # if given, solutions that agree on these count as one
        self._encoder = Encoder(self.variables, self.constraints, self._variable)
        self._lowering = Lowering(self._encoder)
        self._stand_ins: dict[Formula, Constraint] = {}

    @property
    def objectives(self) -> Sequence[IntVar]:
        if self.front is not None:
            return self.front.objectives
        return [] if self.objective is None else [self.objective]

    def int_var(self, low: int, high: int, name: str = "") -> IntVar:
        """A variable from `low` to `high`, both included."""
        self.decisions.append(self._variable(low, high, None, name))
        return self.decisions[-1]

    def int_var_from(self, values: Iterable[int], name: str = "") -> IntVar:
        """A variable that takes one of these values."""
        allowed = frozenset(whole(value, "a value") for value in values)
        self.decisions.append(self._variable(min(allowed, default=1), max(allowed, default=0), allowed, name))
        return self.decisions[-1]

    def derived_var(self, low: int, high: int, name: str = "") -> IntVar:
        """A variable that a constraint computes from others, such as a total. Searches leave it to them."""
        return self._variable(low, high, None, name)

    def task(
        self,
        duration: int | IntVar,
        release: int = 0,
        deadline: int | None = None,
        name: str = "",
        *,
        optional: bool = False,
    ) -> Task:
        """The duration may be a variable. An optional task has a `presence`, and uses nothing if absent."""
        length = self.variable_for(duration) if isinstance(duration, Expression) else None
        shortest = whole(duration, "a duration") if length is None else length.low
        deadline = self.horizon if deadline is None else whole(deadline, "a deadline")
        if not 0 <= shortest <= MAX_VALUE or deadline > MAX_VALUE:
            raise ModelError(
                f"a task needs a duration from 0 to 2^60 and an end by 2^60; this lasts {shortest}"
            )
        latest = deadline - shortest
        task = Task(self.int_var(release, max(release, latest) if optional else latest, name), shortest)
        if optional:
            task.presence = self.int_var(0, int(release <= latest), name and f"{name}.presence")
        if length is not None:
            self._give_length(task, length, deadline)
        self.tasks.append(task)
        return task

    def alternatives(
        self, durations: Iterable[int], release: int = 0, deadline: int | None = None, name: str = ""
    ) -> Alternatives:
        """A `task` that is carried out as exactly one of its `options`, which have these durations."""
        durations = [whole(duration, "a duration") for duration in durations]
        if not durations:
            raise ModelError("a task needs at least one alternative")
        shortest, longest = min(durations), max(durations)
        length = shortest if shortest == longest else self._variable(shortest, longest)
        task = self.task(length, release, deadline, name)
        if len(durations) == 1:
            return Alternatives(task, [task])
        options = [Task(task.start, duration, self.int_var(0, 1)) for duration in durations]
        self.tasks += options
        alternatives = Alternatives(task, options)
        self.add(alternatives)
        return alternatives

    def span(self, first: Task, last: Task, shortest: int = 0, longest: int | None = None) -> Task:
        """A task from the start of `first` to the end of `last`, to hold a resource across several steps.

        Give `shortest` if you know it: resources reason with it, and precedences alone do not reveal it.
        """
        if first.presence is not None or last.presence is not None:
            raise ModelError("a span needs tasks that are not optional")
        self.check_own([first.start, last.start])
        finish, shortest = self.variable_for(last.end), max(0, whole(shortest, "a duration"))
        widest = finish.high - first.start.low
        length = self._variable(shortest, widest if longest is None else min(widest, longest))
        self.add(first.start + length == finish)
        # As precedences too, so that the store sees cycles through them.
        self.add(first.start + shortest <= finish, finish <= first.start + length.high)
        return Task(first.start, shortest, None, length, finish)

    def add(self, *constraints: Constraint) -> None:
        for constraint in constraints:
            if not isinstance(constraint, Constraint):
                raise ModelError(f"expected a constraint, not {constraint!r}")
            self.check_own(constraint.variables)
            if isinstance(constraint, Formula):
                if constraint not in self._stand_ins:
                    self._stand_ins[constraint] = self.variable_for(constraint) >= 1
                constraint = self._stand_ins[constraint]
            self.constraints.append(constraint)
            if constraint.dominance():  # it must see what is added after it
                self._encoder.start_afresh()

    def remove(self, *constraints: Constraint) -> None:
        """Take back constraints that `add` was given."""
        for constraint in constraints:
            if isinstance(constraint, Formula):
                constraint = self._stand_ins.get(constraint, constraint)
            if constraint is self.front or not any(each is constraint for each in self.constraints):
                raise ModelError("only a constraint that was added can be removed: keep it in a variable")
            self.constraints.remove(constraint)

    def variable_for(self, expression: Expression | Condition | int) -> IntVar:
        """A variable equal to the expression, whose divisors then cannot be zero.

        For a comparison, or several that are joined, it is 1 if that holds and 0 if not.
        """
        if isinstance(expression, Condition):
            self.check_own(expression.variables)
            guard = self._lowering.guard(expression)
            flag = self.variables[guard >> 1]
            return self.variable_for(1 - flag) if guard & 1 else flag
        if isinstance(expression, IntVar):
            self.check_own([expression])
            return expression
        self.check_own(variables_in(as_expression(expression)))  # type: ignore[arg-type]
        expression, undefined = self._lowering.linear(as_expression(expression))
        for guard in undefined:
            self._encoder.clause([guard ^ 1])
        x = self._variable(*expression.bounds())
        self.add(Linear(expression - x, "==", defines=x))
        return x

    def maximum(self, expressions: Iterable[Expression | int]) -> IntVar:
        """A variable equal to the largest of the expressions."""
        terms = [self._as_offset(as_expression(expression)) for expression in expressions]
        if not terms:
            raise ModelError("the maximum of nothing is undefined")
        result = self._variable(max(x.low + c for x, c in terms), max(x.high + c for x, c in terms))
        self.add(Maximum(result, terms))
        return result

    def minimum(self, expressions: Iterable[Expression | int]) -> IntVar:
        """A variable equal to the smallest of the expressions."""
        terms = [self._as_offset(as_expression(expression)) for expression in expressions]
        if not terms:
            raise ModelError("the minimum of nothing is undefined")
        result = self._variable(min(x.low + c for x, c in terms), min(x.high + c for x, c in terms))
        self.add(Minimum(result, terms))
        return result

    def minimize(self, expression: Expression | int) -> None:
        self._set_objective(self.variable_for(expression), 1)

    def maximize(self, expression: Expression | int) -> None:
        self._set_objective(self.variable_for(-expression), -1)

    def minimize_lexicographic(self, expressions: Iterable[Expression | int]) -> None:
        """Minimise the first; among equals, the second; and so on. Negate one to maximise it."""
        self._set_front(expressions, is_lexicographic=True)

    def minimize_pareto(self, expressions: Iterable[Expression | int]) -> None:
        """Find a solution for each combination of values that no other beats. Negate one to maximise it."""
        self._set_front(expressions, is_lexicographic=False)

    def branch_on(self, variables: Iterable[IntVar]) -> None:
        """Let searches choose among these only. Any others left open are then fixed in order."""
        self.decisions = list(variables)
        self.check_own(self.decisions)

    def check_own(self, variables: Iterable[IntVar]) -> None:
        for x in variables:
            if not isinstance(x, IntVar):
                raise ModelError(f"expected a variable, not {x!r}; model.variable_for makes one")
            if x.id >> 1 >= len(self.variables) or self.variables[x.id >> 1] is not x:
                raise ModelError(f"the variable {x} belongs to another model")

    def _variable(self, low: int, high: int, values: frozenset[int] | None = None, name: str = "") -> IntVar:
        self.variables.append(new_variable(len(self.variables), low, high, values, name))
        return self.variables[-1]

    def _set_objective(self, objective: IntVar | None, sign: int) -> None:
        if self.front is not None:
            self.constraints.remove(self.front)
        self.objective, self.objective_sign, self.front = objective, sign, None

    def _set_front(self, expressions: Iterable[Expression | int], is_lexicographic: bool) -> None:
        objectives = [self.variable_for(expression) for expression in expressions]
        if not objectives:
            raise ModelError("expected one or more objectives")
        self._set_objective(None, 1)
        self.front = Front(objectives, is_lexicographic)
        self.add(self.front)

    def _give_length(self, task: Task, length: IntVar, deadline: int) -> None:
        start = task.start
        # The deadline must not bind the length of an absent task, which others may share.
        latest = deadline if task.presence is None else start.high + length.high
        task.length, task.finish = length, self._variable(start.low + length.low, latest)
        self.add(Linear(start + length - task.finish, "==", defines=task.finish))
        self.add(Precedence(start, task.finish, length.low))  # so that the store sees cycles through it
        if task.presence is not None and latest > deadline:
            self.add(task.finish <= latest - (latest - deadline) * task.presence)

    def _as_offset(self, expression: Expression) -> tuple[IntVar, int]:
        if [(a, type(x)) for a, x in expression.terms] == [(1, IntVar)]:
            return expression.terms[0][1], expression.constant
        return self.variable_for(expression), 0
