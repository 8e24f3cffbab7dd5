from solver_core.engine.domains import NONE, negated
from solver_core.engine.store import Store
from solver_core.options import Options
from solver_core.propagators.resource.activities import OPTIONAL, UNUSED
from solver_core.propagators.unary.constraint import Unary
from solver_core.propagators.unary.orders import Orders, shared_orders
from solver_core.search.base import Brancher, search
from solver_core.search.choice import DONE, Choice
from solver_core.setup import Setup


@search("bartak", source="Barták 2008")
class Bartak(Brancher):
    """Takes the earliest task of a unary resource: present, else absent; then before each rival, else after.

    Ties go to the shortest. No decision concerns an absent task, so no schedule is visited twice. Start times
    are fixed last.
    """

    resources: list[Orders]
    current: int  # two reversible integers: the resource and the task that are being ordered

    def __init__(self, setup: Setup, options: Options) -> None:
        unaries = [each for each in setup.model.constraints if isinstance(each, Unary)]
        self.resources = [shared_orders(setup, unary) for unary in unaries if len(unary.tasks) > 1]
        self.current = setup.reversible(2, NONE)

    def choose(self, store: Store, choice: Choice) -> int:
        if not (self._is_current_open(store) or self._select(store)):
            return DONE
        orders, i = self.resources[store.get(self.current)], store.get(self.current + 1)
        tasks = orders.tasks
        if tasks.status[i] == OPTIONAL:
            may_be_absent = tasks.presence[i] != NONE and not store.is_fixed(tasks.presence[i])
            return choice.split(negated(tasks.presence[i] if may_be_absent else tasks.length[i]), -1)
        return choice.split(negated(orders.order[i, self._earliest_unordered(store, orders, i)]), 0)

    def earliest_start(self, store: Store, orders: Orders, i: int) -> int:
        """On this resource, so the option on the resource that is free first comes first."""
        return orders.tasks.est[i]

    def _is_current_open(self, store: Store) -> bool:
        if store.get(self.current) == NONE:
            return False
        orders = self.resources[store.get(self.current)]
        orders.tasks.read(store)
        return self._is_open(store, orders, store.get(self.current + 1))

    def _select(self, store: Store) -> bool:
        found, best = False, (0, 0)
        for resource in range(len(self.resources)):
            orders = self.resources[resource]
            orders.tasks.read(store)
            for i in range(orders.tasks.count):
                key = self.earliest_start(store, orders, i), orders.tasks.duration[i]
                if (not found or key < best) and self._is_open(store, orders, i):
                    found, best = True, key
                    store.set(self.current, resource)
                    store.set(self.current + 1, i)
        return found

    def _is_open(self, store: Store, orders: Orders, i: int) -> bool:
        status = orders.tasks.status[i]
        return status == OPTIONAL or (status != UNUSED and self._earliest_unordered(store, orders, i) != NONE)

    def _earliest_unordered(self, store: Store, orders: Orders, i: int) -> int:
        est, earliest = orders.tasks.est, NONE
        for j in range(len(est)):
            is_unordered = j != i and store.min(orders.order[i, j]) < 0 < store.max(orders.order[i, j])
            if is_unordered and (earliest == NONE or est[j] < est[earliest]):
                earliest = j
        return earliest
