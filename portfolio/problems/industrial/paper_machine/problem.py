from collections.abc import Callable, Mapping
from itertools import groupby
from random import Random
from typing import Annotated, Any, ClassVar

from portfolio.problems.base import Answer, problem
from portfolio.problems.industrial.paper_machine.checker import check_order_book
from portfolio.problems.industrial.paper_machine.data import OrderBook
from portfolio.problems.industrial.paper_machine.generator import OrderBookOptions, random_order_book
from portfolio.problems.industrial.paper_machine.model import draft_order_book
from portfolio.problems.industrial.planning.prices import price_curve
from portfolio.problems.industrial.planning.problem import Draft, Goal, PlanningProblem, some_of
from portfolio.problems.industrial.planning.records import positions
from portfolio.problems.picture import Bar, Picture


class MachineGoal(Goal):
    minimize: Annotated[tuple[str, ...], some_of("energy", "transitions")] = ("energy", "transitions")


def current_plan(book: OrderBook, options: MachineGoal, random: Random) -> Answer | None:
    """The plan that the instance file gives, to compare with."""
    number = positions(book.types)
    types = [number[batch.type] for batch in book.current_plan for _ in range(batch.hours)]
    return {"types": types} if types else None


@problem
class PaperMachine(PlanningProblem[OrderBook]):
    """A type of paper for each hour, to meet orders at least cost of energy and changes (Dejemeppe 2016)."""

    name = "paper-machine"
    constraints = ("nested-gcc", "regular")
    heuristics: ClassVar[Mapping[str, Callable[..., Answer | None]]] = {"current-plan": current_plan}
    schema, generator_options, model_options = OrderBook, OrderBookOptions, MachineGoal

    def default_search_for(self, options: Any) -> Mapping[str, Any]:
        return {"name": "lns", "first": "earliest-due", "neighbourhoods": ["values", "segment"]}

    def generate(self, options: OrderBookOptions, random: Random) -> OrderBook:
        return random_order_book(options, random)

    def draft(self, book: OrderBook, options: MachineGoal) -> Draft:
        return draft_order_book(book)

    def criteria(self, book: OrderBook, answer: Answer, options: MachineGoal) -> dict[str, int]:
        return check_order_book(book, answer)

    def picture(self, book: OrderBook, answer: Answer) -> Picture:
        lanes, bars, start = [f"{own.name}, using {own.consumption}" for own in book.types], [], 0
        for own, run in groupby(answer["types"]):
            end = start + len(list(run))
            bars.append(Bar(lanes[own], start, end, book.types[own].name, own))
            start = end
        return Picture(bars, [price_curve(book.prices)], lanes, "hour")
