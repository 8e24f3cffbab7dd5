"""Counterparts of the rows and functions that formulas and flat models come down to."""

from typing import Any

from portfolio.solvers.cpsat.translation import Translation, translates
from solver_core.engine.domains import NONE


def _flag(to: Translation, rows: Any, guard: int) -> Any:
    x = rows.known[guard >> 1]
    literal = to.variable(x) if (x.low, x.high) == (0, 1) else to.equals(x, 1)
    return ~literal if guard & 1 else literal


def _add_if(to: Translation, rows: Any, guard: int, relation: Any) -> None:
    to.target.add(relation).only_enforce_if([] if guard == NONE else [_flag(to, rows, guard)])


def _total(to: Translation, rows: Any, row: Any) -> Any:
    return to.dot(row.weights, [to.variable(rows.known[x >> 1]) for x in row.variables])


@translates("clauses")
def _clauses(to: Translation, rows: Any) -> None:
    for row in rows.rows:
        to.target.add_bool_or([_flag(to, rows, guard) for guard in row])


@translates("parities")
def _parities(to: Translation, rows: Any) -> None:
    for row in rows.rows:
        to.target.add_bool_xor([_flag(to, rows, guard) for guard in row])


@translates("sums")
def _sums(to: Translation, rows: Any) -> None:
    for row in rows.rows:
        _add_if(to, rows, row.guard, _total(to, rows, row) <= row.constant)


@translates("disequalities")
def _disequalities(to: Translation, rows: Any) -> None:
    for row in rows.rows:
        _add_if(to, rows, row.guard, _total(to, rows, row) != row.constant)


@translates("equalities")
def _equalities(to: Translation, rows: Any) -> None:
    for guard, x, y, offset in rows.rows:
        _add_if(to, rows, guard, to[rows.known[x >> 1]] == to[rows.known[y >> 1]] + offset)


@translates("indicators")
def _indicators(to: Translation, rows: Any) -> None:
    for x, value, forces, forbids in rows.rows:
        if forces != NONE:
            _add_if(to, rows, forces, to[rows.known[x >> 1]] == value)
        if forbids != NONE:
            _add_if(to, rows, forbids, to[rows.known[x >> 1]] != value)


@translates("member")
def _member(to: Translation, member: Any) -> None:
    domain = to.api.Domain.from_intervals([list(each) for each in member.ranges])
    within = to.target.add_linear_expression_in_domain(to[member.x], domain)
    within.only_enforce_if([] if member.flag is None else [to.equals(member.flag, member.when)])


@translates("min")
def _minimum(to: Translation, minimum: Any) -> None:
    to.target.add_min_equality(to[minimum.result], [to[x] + offset for x, offset in minimum.terms])


@translates("abs")
def _absolute(to: Translation, absolute: Any) -> None:
    to.target.add_abs_equality(to[absolute.result], to[absolute.x])


@translates("product")
def _product(to: Translation, product: Any) -> None:
    to.target.add_multiplication_equality(to[product.z], [to[product.x], to[product.y]])


@translates("quotient")
def _quotient(to: Translation, quotient: Any) -> None:
    """CP-SAT's own division takes no divisor whose domain spans zero, and never rounds down."""
    x, y, z, target = to[quotient.x], to[quotient.y], to[quotient.z], to.target
    largest = max(1, -quotient.y.low, quotient.y.high)
    size, rest = target.new_int_var(1, largest, ""), target.new_int_var(-largest, largest, "")
    target.add_abs_equality(size, y)
    target.add_multiplication_equality(x - rest, [y, z])
    signed, is_negative = y if quotient.rounds_down else x, target.new_bool_var("")
    for relation in signed < 0, rest <= 0, -rest < size:
        target.add(relation).only_enforce_if(is_negative)
    for relation in signed >= 0, rest >= 0, rest < size:
        target.add(relation).only_enforce_if(~is_negative)


@translates("variable-cumulative")
def _variable_cumulative(to: Translation, resource: Any) -> None:
    *demands, capacity = (x if isinstance(x, int) else to[x] for x in (*resource.demands, resource.capacity))
    to.target.add_cumulative([to.interval(task) for task in resource.tasks], demands, capacity)
