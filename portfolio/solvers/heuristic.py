"""The algorithms that a problem offers itself, in `Problem.heuristics`."""

import time
from random import Random
from typing import Any

from portfolio.problems.base import PROBLEMS, Problem
from portfolio.solvers.base import BACKENDS, Backend, Outcome, Submit
from solver_core.errors import ModelError, unknown


class Heuristic(Backend):
    can_prove = False
    _time = 0.0

    def search(self, submit: Submit) -> None:
        run, problem = self.run, PROBLEMS[self.run.problem]
        began = time.thread_time()
        answer = problem.heuristics[run.settings.engine](run.data, run.model_options, Random(run.seed))
        self._time = time.thread_time() - began
        if answer is not None:
            submit(answer, None, self._time)

    def outcome(self) -> Outcome:
        return Outcome(time=self._time)


def backend_for(problem: Problem[Any], name: str) -> type[Backend]:
    if name in problem.heuristics:
        return Heuristic
    if name not in BACKENDS:
        raise ModelError(unknown("engine", name, [*BACKENDS.names(), *problem.heuristics]))
    return BACKENDS[name]
