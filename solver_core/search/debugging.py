"""Finding the reason or nogood that excludes a known solution."""

import numpy as np

from solver_core.engine.domains import NOGOOD, NONE
from solver_core.engine.learning.store import LearningStore
from solver_core.engine.literals import literal_text
from solver_core.engine.store import PAUSED, STABLE
from solver_core.errors import ModelError
from solver_core.learning import with_auxiliaries
from solver_core.model.solution import Solution
from solver_core.search.progress import Progress
from solver_core.setup import Setup

FUEL = 10**6


class WrongReason(AssertionError):
    """A reason or a nogood excludes a solution."""


class KnownSolution:
    """It is watched for as long as it is wanted, that is until one as good has been found."""

    def __init__(self, setup: Setup, store: LearningStore, solution: Solution) -> None:
        model = setup.model
        if len(solution.values) != len(model.variables):
            raise ModelError(
                f"the known solution has {len(solution.values)} values, not {len(model.variables)}"
            )
        for x in model.variables:
            if not x.low <= solution[x] <= x.high or (x.values is not None and solution[x] not in x.values):
                raise ModelError(f"in the known solution, {x} is outside its domain")
        for constraint in model.constraints:
            if not constraint.holds(solution):
                raise ModelError(f"the known solution breaks a {constraint.kind} constraint")
        self._setup, self._store, self._solution = setup, store, solution
        self._witness = store.explainer.witness
        self._witness.values, self._witness.is_watching = self._with_helpers(), True

    def update(self, progress: Progress) -> None:
        model, solution = self._setup.model, self._solution
        if model.objective is not None:
            self._witness.is_watching = solution[model.objective] <= progress.ceiling
        elif model.front is not None:
            points = [model.front.point_of(Solution(row.tolist())) for row in progress.front]
            front = type(model.front)(model.objectives, model.front.is_lexicographic, points)
            self._witness.is_watching = front.holds(solution)

    def fault(self) -> WrongReason:
        witness, store = self._witness, self._store
        is_nogood = witness.cause == NOGOOD and witness.code == NONE
        facts = store.analysis.nogood if is_nogood else store.explainer.reason
        given = " and ".join(self._text(facts.codes[k], facts.values[k]) for k in range(facts.count))
        culprit = "a nogood" if witness.cause == NOGOOD else "the store"
        if witness.cause >= 0:
            culprit = self._setup.posted[witness.cause].label or "the search"
        result = "failure" if witness.code == NONE else self._text(witness.code, witness.value)
        return WrongReason(
            f"{culprit} excludes the known solution: it derives {result} from {given or 'nothing'}"
        )

    def _with_helpers(self) -> np.ndarray:
        """The model's variables determine the others, so one propagation finds them."""
        store, outcome = self._store, PAUSED
        spare = self._setup.build()
        for x in self._setup.model.variables:
            spare.fix(x.id, self._solution[x])
        while outcome == PAUSED:
            spare.fuel = FUEL
            outcome = spare.propagate()
        if outcome != STABLE:
            rule = self._setup.posted[spare.culprit].label if spare.culprit != NONE else "a precedence"
            raise WrongReason(f"{rule} rejects the known solution")
        return with_auxiliaries(self._setup, np.array([spare.cells[: store.views : 2]]))[0]

    def _text(self, code: int, value: int) -> str:
        return literal_text(code, value, self._store.views, [x.name for x in self._setup.model.variables])
