from solver_core.engine.domains import INFINITY, NONE
from solver_core.engine.queue import Priority
from solver_core.engine.store import Propagator, Store
from solver_core.propagators.order.constraint import Order
from solver_core.propagators.order.listing import Listing
from solver_core.rules import rule
from solver_core.setup import Setup


def shared_listing(setup: Setup, order: Order) -> Listing:
    return setup.shared((Listing, order), lambda: order.listing(setup))


class Channel(Propagator):
    listing: Listing

    def __init__(self, listing: Listing) -> None:
        self.listing = listing


@rule("order.channel", cost="n calls of the list algorithm per position", source="Godet 2021", decides=True)
class Forward(Channel):
    """Starts the tasks at the fixed head of the list, and keeps at the next position only those that fit.

    Unlike Godet's, neither half takes a task's time from its lower bound, so the rule is monotone.
    """

    priority = Priority.CONSTANT

    @classmethod
    def post(cls, setup: Setup, order: Order) -> None:
        order.check_unchanged(setup.model)
        listing = shared_listing(setup, order)
        setup.allow_holes(listing.positions)
        setup.add(cls(listing), on_fixed=listing.positions)
        setup.add(Backward(listing), on_domain=listing.algorithm.starts, on_fixed=listing.positions)

    def propagate(self, store: Store) -> bool:
        position = self.listing.current(store)
        while position != NONE and store.is_fixed(position):
            if not self.listing.append(store, store.min(position)):
                return False
            position = self.listing.current(store)
        return True


class Backward(Channel):
    """It runs after `Forward`, so a position being fixed wakes it for the next one."""

    priority = Priority.QUADRATIC

    def propagate(self, store: Store) -> bool:
        position = self.listing.current(store)
        if position == NONE:
            return True
        offers, starts = self.listing.offers(store), self.listing.algorithm.starts
        task = store.min(position)
        while task != INFINITY:
            if not store.contains(starts[task], offers[task]) and not store.remove(position, task):
                return False
            task = store.next_value(position, task)
        return True
