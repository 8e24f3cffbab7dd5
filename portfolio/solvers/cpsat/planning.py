"""CP-SAT's counterparts of the constraints on levels, sequences and prices."""

from collections.abc import Sequence
from itertools import combinations
from typing import Any

from portfolio.solvers.cpsat.translation import Translation, translates


def _entry_at(to: Translation, entries: Sequence[int], index: Any) -> Any:
    if not entries:
        to.target.add_bool_or([])
        return 0
    entry = to.target.new_int_var(min(entries), max(entries), "")
    to.target.add_element(index, entries, entry)
    return entry


def _times(to: Translation, events: Sequence[Any]) -> list[Any]:
    return [(to.target.new_constant(0) if x is None else to[x]) + offset for x, offset, _ in events]


@translates("views")
def _views(to: Translation, constraint: Any) -> None:
    total = 0
    for view in constraint.views:
        x = view.variable
        total += (
            view.scale * (_entry_at(to, view.table, to[x] - x.low) if view.table else to[x]) + view.offset
        )
    to.target.add(total == 0)


@translates("reservoir")
def _reservoir(to: Translation, tank: Any) -> None:
    if not tank.low <= tank.initial <= tank.high:
        to.target.add_bool_or([])
    elif tank.events:
        limits = tank.low - tank.initial, tank.high - tank.initial
        to.target.add_reservoir_constraint(_times(to, tank.events), [e.amount for e in tank.events], *limits)


@translates("smoothness")
def _smoothness(to: Translation, constraint: Any) -> None:
    """The square of a sum is the sum of the products of all pairs."""
    amounts = [event.amount for event in constraint.events]
    terms = [sum(amount**2 for amount in amounts)]
    for (first, a), (second, b) in combinations(zip(_times(to, constraint.events), amounts, strict=True), 2):
        coincide = to.target.new_bool_var("")
        to.target.add(first == second).only_enforce_if(coincide)
        to.target.add(first != second).only_enforce_if(~coincide)
        terms.append(2 * a * b * coincide)
    to.target.add(to[constraint.total] == to.api.LinearExpr.sum(terms))


@translates("regular")
def _regular(to: Translation, regular: Any) -> None:
    """As tables, since CP-SAT's automata must be deterministic."""
    state = to.target.new_constant(0)
    for x in regular.sequence:
        following = to.target.new_int_var(0, regular.states - 1, "")
        to.target.add_allowed_assignments([state, to.variable(x), following], regular.arcs)
        state = following
    to.target.add_allowed_assignments([state], [[each] for each in regular.accepting])


@translates("bill")
def _bill(to: Translation, bill: Any) -> None:
    jobs = zip(bill.starts, map(len, bill.profiles), strict=True)
    to.target.add_no_overlap([to.target.new_fixed_size_interval_var(to[x], size, "") for x, size in jobs])
    costs = [_entry_at(to, bill.costs(job), to[start]) for job, start in enumerate(bill.starts)]
    to.target.add(to[bill.total] == sum(costs))
