from solver_core.engine.domains import INFINITY, NONE
from solver_core.engine.store import Store
from solver_core.options import Options
from solver_core.propagators.order.channel import shared_listing
from solver_core.propagators.order.constraint import Order
from solver_core.propagators.order.listing import Listing
from solver_core.search.base import Brancher, search
from solver_core.search.branching.smallest import Smallest
from solver_core.search.branching.variable_order import ValueOptions
from solver_core.search.choice import Choice
from solver_core.setup import Setup


@search("order", source="Godet 2021")
class ListOrder(Brancher):
    """Fills an Order constraint's list from the front, with the task that its list algorithm prefers.

    Whatever the list leaves open, or a model without Order, is searched as by `smallest`.
    """

    listings: list[Listing]
    rest: Brancher

    def __init__(self, setup: Setup, options: Options) -> None:
        orders = [each for each in setup.model.constraints if isinstance(each, Order)]
        self.listings = [shared_listing(setup, order) for order in orders]
        self.rest = Smallest(setup, ValueOptions())

    def choose(self, store: Store, choice: Choice) -> int:
        for i in range(len(self.listings)):
            position = self.listings[i].current(store)
            if position != NONE:
                return choice.assign(position, self._preferred(store, self.listings[i], position))
        return self.rest.choose(store, choice)

    def _preferred(self, store: Store, listing: Listing, position: int) -> int:
        best, lowest = NONE, 0.0
        task = store.min(position)
        while task != INFINITY:
            rank = listing.algorithm.rank(store, task)
            if best == NONE or rank < lowest:
                best, lowest = task, rank
            task = store.next_value(position, task)
        return best
