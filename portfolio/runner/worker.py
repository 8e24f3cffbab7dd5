"""The actor that does runs, one at a time, on one CPU."""

import time
from typing import Any

import ray

from portfolio.runner.execute import Run, execute

LOAN_SECONDS = 0.5  # long enough to hide a round trip, short enough that no other worker waits for these runs
IDLE_SECONDS = 0.05


class Worker:
    def work(self, number: int, collector: Any) -> None:
        """Pull runs until the collector has every row."""
        data, count = None, 1
        runs: list[Run] = []
        while loan := ray.get(collector.lend.remote(number, count, runs)):
            new_data, runs = loan
            data = data if new_data is None else new_data
            if not runs:
                time.sleep(IDLE_SECONDS)
                continue
            began, receipts = time.monotonic(), []
            while runs and time.monotonic() - began < LOAN_SECONDS:
                receipts.append(collector.record.remote(execute(runs.pop(0), data)))
            ray.get(receipts)  # raises if a row could not be written
            count = max(1, min(2 * count, int(len(receipts) * LOAN_SECONDS / (time.monotonic() - began))))
