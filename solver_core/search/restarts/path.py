"""A brancher that notes the choices of another, and can steer them towards the incumbent."""

from solver_core.engine.domains import INFINITY, NONE
from solver_core.engine.store import Store
from solver_core.engine.trail import doubled
from solver_core.kernels.struct import Ints, ints
from solver_core.search.base import Brancher
from solver_core.search.choice import ABOVE, AT_MOST, BRANCH, EQUAL, NO_BRANCH, NOT_EQUAL, Choice
from solver_core.search.progress import Progress
from solver_core.setup import Setup


class Path(Brancher):
    """The choices between the root and the current node."""

    inner: Brancher
    length: int  # a reversible integer
    action: Ints  # of the left branch
    variable: Ints
    value: Ints
    level: Ints
    guide: Ints  # the incumbent's value for each of the model's and the search's variables
    has_guide: bool
    objective: int
    aim: int  # while the objective may or may not be this small, the first choice asks for it

    def __init__(self, setup: Setup, inner: Brancher) -> None:
        self.inner, self.length, self.guide = inner, setup.reversible(), ints(len(setup.bounds))
        self.action, self.variable, self.value, self.level = (ints(1) for _ in range(4))
        self.objective, self.aim = (
            NONE if setup.model.objective is None else setup.model.objective.id,
            INFINITY,
        )

    def loses_optimum(self) -> str | None:
        return self.inner.loses_optimum()

    def skips_solutions(self) -> bool:
        return self.inner.skips_solutions()

    def needs_learning(self) -> bool:
        return self.inner.needs_learning()

    def own_rules(self) -> tuple[str, ...]:
        return self.inner.own_rules()

    def make_room(self, store: Store) -> None:
        while self.failures_in_hand(store) < len(self.action) // 2:
            for name in ("action", "variable", "value", "level"):
                setattr(self, name, doubled(getattr(self, name)))

    def failures_in_hand(self, store: Store) -> int:
        """A choice stays on the path only by opening a level, or through a failure."""
        return len(self.action) - store.get(self.length) - len(store.level_start) - 1

    def follow(self, progress: Progress) -> None:
        self.has_guide = True
        for variable in range(len(self.guide)):
            self.guide[variable] = progress.best[variable]

    def choose(self, store: Store, choice: Choice) -> int:
        if self.aim != INFINITY and store.min(self.objective) <= self.aim < store.max(self.objective):
            verdict = choice.split(self.objective, self.aim)
        else:
            verdict = self.inner.decide(store, choice)
            if verdict == BRANCH and choice.right != NO_BRANCH and self.has_guide:
                self._steer(store, choice)
        if verdict == BRANCH and choice.right != NO_BRANCH:
            k = store.get(self.length)
            self.action[k], self.level[k] = choice.left, store.level
            self.variable[k], self.value[k] = choice.variable, choice.value
            store.set(self.length, k + 1)
        return verdict

    def on_failure(self, store: Store, variable: int) -> None:
        self.inner.on_failure(store, variable)

    def is_in_left_branch(self, store: Store, k: int) -> bool:
        return self.level[k] < (self.level[k + 1] if k + 1 < store.get(self.length) else store.level)

    def _steer(self, store: Store, choice: Choice) -> None:
        x = choice.variable
        wanted = -self.guide[x >> 1] if x & 1 else self.guide[x >> 1]
        if not store.contains(x, wanted):
            return
        if choice.left not in (EQUAL, NOT_EQUAL):
            if (wanted <= choice.value) != (choice.left == AT_MOST):
                choice.left, choice.right = choice.right, choice.left
        elif wanted in (store.min(x), store.max(x)) or store.first_word[x] != NONE:
            choice.assign(x, wanted)
        else:
            choice.branch(x, wanted - 1, ABOVE, AT_MOST)
