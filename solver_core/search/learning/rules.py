"""A network's constraints as rules that explain themselves."""

import numpy as np

from solver_core.engine.domains import negated
from solver_core.kernels.struct import Ints, Struct
from solver_core.search.branching.pairs import exclusive_pairs, has_few_pairs, is_disjunctive
from solver_core.search.learning.arcs import Arcs
from solver_core.search.learning.bounds import CYCLE, NOGOOD, TIME_TABLE, Bounds, Literals
from solver_core.search.learning.nogoods import Nogoods
from solver_core.search.learning.time_tables import TimeTables
from solver_core.search.network import Network


class ExplainedRules(Struct):
    """After the model's variables come one that is always 1, and one per pair: 1 if its first task leads."""

    bounds: Bounds
    arcs: Arcs
    time_tables: TimeTables
    nogoods: Nogoods
    first_pair: int  # the view of the first pair's variable
    pair_first: Ints
    pair_second: Ints
    handled: int  # how many events the rules have seen
    handled_in_all: int

    def __init__(self, network: Network) -> None:
        resources = network.resources
        has_pairs = has_few_pairs(resources)
        pairs = np.concatenate([np.zeros((0, 4), np.int64), *exclusive_pairs(resources if has_pairs else [])])
        always = len(network.low)
        self.first_pair, self.pair_first, self.pair_second = always + 2, pairs[:, 0], pairs[:, 1]
        low = np.concatenate([network.low, [1, -1], np.tile([0, -1], len(pairs))])
        guards = self.first_pair + 2 * np.arange(len(pairs))
        rows = [
            np.array([(*lag, always) for lag in network.lags], np.int64).reshape(-1, 4),
            np.column_stack([pairs[:, [0, 1, 2]], guards]),
            np.column_stack([pairs[:, [1, 0, 3]], guards + 1]),
        ]
        self.bounds, self.nogoods = Bounds(low), Nogoods(low)
        self.arcs = Arcs(np.concatenate(rows), len(low))
        profiled = [each for each in resources if not (has_pairs and is_disjunctive(each))]
        self.time_tables = TimeTables(profiled, network.variables)

    def propagate(self) -> bool:
        """False for a conflict, or when the bounds are full; calling again then carries on."""
        bounds = self.bounds
        while True:
            while self.handled < bounds.size:
                view = bounds.views[self.handled]
                if not self.nogoods.propagate(bounds, self.handled):
                    return False
                if bounds.latest[view] == self.handled:
                    self.time_tables.notice(view)
                    if not self.arcs.propagate(bounds, view):
                        return False
                self.handled += 1
                self.handled_in_all += 1
            if not self.time_tables.propagate(bounds):
                return False
            if self.handled == bounds.size:
                return True

    def effort(self) -> int:
        """So far, in the units of `Progress.effort`."""
        return 3 * self.handled_in_all + self.time_tables.uses_filtered // 2

    def jump_to(self, level: int) -> None:
        if level < self.bounds.level:
            self.bounds.jump_to(level)
            self.handled = self.bounds.size
            self.time_tables.forget_changes()

    def explain(self, event: int, value: int, reason: Literals) -> None:
        """Add literals that were true before the event, and that raise its view to `value` at least."""
        cause = self.bounds.cause[event]
        if cause == NOGOOD:
            self.nogoods.explain(self.bounds, event, reason)
        elif cause == TIME_TABLE:
            self.time_tables.explain(self.bounds, event, value, reason)
        else:
            self.arcs.explain(self.bounds, event, value, reason)

    def explain_conflict(self, reason: Literals) -> None:
        bounds, failed = self.bounds, self.bounds.size
        self.explain(failed, bounds.values[failed], reason)
        if bounds.cause[failed] != CYCLE:
            reason.add(negated(bounds.views[failed]), 1 - bounds.values[failed])
