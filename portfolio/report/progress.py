"""Live progress on standard error: a bar on a terminal, plain lines elsewhere."""

import time
from collections import Counter
from datetime import timedelta
from typing import Self

from rich.progress import BarColumn, Progress, TextColumn

from portfolio.report.console import err
from portfolio.results.activity import Activity

SECONDS_BETWEEN_LINES = 5


class LiveProgress:
    def __init__(self, missing: int, planned: int) -> None:
        self._missing, self._planned = missing, planned
        self._last_line, self._last_done = time.monotonic(), -1
        columns = BarColumn(bar_width=20), TextColumn("{task.description}", markup=False)
        self._bar = Progress(
            *columns, console=err, refresh_per_second=2, disable=not (err.is_terminal and missing)
        )
        self._task = self._bar.add_task("starting workers", total=missing)

    def __enter__(self) -> Self:
        err.print(
            f"{self._planned:,} runs planned: {self._planned - self._missing:,} done, {self._missing:,} to do"
        )
        if not self._bar.disable:
            self._bar.start()
        return self

    def __exit__(self, *exception: object) -> None:
        if not self._bar.disable:
            self._bar.stop()

    def update(self, statuses: Counter[str], activity: Activity) -> None:
        done, now = statuses.total(), time.monotonic()
        parts = [
            f"{done:,}/{self._missing:,} runs" if done else "starting workers and compiling",
            *(f"{n:,} {status}" for status, n in sorted(statuses.items())),
        ]
        if activity.seconds_left is not None and done < self._missing:
            parts.append(f"about {timedelta(seconds=round(activity.seconds_left))} left")
        self._bar.update(self._task, completed=done, description=", ".join(parts))
        due = now - self._last_line >= SECONDS_BETWEEN_LINES or done == self._missing
        if self._bar.disable and due and done != self._last_done:
            self._last_line, self._last_done = now, done
            err.print(", ".join(parts))
