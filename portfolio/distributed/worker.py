"""What a worker actor does: it pulls jobs from the collector, and supervises them one at a time."""

import time
from contextlib import closing
from typing import Any

import ray

from portfolio.execution.file_transfer import Piece
from portfolio.execution.supervision.supervisor import CannotStart, Supervisor, Terms

# A call to the collector costs milliseconds of CPU, so short jobs travel in groups that last about this long.
LOAN_SECONDS = 2.0
IDLE_SECONDS, MOST_IDLE_SECONDS = 0.1, 5.0


class Worker:
    def __init__(self, number: int, collector: Any, terms: Terms) -> None:
        self._number, self._collector = number, collector
        self._supervisor = Supervisor(terms, self._store)
        self._due = 0.0
        self._deliveries: list[Any] = []

    def work(self) -> str | None:
        """Until nothing is left for it, so that its node can go. Returns why it cannot work, if so."""
        count, last_busy = 1, time.monotonic()
        with closing(self._supervisor):
            while (loan := self._exchange(count)) is not None:
                began = time.monotonic()
                if not loan:
                    if began - last_busy > MOST_IDLE_SECONDS:
                        break
                    time.sleep(IDLE_SECONDS)
                    continue
                self._due = began + 1.25 * LOAN_SECONDS
                try:
                    done = self._supervisor.perform(loan, LOAN_SECONDS, self._deliver_if_late)
                except CannotStart as error:
                    self._exchange(0)
                    return str(error)
                last_busy = time.monotonic()
                count = min(4 * count, 1 + int(LOAN_SECONDS * done / (last_busy - began)))
        return None

    def _exchange(self, count: int) -> Any:
        deliveries, self._deliveries = self._deliveries, []
        if deliveries:
            ray.get(deliveries)
        return ray.get(self._collector.exchange.remote(self._supervisor.hand_over(), self._number, count))

    def _deliver_if_late(self, running: str | None) -> None:
        """Neither finished rows nor unstarted jobs must wait for a long run that came between them."""
        if running and time.monotonic() > self._due:
            entries = self._supervisor.hand_over()
            if entries or not self._deliveries:
                self._deliveries.append(self._collector.deliver.remote(entries, self._number, running))

    def _store(self, piece: Piece) -> None:
        ray.get(self._collector.store.remote(piece, self._number))
