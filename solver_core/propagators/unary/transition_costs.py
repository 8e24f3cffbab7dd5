"""What the rules on sets know of the transition times, worked out when they are posted."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from solver_core.kernels.struct import IntMatrix, Ints, Struct, ints
from solver_core.propagators.unary.constraint import Unary
from solver_core.propagators.unary.transition_bounds import NEVER, best_of, subset_tables
from solver_core.setup import Setup

Table = TypeVar("Table")


@dataclass(frozen=True)
class Counting:
    """How a set's transition times are bounded."""

    families: bool  # from its number of families, else of tasks
    bounds: tuple[str, ...] = ()  # names in `transition_bounds.BOUNDS`; none for the default
    subsets: bool = False  # and exactly, from which families it has


def _cheapest_into(times: IntMatrix, families: Ints) -> tuple[Ints, Ints]:
    """For each task: from any other task, and from any task of another family."""
    own = times.diagonal()
    foreign = np.where(np.eye(len(times), dtype=bool), NEVER, times).min(axis=0) if len(times) > 1 else own
    return np.where(np.bincount(families) > 1, np.minimum(own, foreign), foreign)[families], foreign[families]


class TransitionCosts(Struct):
    """For one direction of time."""

    counts_families: bool
    has_subsets: bool
    family: Ints
    family_count: int
    bound: Ints  # on the time for so many transitions
    entry: Ints  # the cheapest transition into each task
    foreign_entry: Ints  # from another family
    exit: Ints
    foreign_exit: Ints
    within: Ints  # see `subset_tables`
    onward: IntMatrix

    def __init__(self, setup: Setup, unary: Unary, mirrored: bool, counting: Counting) -> None:
        def once(table: Callable[[IntMatrix], Table], key: object, times: IntMatrix) -> Table:
            """The machines of a shop often have the same matrix."""
            return setup.shared((key, times.tobytes()), lambda: table(times))

        times, families = unary.transitions, unary.families
        self.counts_families, self.has_subsets = counting.families, counting.subsets
        self.family, self.family_count = families, len(times)
        in_order = np.sort(families)
        counted = times if counting.families else times[np.ix_(in_order, in_order)]
        bound = once(lambda matrix: best_of(matrix, counting.bounds), counting.bounds, counted)
        self.bound = np.pad(bound, (0, 2))  # a tree also looks these up, to add them to minus infinity
        times = times.T if mirrored else times
        self.entry, self.foreign_entry = _cheapest_into(times, families)
        self.exit, self.foreign_exit = _cheapest_into(times.T, families)
        no_tables = ints(0), np.zeros((0, 0), np.int64)
        self.within, self.onward = (
            once(subset_tables, subset_tables, times) if counting.subsets else no_tables
        )


def shared_costs(setup: Setup, unary: Unary, mirrored: bool, counting: Counting) -> TransitionCosts:
    return setup.shared(
        (unary, mirrored, counting), lambda: TransitionCosts(setup, unary, mirrored, counting)
    )
