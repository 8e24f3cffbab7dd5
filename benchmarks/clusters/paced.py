"""A plug-in: our own solver, which then rests. So an experiment can last minutes and cost little CPU."""

import os
import time

from portfolio.solvers.base import Submit, backend
from portfolio.solvers.native import Native


@backend
class Paced(Native):
    name = "paced"

    def search(self, submit: Submit) -> None:
        super().search(submit)
        time.sleep(float(os.environ.get("SECONDS_OF_REST", 0)))
