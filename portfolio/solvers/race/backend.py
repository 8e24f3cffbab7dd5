from collections.abc import Callable, Sequence
from dataclasses import asdict
from typing import Any

from pydantic import Field

from portfolio.problems.base import PROBLEMS, Problem
from portfolio.solvers.base import Backend, Outcome, Submit, backend
from portfolio.solvers.race.lineup import MOST_RACERS, Lineup, racer_runs, settled
from portfolio.solvers.race.referee import Event, Referee
from portfolio.solvers.race.tracks import ForkedTrack, Track
from portfolio.spec.config import Label, SolverConfig
from portfolio.spec.keys import digest
from portfolio.spec.run import Run
from solver_core.options import Options


class RaceOptions(Options):
    workers: int | None = Field(None, ge=1, le=MOST_RACERS)  # default: one per solver, or two
    lineup: dict[Label, SolverConfig] = Field(default_factory=dict, max_length=MOST_RACERS)


@backend
class Race(Backend):
    """Several of our solvers at once, a CPU each, sharing solutions. Its time is the sum of theirs."""

    name = "race"
    options = RaceOptions
    counts_backtracks = True

    def __init__(
        self,
        run: Run,
        lineup: Lineup | None = None,
        make_track: Callable[[Sequence[Run]], Track] = ForkedTrack,
        on_event: Callable[[Event], None] = lambda event: None,
    ) -> None:
        super().__init__(run)
        runs = racer_runs(run, lineup or _lineup_of(run))
        self._track = make_track(runs)
        try:
            self._referee = Referee(runs, self._track, on_event)
        except BaseException:
            self._track.close()
            raise

    @classmethod
    def settle(cls, problem: Problem[Any], options: RaceOptions) -> dict[str, Any]:
        """The digest makes a run stale when a racer's defaults or plug-ins change."""
        racers = digest([asdict(each) for each in settled(problem, options.lineup, {}).values()])
        return super().settle(problem, options) | {"racers": racers}

    @classmethod
    def try_out(cls, run: Run) -> None:
        racer_runs(run, _lineup_of(run))

    @classmethod
    def cpus(cls, options: RaceOptions) -> int:
        return options.workers or len(options.lineup) or 2

    def search(self, submit: Submit) -> None:
        try:
            self._referee.race(submit)
        finally:
            self._track.close()

    def outcome(self) -> Outcome:
        return self._referee.outcome()


def _lineup_of(run: Run) -> Lineup:
    options = RaceOptions.parse({"lineup": (run.settings.options or {}).get("lineup", {})})
    return settled(PROBLEMS[run.problem], options.lineup, run.settings.model or {})
