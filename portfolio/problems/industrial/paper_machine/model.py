from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from portfolio.problems.industrial.paper_machine.data import OrderBook
from portfolio.problems.industrial.planning.problem import Draft, entry_at
from portfolio.problems.industrial.planning.records import positions
from solver_core import Element, Expression, Model, NestedGCC, Regular
from solver_core.propagators.regular.constraint import Transition

IDLE = "idle"  # the automaton's first state; the others are a type and how long it has run


def draft_order_book(book: OrderBook) -> Draft:
    model, types = Model(), range(len(book.types))
    made = [model.int_var(0, len(types) - 1) for _ in book.prices]
    model.add(NestedGCC(made, _prefix_bounds(book)))
    model.add(Regular(made, _runs(book), IDLE, [(own, book.shortest_run) for own in types]))

    def energy() -> Expression:
        consumptions = [own.consumption for own in book.types]
        hours = zip(book.prices, made, strict=True)
        return Expression((price, entry_at(model, consumptions, x)) for price, x in hours)

    def transitions() -> Expression:
        costs = [[cost or 0 for cost in own.transitions] for own in book.types]
        changes = {pair: model.derived_var(0, max(map(max, costs))) for pair in pairwise(made)}
        model.add(*(Element(costs, pair, cost) for pair, cost in changes.items()))
        return Expression((1, cost) for cost in changes.values())

    return Draft(model, {"energy": energy, "transitions": transitions}, {"types": made})


def _prefix_bounds(book: OrderBook) -> Iterator[tuple[int, int, int, int]]:
    """Orders add up per type. What is due after the last hour is due in it."""
    hours, number, due = len(book.prices), positions(book.types), Counter[str]()
    for order in sorted(book.orders, key=lambda order: order.by):
        due[order.type] += order.hours
        yield number[order.type], min(order.by, hours), due[order.type], hours
    for limit in book.limits:
        yield number[limit.type], min(limit.by, hours), 0, limit.hours


def _runs(book: OrderBook) -> Iterator[Transition]:
    shortest = book.shortest_run
    for own, paper in enumerate(book.types):
        yield IDLE, own, (own, 1)
        for length in range(1, shortest + 1):
            yield (own, length), own, (own, min(length + 1, shortest))
        for other, cost in enumerate(paper.transitions):
            if other != own and cost is not None:
                yield (own, shortest), other, (other, 1)
