"""Who runs what. A shard is the runs on one instance, so the solvers compared on it share a machine."""

from collections import defaultdict, deque
from collections.abc import Iterable

from portfolio.runner.jobs import Job

Shard = list[Job]


class Dispatcher:
    """Gives each worker whole shards, and lends it a few runs at a time. Only an idle worker splits one."""

    def __init__(self, shards: Iterable[Shard]) -> None:
        self._waiting = deque(shards)
        self._held: dict[int, deque[Job]] = defaultdict(deque)

    def lend(self, worker: int, count: int, unstarted: list[Job]) -> list[Job]:
        """Take back what the worker did not get to, and lend it up to `count` runs."""
        held = self._held[worker]
        held.extendleft(reversed(unstarted))
        while len(held) < count and self._waiting:
            held.extend(self._waiting.popleft())
        if not held:
            busiest = max(self._held.values(), key=len)
            held.extendleft([busiest.pop() for _ in range((len(busiest) + 1) // 2)])
        if not self._waiting:  # near the end, keep some back for whoever runs out first
            count = min(count, (len(held) + 1) // 2)
        return [held.popleft() for _ in range(count)]
