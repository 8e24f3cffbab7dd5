"""Keeps the score of a race: checks each solution, passes the best one on, and stops at the first proof."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from portfolio.solvers.base import Outcome, Submit
from portfolio.solvers.race.racer import Find, News, Report
from portfolio.solvers.race.tracks import RacerDied, Track
from portfolio.spec.run import Run

SHORTEST_LEG, LONGEST_LEG = 0.01, 0.1  # CPU seconds; early on, news is frequent and worth more
POLL_SECONDS = 0.5
PATIENCE = 30.0  # seconds without a word, before the others start or finish without a racer


@dataclass(frozen=True)
class Event:
    time: float  # elapsed seconds since the start
    racer: str
    kind: Literal["solution", "bound", "proof", "lost"]
    value: int | None


@dataclass
class Lane:
    run: Run
    state: Literal["preparing", "ready", "racing", "finished", "lost"] = "preparing"
    report: Report = field(default_factory=Report)
    improvements: int = 0
    heard_at: float = 0.0


class Referee:
    """Making it waits for the racers to compile."""

    def __init__(self, runs: Sequence[Run], track: Track, on_event: Callable[[Event], None]) -> None:
        self._lanes, self._track, self._on_event = [Lane(run) for run in runs], track, on_event
        self._events: list[Event] = []
        self._best: tuple[Find, Lane] | None = None
        self._bound: int | None = None
        self._prover: str | None = None
        self._began = time.monotonic()
        self._wait_until_ready()

    def race(self, submit: Submit) -> None:
        self._began = time.monotonic()
        for index, lane in enumerate(self._lanes):
            if lane.state == "ready":
                self._send_on(index)
        while self._prover is None and self._is_anyone_racing():
            for index, arrival in self._track.receive(POLL_SECONDS):
                if report := self._receive(self._lanes[index], arrival):
                    self._score(self._lanes[index], report, submit)
                    if not report.is_last:
                        self._send_on(index)
        if self._prover is None:
            for lane in self._in("preparing", "racing"):
                self._lose(lane)

    def outcome(self) -> Outcome:
        reports = [lane.report for lane in self._lanes]
        racers = [
            {
                "name": lane.run.solver,
                "search": lane.run.settings.search_text,
                "propagators": " ".join(lane.report.rules),
                "seed": lane.run.seed,
                "time": lane.report.time,
                "backtracks": lane.report.backtracks,
                "improvements": lane.improvements,
                "lost": lane.state == "lost",
            }
            for lane in self._lanes
        ]
        fields: dict[str, Any] = {
            "cpus": len(racers),
            "found_by": self._best and self._best[1].run.solver,
            "proved_by": self._prover,
            "racers": racers,
            "events": [vars(event) for event in self._events],
        }
        return Outcome(
            self._prover is not None,
            self._bound,
            self._cpu_time(),
            sum(report.nodes for report in reports),
            sum(report.backtracks for report in reports),
            notes=tuple(f"lost the racer {lane.run.solver}" for lane in self._in("lost")),
            fields=fields,
        )

    def _in(self, *states: str) -> list[Lane]:
        return [lane for lane in self._lanes if lane.state in states]

    def _cpu_time(self) -> float:
        return sum(lane.report.time for lane in self._lanes)

    def _wait_until_ready(self) -> None:
        """One that is very late, perhaps for lack of a free CPU, joins when it can."""
        for index in range(len(self._lanes)):
            self._track.send(index, News(0.0))
        while self._in("preparing") and all(_silence(lane) < PATIENCE for lane in self._in("ready")):
            for index, arrival in self._track.receive(POLL_SECONDS):
                if self._receive(self._lanes[index], arrival):
                    self._lanes[index].state = "ready"

    def _is_anyone_racing(self) -> bool:
        """A racer that hangs must not keep the finished ones waiting for ever."""
        if self._in("finished"):
            return any(_silence(lane) < PATIENCE for lane in self._in("racing"))
        return bool(self._in("preparing", "racing"))

    def _receive(self, lane: Lane, arrival: Report | Exception) -> Report | None:
        if isinstance(arrival, RacerDied):
            self._lose(lane)
            if len(self._in("lost")) == len(self._lanes) and self._best is None:
                raise RacerDied("every racer died")
            return None
        if isinstance(arrival, Exception):
            raise arrival
        lane.report, lane.heard_at = arrival, time.monotonic()
        return arrival

    def _score(self, lane: Lane, report: Report, submit: Submit) -> None:
        find = report.find
        if find is not None:
            submit(find.answer, find.objective, self._cpu_time())
            if self._best is None or (find.objective or 0) < (self._best[0].objective or 0):
                self._best, lane.improvements = (find, lane), lane.improvements + 1
                self._announce(lane, "solution", find.objective)
        if report.bound is not None and (self._bound is None or report.bound > self._bound):
            self._bound = report.bound
            self._announce(lane, "bound", report.bound)
        objective = self._best and self._best[0].objective
        bounds_meet = objective is not None and self._bound is not None and self._bound >= objective
        if self._prover is None and (report.proved or bounds_meet):
            self._prover = lane.run.solver
            self._announce(lane, "proof", objective)
        if report.is_last:
            lane.state = "finished"

    def _send_on(self, index: int) -> None:
        lane = self._lanes[index]
        lane.state, lane.heard_at = "racing", time.monotonic()
        news = News(min(LONGEST_LEG, SHORTEST_LEG + lane.report.time / 10))
        if self._best is not None:
            find, finder = self._best
            shares_model = finder.run.settings.model == lane.run.settings.model
            news = News(news.seconds, find.objective, find.solution if shares_model else None)
        self._track.send(index, news)

    def _lose(self, lane: Lane) -> None:
        lane.state = "lost"
        self._announce(lane, "lost", None)

    def _announce(self, lane: Lane, kind: Any, value: int | None) -> None:
        self._events.append(Event(round(time.monotonic() - self._began, 3), lane.run.solver, kind, value))
        self._on_event(self._events[-1])


def _silence(lane: Lane) -> float:
    return time.monotonic() - lane.heard_at
