"""Checks every reason on a random walk against all the solutions of a small case."""

from collections.abc import Callable
from dataclasses import dataclass
from random import Random

import numpy as np

from solver_core.engine.domains import DECISION, NONE
from solver_core.engine.learning.store import LearningStore
from solver_core.engine.literals import literal_text
from solver_core.engine.log import ROOT
from solver_core.kernels.struct import IntMatrix, Struct, virtual
from solver_core.learning import with_auxiliaries
from solver_core.model.model import Model
from solver_core.testing.enumeration import Solutions
from solver_core.testing.probe import Probe, random_decisions

STEPS = 8
OLD_ENTRIES_ASKED = 3  # per step, now that later changes lie over them

Literal = tuple[int, int]
Tamper = Callable[
    [list[Literal], int, Random], list[Literal]
]  # given a rule's reason and the number of views


@dataclass
class Tally:
    reasons: int = 0  # that rules were asked for
    generic: int = 0  # of those, how many their `explain` did not give


class Questioner(Struct):
    """Lets Python ask what only conflict analysis asks otherwise."""

    @virtual
    def ask(self, store: LearningStore, entry: int, value: int) -> None:
        store.explainer.count = 0
        if entry == store.conflict:
            store.explainer.explain_conflict(store)
        else:
            store.explainer.explain(store, entry, value)


class ReasonWalk:
    """The first propagation runs above the root too, so that it has reasons."""

    def __init__(
        self,
        name: str,
        model: Model,
        solutions: Solutions,
        random: Random,
        tally: Tally,
        tamper: Tamper | None,
    ) -> None:
        self.name, self.model, self.random, self.tally, self.tamper = name, model, random, tally, tamper
        self.probe = Probe(model, [name], learning=True)
        assert isinstance(self.probe.store, LearningStore)
        self.store, self.questioner = self.probe.store, Questioner()
        self.rows: IntMatrix = with_auxiliaries(self.probe.setup, solutions.rows_for(self.probe.setup))

    def run(self) -> None:
        if self.store.failed:
            return
        self.probe.push([])
        first = ROOT + 1
        for _ in range(STEPS):
            domains, log = self.probe.propagate(), self.store.log
            last = log.size if self.store.conflict == NONE else self.store.conflict + 1
            old = self.random.sample(range(ROOT + 1, first), min(first - ROOT - 1, OLD_ENTRIES_ASKED))
            for entry in (*old, *range(first, last)):
                self._check(entry)
            while domains is None or not (decisions := random_decisions(domains, self.random)):
                if self.store.level == 1:
                    return
                self.probe.pop()
                domains = self.probe.domains()
            first = log.size
            self.probe.push(decisions)

    def _check(self, entry: int) -> None:
        log = self.store.log
        code, value = int(log.code[entry]), int(log.value[entry])
        if log.cause[entry] == DECISION:
            return
        if entry == self.store.conflict:
            self._check_reason(entry, None)
        elif code < self.store.views:
            for weaker in sorted({value, self.random.randint(int(log.old[entry]) + 1, value)}):
                self._check_reason(entry, (code, weaker))
        elif self.store.first_word[code - self.store.views] != NONE:  # else its bound stands for it
            self._check_reason(entry, (code, value))

    def _check_reason(self, entry: int, change: Literal | None) -> None:
        explainer, reason = self.store.explainer, self.store.explainer.reason
        asked, generic = explainer.rules_asked, explainer.generic_reasons
        try:
            self.questioner.ask(self.store, entry, change[1] if change else 0)
        except ValueError as error:
            raise self._fault(str(error), self._written(), change) from None
        facts = self._written()
        self.tally.reasons += explainer.rules_asked - asked
        self.tally.generic += explainer.generic_reasons - generic
        if (
            self.tamper
            and explainer.rules_asked > asked
            and explainer.generic_reasons == generic
            and reason.count
        ):
            facts = self.tamper(facts, self.store.views, self.random)
        excluded = np.ones(len(self.rows), bool) if change is None else ~self._where(*change)
        for fact in facts:
            excluded &= self._where(*fact)
        if excluded.any():
            solution = self.rows[excluded.argmax(), : len(self.model.variables)].tolist()
            raise self._fault(f"a reason excludes the solution {solution}", facts, change)

    def _written(self) -> list[Literal]:
        reason = self.store.explainer.reason
        return list(
            zip(reason.codes[: reason.count].tolist(), reason.values[: reason.count].tolist(), strict=True)
        )

    def _where(self, code: int, value: int) -> np.ndarray:
        column = self.rows[:, code % self.store.views >> 1]
        if code < self.store.views:
            return (-column if code & 1 else column) >= value
        return column != value if code & 1 else column == value

    def _fault(self, fault: str, facts: list[Literal], change: Literal | None) -> AssertionError:
        names = [x.name for x in self.model.variables]
        given = " and ".join(literal_text(*fact, self.store.views, names) for fact in facts) or "nothing"
        result = "failure" if change is None else literal_text(*change, self.store.views, names)
        domains = {x.name: sorted(x.values) if x.values else (x.low, x.high) for x in self.model.variables}
        return AssertionError(
            f"{self.name}: {fault}\n  it derives {result} from {given}\n"
            f"  on {self.model.constraints[-1]!r}\n  over {domains}"
        )
