from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache, partial
from itertools import combinations
from random import Random

from solver_core.engine.builder import StoreBuilder
from solver_core.engine.domains import MAX_VALUE
from solver_core.errors import ModelError
from solver_core.kernels.struct import Ints, interpreted
from solver_core.model.arithmetic import Linear
from solver_core.model.constraint import Constraint
from solver_core.model.examples import example_origin
from solver_core.model.expressions import IntVar, Solution, ids
from solver_core.model.model import Model
from solver_core.propagators.order.algorithm import ListAlgorithm
from solver_core.propagators.order.listing import Listing
from solver_core.propagators.order.serial import SerialSchedule

MAX_LISTED = 10_000  # each position keeps a bit per task
REMEMBERED_LISTS = 128

MakeAlgorithm = Callable[[StoreBuilder, Ints], ListAlgorithm]


class Order(Constraint):
    """The starts are those that a list algorithm gives to the list `positions`, a permutation of the tasks.

    `algorithm(setup, starts)` makes the `ListAlgorithm`. With `earliest_first`, the next task is always one
    of those that it would start earliest.

    Whoever adds it vouches that some such list is optimal for the model as it then stands. So set the
    objective first and add Order last: a model that changed afterwards is refused.
    """

    kind = "order"
    deciding_rule = "order.channel"
    default_rules = (deciding_rule,)

    def __init__(
        self, model: Model, starts: Iterable[IntVar], algorithm: MakeAlgorithm, earliest_first: bool = False
    ) -> None:
        self.starts, self.algorithm, self.earliest_first = list(starts), algorithm, earliest_first
        count = len(self.starts)
        if count > MAX_LISTED:
            raise ModelError(f"Order lists at most {MAX_LISTED:,} tasks, not {count:,}")
        self.positions = [model.int_var(0, count - 1, f"position{k}") for k in range(count)]
        self._objective = model.objective
        self._schedule = lru_cache(REMEMBERED_LISTS)(self._run)

    @property
    def variables(self) -> Sequence[IntVar]:
        return [*self.starts, *self.positions]

    def dominance(self) -> str:
        return "Order keeps only the schedules that its list algorithm builds"

    def check_unchanged(self, model: Model) -> None:
        """Raise a ModelError if the model is no longer the one for which a list was known to be optimal."""
        if model.objective is not self._objective:
            raise ModelError(
                f"{self.dominance()}, which may all be poor for an objective that was set after it"
            )
        later = model.constraints[model.constraints.index(self) + 1 :] if self in model.constraints else []
        for constraint in later:
            if not _caps(constraint, model.objective):
                raise ModelError(
                    f"{self.dominance()}, and the {constraint.kind} constraint added after it may forbid all "
                    "the best of them: use a model without Order, or add it first if an optimal list remains"
                )

    def listing(self, setup: StoreBuilder) -> Listing:
        return Listing(
            setup, ids(self.positions), self.algorithm(setup, ids(self.starts)), self.earliest_first
        )

    def holds(self, solution: Solution) -> bool:
        tasks = tuple(solution[position] for position in self.positions)
        if sorted(tasks) != list(range(len(tasks))):
            return False
        return self._schedule(tasks, len(solution.values)) == [solution[start] for start in self.starts]

    def _run(self, tasks: tuple[int, ...], variables: int) -> list[int] | None:
        """The starts that this list gives, found on a store of its own; None if the list is not allowed."""
        with interpreted():
            builder = StoreBuilder([(-MAX_VALUE, MAX_VALUE)] * variables)
            listing, store = self.listing(builder), builder.build()
            if not all(listing.append(store, task) for task in tasks):
                return None
            return [int(store.min(start.id)) for start in self.starts]

    @classmethod
    def example(cls, model: Model, random: Random) -> Constraint:
        origin, count = example_origin(random), random.choice([1, 2, 3, 3, 4, 4])
        durations = [random.choice([0, 1, 1, 2, 2, 3]) for _ in range(count)]
        horizon = origin + max(max(durations) + 1, sum(durations) - random.randint(-1, 2))
        tasks = [model.task(duration, origin + random.choice([0, 0, 1]), horizon) for duration in durations]
        arcs = [arc for arc in combinations(random.sample(range(count), count), 2) if random.random() < 0.2]
        capacities = [random.randint(1, 3) for _ in range(random.randint(0, 2))]
        demands = [[random.randint(0, top + (random.random() < 0.05)) for top in capacities] for _ in tasks]
        algorithm = partial(SerialSchedule, tasks, arcs, demands, capacities)
        return cls(model, [task.start for task in tasks], algorithm, earliest_first=random.random() < 0.3)

    def __repr__(self) -> str:
        return f"Order({self.starts}, {self.algorithm}, earliest_first={self.earliest_first})"


def _caps(constraint: Constraint, objective: IntVar | None) -> bool:
    """Whether it only asks for a good enough objective, which an optimal list meets if anything does."""
    if not isinstance(constraint, Linear) or constraint.relation != "<=":
        return False
    return all(weight > 0 and x is objective for weight, x in constraint.expression.terms)
