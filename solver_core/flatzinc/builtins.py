"""Posts the integer and Boolean builtins of FlatZinc."""

import math
from collections.abc import Sequence
from functools import partial
from itertools import product

from solver_core.engine.domains import NONE
from solver_core.flatzinc.builder import POSTERS, Builder, posts
from solver_core.model.arithmetic import Extreme, Maximum, Minimum, Relation
from solver_core.model.expressions import Expression, IntVar
from solver_core.model.logic.nonlinear import Absolute, Power, Quotient, Ranges
from solver_core.propagators.element.constraint import Element
from solver_core.propagators.table.constraint import Table

LARGEST_TABLE, MOST_TABLED = 4096, 200_000  # rows in place of one sum, and of all

# Each as: sign · (left − right) stands in the relation to the constant.
_COMPARISONS: dict[str, tuple[int, Relation, int]] = {
    "eq": (1, "==", 0),
    "ne": (1, "!=", 0),
    "le": (1, "<=", 0),
    "lt": (1, "<=", -1),
    "ge": (-1, "<=", 0),
    "gt": (-1, "<=", -1),
}


def _compare(sign: int, relation: Relation, constant: int, builder: Builder, x: IntVar, y: IntVar) -> None:
    builder.compare(((sign, x), (-sign, y)), relation, constant)


def _linear(
    sign: int,
    relation: Relation,
    constant: int,
    builder: Builder,
    weights: list[int],
    xs: list[IntVar],
    total: IntVar | int,
) -> None:
    terms = list(zip(weights if sign > 0 else [-weight for weight in weights], xs, strict=True))
    if not isinstance(total, int):
        builder.compare([*terms, (-sign, total)], relation, constant)
        return
    if relation == "==" and builder.if_true == NONE and builder.is_shift_of_bounds(terms):
        builder.compare(terms, "<=", total)
        builder.compare([(-weight, x) for weight, x in terms], "<=", -total)
        return
    wants_domain = builder.wants_domain and relation == "==" and builder.if_true == NONE
    if (
        not wants_domain
        or _is_matrix_index(builder, terms, total)
        or not _post_as_table(builder, terms, total)
    ):
        builder.compare(terms, relation, constant + sign * total)


for _name, _form in _COMPARISONS.items():
    for _kind in ("int", "bool"):
        POSTERS[f"{_kind}_{_name}"] = partial(_compare, *_form)
        POSTERS[f"{_kind}_lin_{_name}"] = partial(_linear, *_form)
POSTERS["bool_not"] = POSTERS["bool_xor"] = POSTERS["bool_ne"]
POSTERS["bool2int"] = POSTERS["int_eq"]


def _is_matrix_index(builder: Builder, terms: list[tuple[int, IntVar]], total: int) -> bool:
    """If so, its elements will narrow the row and the column themselves."""
    for weight, index in terms if len({x for _, x in terms}) == len(terms) == 3 else ():
        others = [(-weight * a, x) for a, x in terms if x is not index]
        is_dense = math.prod(x.high + 1 for _, x in others) <= 4 * index.high
        if abs(weight) == 1 and index in builder.indexes and is_dense and all(x.low >= 0 for _, x in others):
            builder.matrix_indexes[index] = Expression(others, weight * total)
            return True
    return False


def _post_as_table(builder: Builder, terms: list[tuple[int, IntVar]], total: int) -> bool:
    """Domain consistency on a short equation."""
    if not 2 <= len(terms) <= 4 or [abs(a) for a, _ in terms] == [1, 1]:
        return False
    *others, (weight, last) = sorted(terms, key=lambda term: term[1].high - term[1].low)
    size = math.prod(x.high - x.low + 1 for _, x in others)
    if (
        not weight
        or size > min(LARGEST_TABLE, MOST_TABLED - builder.tabled)
        or len({x for _, x in terms}) < len(terms)
    ):
        return False
    builder.tabled += size
    rows = []
    for values in product(*(range(x.low, x.high + 1) for _, x in others)):
        value, rest = divmod(
            total - sum(a * each for (a, _), each in zip(others, values, strict=True)), weight
        )
        if not rest and last.low <= value <= last.high:
            rows.append((*values, value))
    builder.model.add(Table([*(x for _, x in others), last], rows))
    return True


