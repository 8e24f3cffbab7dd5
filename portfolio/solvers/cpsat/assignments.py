"""CP-SAT's counterparts of the constraints on values."""

from itertools import chain
from typing import Any

from portfolio.solvers.cpsat.translation import Translation, translates


@translates("alldifferent")
def _all_different(to: Translation, constraint: Any) -> None:
    to.target.add_all_different([to[x] + offset for x, offset in constraint.terms])


@translates("alldiffprec")
def _all_different_with_precedences(to: Translation, constraint: Any) -> None:
    members = [to[x] for x in constraint.members]
    to.target.add_all_different(members)
    for i, j in constraint.precedences:
        to.target.add(members[i] < members[j])
    for (i, j), flag in constraint.before.items():
        to.target.add(members[i] < members[j]).only_enforce_if(to.variable(flag))
        to.target.add(members[i] > members[j]).only_enforce_if(~to.variable(flag))


@translates("circuit")
def _circuit(to: Translation, circuit: Any) -> None:
    count, arcs = len(circuit.successors), []
    for i, successor in enumerate(circuit.successors):
        taken = {j: to.equals(successor, j) for j in range(count) if j != i or count == 1}
        to.target.add_exactly_one(taken.values())
        arcs += [(i, j, literal) for j, literal in taken.items()]
    if count > 1:
        to.target.add_circuit(arcs)


@translates("element")
def _element(to: Translation, element: Any) -> None:
    entries = [offset if x is None else to[x] + offset for row in element.rows for x, offset in row]
    if not entries:
        to.target.add_bool_or([])
        return
    row, column = [0, *(to[x] for x in element.indexes)][-2:]
    width, index = len(element.rows[0]), to.target.new_int_var(0, len(entries) - 1, "")
    to.target.add_linear_constraint(column, 0, width - 1)
    to.target.add(index == row * width + column)
    to.target.add_element(index, entries, to[element.result])


@translates("inverse")
def _inverse(to: Translation, inverse: Any) -> None:
    if inverse.forward:
        to.target.add_inverse(
            *([to.variable(x) for x in side] for side in (inverse.forward, inverse.backward))
        )


@translates("table")
def _table(to: Translation, table: Any) -> None:
    if not table.rows:
        to.target.add_bool_or([])
    elif table.columns:
        to.target.add_allowed_assignments([to[x] for x in table.columns], list(table.rows))


@translates("reified")
def _reified(to: Translation, reified: Any) -> None:
    total, flag = to[reified.comparison.expression], to.variable(reified.flag)
    holds, fails = {
        "<=": (total <= 0, total > 0),
        "==": (total == 0, total != 0),
        "!=": (total != 0, total == 0),
    }[reified.comparison.relation]
    to.target.add(holds).only_enforce_if(flag)
    to.target.add(fails).only_enforce_if(~flag)


@translates("slots")
def _slots(to: Translation, slots: Any) -> None:
    new_interval = to.target.new_optional_fixed_size_interval_var
    pairs = zip(slots.times, slots.flags, strict=True)
    to.target.add_no_overlap([new_interval(to[time], 1, to.variable(flag), "") for time, flag in pairs])


@translates("assignment")
@translates("resource-cost")
def _priced(to: Translation, priced: Any) -> None:
    taken = [to.indicators(x, range(priced.width)) for x in priced.members]
    for choices in taken:
        to.target.add_exactly_one(choices)
    for takers in zip(*taken, strict=True):
        to.target.add_at_most_one(takers)
    to.target.add(to[priced.total] == to.dot(priced.costs.ravel().tolist(), list(chain(*taken))))


@translates("binpacking")
def _bin_packing(to: Translation, packing: Any) -> None:
    placed = [to.indicators(x, range(len(packing.loads))) for x in packing.bins]
    for places in placed:
        to.target.add_exactly_one(places)
    for j, load in enumerate(packing.loads):
        contents = [places[j] for places in placed]
        to.target.add(to[load] == to.dot(packing.weights, contents))
        if packing.counts is not None:
            to.target.add(to[packing.counts[j]] == sum(contents))


@translates("gcc")
def _cardinality(to: Translation, gcc: Any) -> None:
    for value, count in gcc.counts.items():
        to.target.add(to[count] == sum(to.equals(x, value) for x in gcc.members))


@translates("nested-gcc")
def _nested_cardinality(to: Translation, gcc: Any) -> None:
    for value, length, low, high in gcc.bounds:
        count = to.api.LinearExpr.sum([to.equals(x, value) for x in gcc.sequence[:length]])
        to.target.add(count >= low)
        to.target.add(count <= high)
