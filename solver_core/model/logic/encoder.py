"""Writes each comparison in the cheapest form that says the same."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

from solver_core.engine.domains import MAX_VALUE, NONE
from solver_core.errors import ModelError
from solver_core.model.arithmetic import Precedence, Relation
from solver_core.model.constraint import Constraint
from solver_core.model.expressions import IntVar
from solver_core.model.logic.nonlinear import Absolute, Member, Product, Quotient, Ranges
from solver_core.model.logic.rows import (
    Clauses,
    Disequalities,
    Equalities,
    Equality,
    Indicator,
    Indicators,
    Parities,
    Rows,
    Sum,
    Sums,
)

FEW_VALUES = 64  # in a wider domain, a comparison with an end is not worth a bit set

Terms = Iterable[tuple[int, IntVar]]
Kind = TypeVar("Kind", bound=Rows[Any])


def within_range(value: int) -> int:
    return max(-MAX_VALUE, min(value, MAX_VALUE))


class Encoder:
    """Adds to a model's variables and constraints. Guards are as in `rows`."""

    def __init__(
        self, variables: list[IntVar], constraints: list[Constraint], new: Callable[[int, int], IntVar]
    ) -> None:
        self.variables, self.constraints, self.new = variables, constraints, new
        self._open: dict[type, Any] = {}

    def start_afresh(self) -> None:
        """Later rows will stand after every constraint so far."""
        self._open.clear()

    def flag(self) -> int:
        return self.new(0, 1).id

    def clause(self, guards: Iterable[int], guard: int = NONE) -> None:
        """If `guard` is true, so is one of the others."""
        row = []
        for each in guards if guard == NONE else (guard ^ 1, *guards):
            x = self.variables[each >> 1]
            if x.low != x.high:
                row.append(each)
            elif x.low != each & 1:
                return
        self._rows(Clauses).rows.append(row)

    def some(self, guards: Sequence[int], if_true: int, if_false: int | None) -> None:
        """Under the guard `if_true`, one of these is true. Under `if_false`, none is."""
        self.clause(guards, if_true)
        for each in guards if if_false is not None else ():
            self.clause([each ^ 1], if_false)  # type: ignore[arg-type]

    def odd(self, flags: Iterable[IntVar], if_true: int, if_false: int | None) -> None:
        """Under the guard `if_true`, an odd number of these is 1. Under `if_false`, an even number."""
        parity = self.new(0, 1) if if_true != NONE else self.new(1, 1)
        self.compare([(1, parity)], "==", 1, if_true, if_false)
        unpaired = [x.id for x, count in Counter(flags).items() if count % 2]
        self._rows(Parities).rows.append([parity.id ^ 1, *unpaired])

    def compare(
        self,
        terms: Terms,
        relation: Relation,
        constant: int,
        if_true: int = NONE,
        if_false: int | None = None,
    ) -> None:
        """Under the guard `if_true`, the sum has this relation to the constant; under `if_false`, not."""
        totals: dict[IntVar, int] = {}
        for weight, x in terms:
            if x.low == x.high:
                constant -= weight * x.low
            else:
                totals[x] = totals.get(x, 0) + weight
        open_terms = [(weight, x) for x, weight in totals.items() if weight]
        holds, fails = self._live(if_true), self._live(if_false)
        if relation == "<=":
            self._at_most(open_terms, constant, holds)
            if fails is not None:
                self._at_most([(-weight, x) for weight, x in open_terms], -constant - 1, fails)
        elif relation == "==":
            self._equation(open_terms, constant, holds, fails)
        else:
            self._equation(open_terms, constant, fails, holds)

    def member(self, x: IntVar, ranges: Ranges, if_true: int = NONE, if_false: int | None = None) -> None:
        inside = [(max(low, x.low), min(high, x.high)) for low, high in ranges]
        inside = [(low, high) for low, high in inside if low <= high]
        if len(inside) == 1 and inside[0][0] == inside[0][1]:
            self.compare([(1, x)], "==", inside[0][0], if_true, if_false)
            return
        ends = [x.low - 1, *(end for each in inside for end in each), x.high + 1]
        outside = [(a + 1, b - 1) for a, b in zip(ends[::2], ends[1::2], strict=True) if a + 1 < b]
        for allowed, guard in ((inside, self._live(if_true)), (outside, self._live(if_false))):
            if guard is not None and len(allowed) == 1:
                self._at_most([(-1, x)], -allowed[0][0], guard)
                self._at_most([(1, x)], allowed[0][1], guard)
            elif guard is not None:
                flag = None if guard == NONE else self.variables[guard >> 1]
                self.constraints.append(Member(x, allowed, flag, 1 - (guard & 1)))

    def product(self, x: IntVar, y: IntVar, z: IntVar) -> None:
        if x.low == x.high or y.low == y.high:
            self.compare([(x.low, y) if x.low == x.high else (y.low, x), (-1, z)], "==", 0)
        elif all(each.low >= 0 and each.high <= 1 for each in (x, y, z)):
            self.some([x.id ^ 1, y.id ^ 1], z.id ^ 1, z.id)
        else:
            if x is y and x.low < 0:
                x = y = self.absolute(x)
            self.constraints.append(Product(x, y, z))

    def absolute(self, x: IntVar) -> IntVar:
        if x.low >= 0:
            return x
        result = self.new(max(0, -x.high), max(-x.low, x.high))
        self.constraints.append(Absolute(x, result))
        return result

    def remainder(self, x: IntVar, y: IntVar, z: IntVar, rounds_down: bool) -> None:
        """z = x − y · (x / y). It has the sign of y if the quotient is rounded down, and else that of x."""
        reach, widest = max(-x.low, x.high, 0), max(-y.low, y.high, 1)
        quotient = self.new(0 if min(x.low, y.low) >= 0 else -reach, reach)
        self.constraints.append(Quotient(x, y, quotient, rounds_down))
        if y.low == y.high:
            quotient.low, quotient.high = max(quotient.low, -reach // widest - 1), reach // widest + 1
            multiple = (y.low, quotient)
        else:
            multiple = (1, self.new(within_range(-reach - widest), within_range(reach + widest)))
            self.product(y, quotient, multiple[1])
        self.compare([(1, z), multiple, (-1, x)], "==", 0)
        signed = y if rounds_down else x
        self.member(z, [(1 - widest if signed.low < 0 else 0, widest - 1 if signed.high > 0 else 0)])
        if y.low < y.high:
            self.compare([(1, self.absolute(z)), (-1, self.absolute(y))], "<=", -1)

    def _rows(self, kind: type[Kind]) -> Kind:
        if (rows := self._open.get(kind)) is None:
            rows = self._open[kind] = kind(self.variables)
            self.constraints.append(rows)
        return rows

    def _live(self, guard: int | None) -> int | None:
        """NONE for one that is always true, and None for one that never is."""
        if guard is None or guard == NONE:
            return guard
        x = self.variables[guard >> 1]
        return guard if x.low != x.high else NONE if x.low != guard & 1 else None

    def _at_most(self, terms: list[tuple[int, IntVar]], limit: int, guard: int | None) -> None:
        if guard is None:
            return
        lowest, highest = _span(terms)
        if highest <= limit:
            return
        if lowest > limit:
            self.clause([], guard)
        elif _is_clause(terms, highest - limit):
            self.clause([x.id + (weight > 0) for weight, x in terms], guard)
        elif guard == NONE and len(terms) == 2 and terms[0][0] == -terms[1][0]:
            (weight, first), (_, second) = terms if terms[0][0] > 0 else terms[::-1]
            self.constraints.append(Precedence(first, second, -(limit // weight)))
        else:
            self._rows(Sums).rows.append(_sum(guard, terms, limit))

    def _equation(
        self, terms: list[tuple[int, IntVar]], constant: int, equal: int | None, unequal: int | None
    ) -> None:
        lowest, highest = _span(terms)
        if not lowest <= constant <= highest or (len(terms) == 1 and constant % terms[0][0]):
            if equal is not None:
                self.clause([], equal)
            return
        is_on_flags = highest - lowest == len(terms) and (len(terms) < 3 or unequal is None)
        is_wide = len(terms) == 1 and highest - lowest > FEW_VALUES
        if constant in (lowest, highest) and (is_on_flags or is_wide):
            sign = 1 if constant == lowest else -1
            self._at_most([(sign * weight, x) for weight, x in terms], sign * constant, equal)
            self._at_most([(-sign * weight, x) for weight, x in terms], -sign * constant - 1, unequal)
        elif len(terms) == 1 and NONE not in (equal, unequal):
            forces, forbids = (NONE if guard is None else guard for guard in (equal, unequal))
            if (forces, forbids) != (NONE, NONE):
                row = Indicator(terms[0][1].id, constant // terms[0][0], forces, forbids)
                self._rows(Indicators).rows.append(row)
        else:
            if equal is not None:
                self._equal(terms, constant, equal, is_on_flags)
            if unequal is not None:
                self._unequal(terms, constant, unequal)

    def _equal(self, terms: list[tuple[int, IntVar]], constant: int, guard: int, is_on_flags: bool) -> None:
        if len(terms) == 2 and not is_on_flags and (terms[0][0], terms[1][0]) in ((1, -1), (-1, 1)):
            (sign, x), (_, y) = terms
            self._rows(Equalities).rows.append(Equality(guard, x.id, y.id, sign * constant))
        else:
            self._at_most(terms, constant, guard)
            self._at_most([(-weight, x) for weight, x in terms], -constant, guard)

    def _unequal(self, terms: list[tuple[int, IntVar]], constant: int, guard: int) -> None:
        if len(terms) == 2 and all(x.low == 0 and x.high == 1 for _, x in terms):
            (a, x), (b, y) = terms
            for u, v in ((0, 0), (0, 1), (1, 0), (1, 1)):
                if a * u + b * v == constant:
                    self.clause([x.id + u, y.id + v], guard)
        else:
            self._rows(Disequalities).rows.append(_sum(guard, terms, constant))


def _span(terms: Terms) -> tuple[int, int]:
    lowest = highest = 0
    for weight, x in terms:
        if weight > 0:
            lowest, highest = lowest + weight * x.low, highest + weight * x.high
        else:
            lowest, highest = lowest + weight * x.high, highest + weight * x.low
    return lowest, highest


def _is_clause(terms: Terms, excess: int) -> bool:
    """Whether each term is on a variable in 0..1, and can take away the excess alone."""
    for weight, x in terms:  # noqa: SIM110 (a generator takes thrice as long)
        if x.high != 1 or x.low != 0 or abs(weight) < excess:
            return False
    return True


def _sum(guard: int, terms: list[tuple[int, IntVar]], constant: int) -> Sum:
    weights, variables, reach = [], [], 0
    for weight, x in terms:
        weights.append(weight)
        variables.append(x.id)
        reach += abs(weight * (x.high if x.high > -x.low else x.low))
    if reach >= 4 * MAX_VALUE:
        text = " + ".join(f"{weight}*{x.name}" for weight, x in terms[:8])
        raise ModelError(f"the sum {text:.80} could overflow 64-bit arithmetic")
    return Sum(guard, weights, variables, constant)
