from collections.abc import Sequence

from solver_core.engine.store import Store
from solver_core.propagators.nested_gcc.constraint import NestedGCC
from solver_core.propagators.nested_gcc.quotas import Quotas
from solver_core.propagators.nested_gcc.tightening import Quota
from solver_core.propagators.values import reversible_from
from solver_core.rules import rule
from solver_core.setup import Setup


@rule("nested-gcc.decomposition", cost="O(p) per update", source="Dejemeppe 2016", decides=True)
class PerPrefix(Quotas):
    """One forward-checking GCC per prefix, each with counters of its own."""

    slack: int  # reversible, per quota

    def __init__(self, setup: Setup, constraint: NestedGCC, quotas: Sequence[Quota]) -> None:
        super().__init__(setup, constraint, quotas)
        self.slack = reversible_from(setup, self.cap)

    @classmethod
    def post(cls, setup: Setup, constraint: NestedGCC) -> None:
        cls.post_bounds(setup, constraint, tightened=False)

    def count(self, store: Store, chain: int, i: int) -> bool:
        for quota in range(self.chain_start[chain + 1] - 1, self.chain_start[chain] - 1, -1):
            if self.length[quota] <= i:
                break
            slack = store.get(self.slack + quota) - 1
            store.set(self.slack + quota, slack)
            if slack < 0 or (slack == 0 and not self.forbid(store, chain, 0, self.length[quota])):
                return False
        return True


@rule(
    "nested-gcc.tightened",
    cost="O(p) per update",
    source="Dejemeppe 2016",
    decides=True,
    implies=["nested-gcc.decomposition", "nested-gcc.forward-checking"],
)
class Tightened(PerPrefix):
    """One GCC per prefix, after the bounds are tightened to a fixed point and reduced to their corners."""

    @classmethod
    def post(cls, setup: Setup, constraint: NestedGCC) -> None:
        PerPrefix.post_bounds(setup, constraint, tightened=True)
