"""The model under construction, and what the posters of predicates share."""

import functools
from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from solver_core.engine.domains import NONE
from solver_core.flatzinc.domains import Domains
from solver_core.flatzinc.program import PLAIN, Program
from solver_core.model.arithmetic import Linear, Relation
from solver_core.model.expressions import Expression, IntVar, Task
from solver_core.model.logic.encoder import Encoder, Terms
from solver_core.model.model import Model, new_variable

Poster = TypeVar("Poster", bound=Callable[..., None])

POSTERS: dict[str, Callable[..., None]] = {}

_READ_BOUNDS = frozenset(
    [
        *("int_le", "int_lt", "int_lin_le", "int_times", "int_div", "int_min", "int_max"),
        *("array_int_minimum", "array_int_maximum", "array_bool_and", "array_bool_or", "bool_clause"),
    ]
)


def posts(*relations: str) -> Callable[[Poster], Poster]:
    """The function gets the builder and the arguments, as variables, numbers and ranges."""

    def register(poster: Poster) -> Poster:
        POSTERS.update(dict.fromkeys(relations, poster))
        return poster

    return register


def _terms_in(arguments: list[Any]) -> list[int]:
    """Sets are left out."""
    return [
        x for each in arguments if type(each) is not tuple for x in (each if type(each) is list else [each])
    ]


class Builder:
    def __init__(self, program: Program) -> None:
        self._program = program
        self.model, self.domains, self._constants = Model(), Domains(program), program.lows
        self.encoder = Encoder(self.model.variables, self.model.constraints, self.model.derived_var)
        self.is_empty = False  # whether a domain is
        self.terms: list[IntVar] = []
        for term, same in enumerate(self.domains.same_as):
            self.terms.append(self.terms[same] if same < term else self._variable(term, program.names[term]))
        # Of the call being posted: the guards under which its relation holds and fails, and its annotation.
        self.if_true: int = NONE
        self.if_false: int | None = None
        self.wants_domain = False
        elements = (calls for calls in program.calls.values() if calls.relation.endswith("_element"))
        self.indexes = {self.terms[each[0]] for calls in elements for each in calls.arguments}
        self.matrix_indexes: dict[IntVar, Expression] = {}  # those that a row and a column determine
        self.tabled = 0  # rows made in place of sums
        self._tasks: dict[tuple[IntVar, IntVar], Task] = {}
        self._starts: set[IntVar] = set()
        self._shifted: dict[tuple[IntVar, int], IntVar] = {}

    def converter(self, letter: str) -> Callable[[Any], Any]:
        if letter == "s":
            return tuple
        one = (self._constants if letter in "cC" else self.terms).__getitem__
        return one if letter.islower() else lambda terms: list(map(one, terms))

    def compare(self, terms: Terms, relation: Relation, constant: int) -> None:
        self.encoder.compare(terms, relation, constant, self.if_true, self.if_false)

    def is_shift_of_bounds(self, terms: Sequence[tuple[int, IntVar]]) -> bool:
        """Whether an equation on these terms says x = y + c, where holes in one would tell nobody anything.

        Two precedences then prune as much, at a fraction of the cost.
        """
        if len(terms) != 2 or (terms[0][0], terms[1][0]) not in ((1, -1), (-1, 1)):
            return False
        return any(x.values is None and self._uses_of_holes[x] == 1 for _, x in terms)

    @functools.cached_property
    def _uses_of_holes(self) -> Counter[IntVar]:
        """How often each variable is decided on, or stands in a call that may make or read holes."""
        program = self._program
        terms = [x for x in range(len(self.terms)) if x not in program.derived]
        for calls in program.calls.values():
            if calls.relation not in _READ_BOUNDS:
                for arguments in calls.arguments:
                    if calls.relation != "int_lin_eq" or len(arguments[0]) <= 2 or calls.mode != PLAIN:
                        terms += _terms_in(arguments)
            terms += [x for k in calls.wants_domain for x in _terms_in(calls.arguments[k])]
        return Counter(map(self.terms.__getitem__, terms))

    def fail(self) -> None:
        self.encoder.clause([])

    def constant(self, value: int) -> IntVar:
        return self.model.derived_var(value, value)

    def shifted(self, x: IntVar, offset: int) -> IntVar:
        """A variable that equals x + offset, holes included."""
        if offset and (x, offset) not in self._shifted:
            self._shifted[x, offset] = self._copy(x, offset)
        return self._shifted[x, offset] if offset else x

    def task(self, start: IntVar, length: IntVar, taken: set[Task]) -> Task:
        """The same on every resource, unless this one has `taken` it. No two tasks share a start."""
        task = self._tasks.get((start, length))
        if task is None or task in taken:
            own = self._copy(start, 0) if start in self._starts else start
            task = Task(own, length.low)
            if length.low < length.high:
                task.length, task.finish = (
                    length,
                    self.model.derived_var(own.low + length.low, own.high + length.high),
                )
                self.model.add(Linear((own + length - task.finish).merged(), "==", defines=task.finish))
                self.model.add(task.start + length.low <= task.finish)
            self._starts.add(start)
            self._tasks[start, length] = task
            self.model.tasks.append(task)
        taken.add(task)
        return task

    def _copy(self, x: IntVar, offset: int) -> IntVar:
        copy = self.model.derived_var(x.low + offset, x.high + offset)
        self.encoder.compare([(1, copy), (-1, x)], "==", offset)
        return copy

    def _variable(self, term: int, name: str) -> IntVar:
        low, high, values = self.domains.lows[term], self.domains.highs[term], self.domains.values.get(term)
        if values is not None:
            if min(values, default=low) < low or max(values, default=high) > high:
                values = frozenset(value for value in values if low <= value <= high)
            low, high = min(values, default=1), max(values, default=0)
        if low > high:
            self.is_empty, low, high, values = True, 0, 0, None
        variables = self.model.variables
        variables.append(new_variable(len(variables), low, high, values, name))
        return variables[-1]
