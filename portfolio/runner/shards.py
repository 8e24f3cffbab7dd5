"""Who runs what. A shard is an instance with its runs, so the solvers compared on it share a machine."""

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from portfolio.runner.execute import Run


@dataclass
class Shard:
    data: Any
    runs: deque[Run]


class Dispatcher:
    """Lends each worker a few runs of its shard at a time. A shard is split only for an idle worker."""

    def __init__(self, shards: Iterable[Shard]) -> None:
        self._waiting = deque(shards)
        self._held: dict[int, Shard] = {}

    def lend(self, worker: int, count: int, unstarted: list[Run]) -> tuple[Any, list[Run]]:
        """Up to `count` runs, and their instance if the worker has moved to a new shard."""
        shard, data = self._held.get(worker), None
        if shard:
            shard.runs.extendleft(reversed(unstarted))
        if not (shard and shard.runs):
            shard = self._waiting.popleft() if self._waiting else self._split_largest()
            if shard is None:
                return None, []
            self._held[worker], data = shard, shard.data
        return data, [shard.runs.popleft() for _ in range(min(count, len(shard.runs)))]

    def _split_largest(self) -> Shard | None:
        largest = max(self._held.values(), key=lambda shard: len(shard.runs), default=None)
        if largest is None or not largest.runs:
            return None
        taken = [largest.runs.pop() for _ in range((len(largest.runs) + 1) // 2)]
        return Shard(largest.data, deque(reversed(taken)))
