"""Where racers run, and the track made of this machine's processes."""

import multiprocessing
import signal
from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from typing import cast

from portfolio.solvers.race.racer import News, Racer, Report
from portfolio.spec.run import Run

Arrival = tuple[int, Report | Exception]  # a lane, and its report or what went wrong there


class RacerDied(Exception):
    """Its process is gone. Any other exception is a fault in the solver."""


class Track(ABC):
    """A lane answers each piece of news with one arrival."""

    @abstractmethod
    def send(self, lane: int, news: News) -> None: ...

    @abstractmethod
    def receive(self, seconds: float) -> list[Arrival]:
        """Waits at most this long for the first."""

    @abstractmethod
    def close(self) -> None:
        """Stop every racer at once."""


class ForkedTrack(Track):
    """For a race within an experiment, whose worker has reserved the CPUs. Racers are forked ready to run."""

    def __init__(self, runs: Sequence[Run]) -> None:
        context = multiprocessing.get_context("fork")
        self._pipes: list[Connection] = []
        self._processes = []
        self._awaited: set[int] = set()
        for racer in [Racer(run) for run in runs]:
            near, far = context.Pipe()
            self._pipes.append(near)
            self._processes.append(context.Process(target=self._serve, args=(racer, far), daemon=True))
            self._processes[-1].start()
            far.close()

    def send(self, lane: int, news: News) -> None:
        self._awaited.add(lane)
        with suppress(OSError):  # `receive` will tell
            self._pipes[lane].send(news)

    def receive(self, seconds: float) -> list[Arrival]:
        arrivals: list[Arrival] = []
        for pipe in cast(list[Connection], wait([self._pipes[lane] for lane in self._awaited], seconds)):
            lane = self._pipes.index(pipe)
            self._awaited.remove(lane)
            try:
                arrivals.append((lane, pipe.recv()))
            except (EOFError, OSError):
                arrivals.append((lane, RacerDied()))
        return arrivals

    def close(self) -> None:
        for process, pipe in zip(self._processes, self._pipes, strict=True):
            process.kill()
            process.join()
            pipe.close()

    def _serve(self, racer: Racer, pipe: Connection) -> None:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # the referee decides what Ctrl-C does
        for near in self._pipes:
            near.close()  # or this process would not notice the referee's death
        with suppress(EOFError, OSError):
            while True:
                news = pipe.recv()
                try:
                    pipe.send(racer.leg(news))
                except Exception as error:
                    pipe.send(RuntimeError(f"{type(error).__name__}: {error}"))
