from itertools import groupby, pairwise

from portfolio.problems.base import Answer, InvalidSolution
from portfolio.problems.common.checking import whole_numbers
from portfolio.problems.industrial.paper_machine.data import OrderBook


def check_order_book(book: OrderBook, answer: Answer) -> dict[str, int]:
    types = whole_numbers(answer, "types", len(book.prices), range(len(book.types)))
    made = [book.types[number].name for number in types]
    for name, run in groupby(made):
        if len(list(run)) < book.shortest_run:
            raise InvalidSolution(f"a run of {name} is shorter than {book.shortest_run} hours")
    for order in book.orders:
        due = sum(each.hours for each in book.orders if each.type == order.type and each.by <= order.by)
        if made[: order.by].count(order.type) < due:
            raise InvalidSolution(f"{order.type} is short of {due} hours by hour {order.by}")
    for limit in book.limits:
        if made[: limit.by].count(limit.type) > limit.hours:
            raise InvalidSolution(f"{limit.type} is above {limit.hours} hours by hour {limit.by}")
    transitions = 0
    for a, b in pairwise(types):
        if (cost := book.types[a].transitions[b]) is None:
            raise InvalidSolution(f"{book.types[b].name} may not follow {book.types[a].name}")
        transitions += cost
    energy = sum(price * book.types[own].consumption for price, own in zip(book.prices, types, strict=True))
    return {"energy": energy, "transitions": transitions}