@posts("set_in")
def _member(builder: Builder, x: IntVar, ranges: Ranges) -> None:
    builder.encoder.member(x, ranges, builder.if_true, builder.if_false)


@posts("bool_clause")
def _clause(builder: Builder, true: Sequence[IntVar], false: Sequence[IntVar] = ()) -> None:
    builder.encoder.some([x.id for x in true] + [x.id ^ 1 for x in false], builder.if_true, builder.if_false)


@posts("array_bool_and")
def _all(builder: Builder, flags: Sequence[IntVar]) -> None:
    for x in flags:
        builder.encoder.clause([x.id], builder.if_true)
    if builder.if_false is not None:
        builder.encoder.clause([x.id ^ 1 for x in flags], builder.if_false)


POSTERS["array_bool_or"] = _clause
POSTERS["bool_or"] = lambda builder, *flags: _clause(builder, flags)
POSTERS["bool_and"] = lambda builder, *flags: _all(builder, flags)


@posts("array_bool_xor")
def _odd(builder: Builder, flags: list[IntVar]) -> None:
    builder.encoder.odd(flags, builder.if_true, builder.if_false)


@posts("int_plus")
def _plus(builder: Builder, x: IntVar, y: IntVar, z: IntVar) -> None:
    builder.compare([(1, x), (1, y), (-1, z)], "==", 0)


POSTERS["int_minus"] = lambda builder, x, y, z: _plus(builder, z, y, x)
POSTERS["int_div"] = lambda builder, x, y, z: builder.model.add(Quotient(x, y, z))
POSTERS["int_mod"] = lambda builder, x, y, z: builder.encoder.remainder(x, y, z, rounds_down=False)
POSTERS["int_abs"] = lambda builder, x, result: builder.model.add(Absolute(x, result))


@posts("int_times")
def _product(builder: Builder, x: IntVar, y: IntVar, z: IntVar) -> None:
    """A flag times an amount is four precedences, which the store follows without a propagator."""
    flag, amount = (x, y) if x.high == 1 else (y, x)
    if (flag.low, flag.high) != (0, 1) or amount.low < 0 or amount.high <= 1:
        builder.encoder.product(x, y, z)
        return
    builder.compare([(-1, z)], "<=", 0)
    builder.compare([(1, z), (-1, amount)], "<=", 0)
    builder.encoder.compare([(1, amount), (-1, z)], "<=", 0, flag.id)
    builder.encoder.compare([(1, z)], "<=", 0, flag.id ^ 1)


@posts("int_pow", "int_pow_fixed")
def _power(builder: Builder, x: IntVar, y: IntVar, z: IntVar) -> None:
    if y.low == y.high == 2:
        builder.encoder.product(x, x, z)
    else:
        builder.model.add(Power(x, y, z))


def _extreme(kind: type[Extreme], builder: Builder, result: IntVar, xs: Sequence[IntVar]) -> None:
    if xs:
        builder.model.add(kind(result, [(x, 0) for x in dict.fromkeys(xs)]))
    else:
        builder.fail()


POSTERS["array_int_maximum"], POSTERS["array_int_minimum"] = (
    partial(_extreme, Maximum),
    partial(_extreme, Minimum),
)
POSTERS["int_max"] = lambda builder, x, y, z: _extreme(Maximum, builder, z, (x, y))
POSTERS["int_min"] = lambda builder, x, y, z: _extreme(Minimum, builder, z, (x, y))


@posts("array_int_element", "array_bool_element", "array_var_int_element", "array_var_bool_element")
def _element(builder: Builder, index: IntVar, entries: list[IntVar | int], result: IntVar) -> None:
    """The index is at least 1 by now, so a spare entry in front makes it count from 0."""
    plain = [x if isinstance(x, int) or x.low < x.high else x.low for x in entries[: index.high]]
    if (place := builder.matrix_indexes.get(index)) is None:
        builder.model.add(Element([plain[0], *plain], index, result))
        return
    (a, row), (b, column) = place.terms
    # The index's own equation forbids a place outside the array, so any entry will do there.
    places = [[a * i + b * j + place.constant for j in range(column.high + 1)] for i in range(row.high + 1)]
    matrix = [[plain[max(1, min(k, len(plain))) - 1] for k in line] for line in places]
    builder.model.add(Element(matrix, (row, column), result))
