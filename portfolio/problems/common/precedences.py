"""Graphs of precedences, as readers meet them."""

import graphlib
from collections.abc import Callable, Iterable, Mapping

from portfolio.errors import InputError


def refuse_cycle(successors: Mapping[int, Iterable[int]], error_at: Callable[[int, str], InputError]) -> None:
    """`error_at` takes the last task of the cycle in the file, and the cause."""
    try:
        graphlib.TopologicalSorter(successors).prepare()
    except graphlib.CycleError as error:
        cycle = error.args[1][::-1]
        raise error_at(max(cycle), f"the precedences form a cycle: {' -> '.join(map(str, cycle))}") from None
