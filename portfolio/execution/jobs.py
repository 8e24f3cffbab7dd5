"""The unit of dispatch: runs that one worker does together, in a process that is watched from outside."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from portfolio.execution.execute import base_row, criteria_fields, execute, in_own_sense
from portfolio.execution.observer import Observer
from portfolio.execution.pareto_front import front_record
from portfolio.problems.base import PROBLEMS
from portfolio.results.rows import Row
from portfolio.spec.run import Run


@dataclass(frozen=True)
class Job:
    """It travels by pickle.

    If its process dies, it is performed again with only the runs that still lack a row. So whatever else it
    needs, such as a baseline, belongs in a field of its own.
    """

    runs: tuple[Run, ...]

    @property
    def cpus(self) -> int:
        """How many are reserved for it, all on one node."""
        return max(run.cpus for run in self.runs)

    def perform(self, observer: Observer) -> Iterator[Row]:
        """Yield one row for each run, in any order."""
        for run in self.runs:
            observer.preparing(run.key)
            yield execute(run, observer)

    def stopped_row(self, run: Run, verdict: Row) -> Row:
        """For a run whose process crashed or was killed. `verdict` has what the supervisor knows."""
        row = base_row(run) | verdict
        entries, tradeoff = row.pop("front_entries", None), PROBLEMS[run.problem].tradeoff(run.model_options)
        with suppress(Exception):  # a plug-in's faulty criteria must not cost the row
            row |= criteria_fields(
                run, row["solution"], tradeoff and entries and front_record(tradeoff, entries)
            )
        return in_own_sense(row)
