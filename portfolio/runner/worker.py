"""The actor that does runs, one at a time, on one CPU."""

import gc
import time
from concurrent.futures import ThreadPoolExecutor
from threading import Event
from typing import Any

import ray

from portfolio.runner.jobs import Job
from portfolio.runner.rows import Row
from portfolio.runner.watch import Watch

# A call to the collector costs milliseconds of CPU, so short runs travel in groups that last about this long.
LOAN_SECONDS = 1.0
IDLE_SECONDS = 0.05


class Worker:
    def __init__(self, number: int, collector: Any) -> None:
        self._number, self._collector = number, collector
        self._finished: list[Row] = []
        self._courier = ThreadPoolExecutor(max_workers=1)

    def work(self) -> None:
        """Pull runs until the collector has every row."""
        count, warm = 1, False
        runs: list[Job] = []
        while (loan := self._exchange(count, runs)) is not None:
            runs = loan
            if not runs:
                time.sleep(IDLE_SECONDS)
                continue
            pace = self._do_for_a_while(runs)
            count = max(1, min(4 * count, int(LOAN_SECONDS / pace)))
            if not warm:
                gc.freeze()  # spares every later collection a walk through numba and Ray
                warm = True

    def _exchange(self, count: int, unstarted: list[Job]) -> list[Job] | None:
        return ray.get(self._collector.exchange.remote(self._hand_over(), self._number, count, unstarted))

    def _do_for_a_while(self, runs: list[Job]) -> float:
        """Take runs off the list until the loan is due; return the seconds that each took."""
        began, lent, over = time.monotonic(), len(runs), Event()
        courier = self._courier.submit(self._deliver_if_late, over)
        try:
            while runs and (len(runs) == lent or time.monotonic() - began < LOAN_SECONDS):
                for row in runs.pop(0).perform(Watch()):
                    self._finished.append(row)
        finally:
            over.set()
        courier.result()
        return (time.monotonic() - began) / (lent - len(runs))

    def _deliver_if_late(self, over: Event) -> None:
        """Finished rows must not wait for a long run that happens to follow them."""
        if not over.wait(2 * LOAN_SECONDS) and (rows := self._hand_over()):
            ray.get(self._collector.record.remote(rows))

    def _hand_over(self) -> list[Row]:
        return [self._finished.pop(0) for _ in range(len(self._finished))]
