"""Who runs what. A shard is the jobs on one instance, so the solvers compared on it share a machine."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterable
from typing import NamedTuple

# A job that is in hand whenever a worker dies may be the cause. It is first lent alone, and then given up.
SUSPECT_AFTER, ABANDON_AFTER = 2, 6


class Ticket(NamedTuple):
    """A job in transit. Only a solver process opens it, so no other needs the solver or the plug-ins."""

    keys: tuple[str, ...]  # of the runs that lack a row
    cpus: int
    parcel: bytes  # a pickled list of jobs, shared by their tickets
    position: int

    def narrowed(self, missing: set[str]) -> "Ticket":
        if missing.issuperset(self.keys):
            return self
        return self._replace(keys=tuple(key for key in self.keys if key in missing))


Shard = list[Ticket]


def keys_of(shards: Iterable[Shard]) -> set[str]:
    return {key for shard in shards for ticket in shard for key in ticket.keys}


class Dispatcher:
    """Gives each worker whole shards, and lends it a few jobs at a time. Only an idle worker splits one."""

    def __init__(self, shards: list[Shard]) -> None:
        self.missing = keys_of(shards)
        self.abandoned: list[str] = []
        self._waiting = deque(shards)
        self._waiting_jobs = sum(map(len, shards))
        self._held: dict[int, deque[Ticket]] = defaultdict(deque)
        self._lent: dict[int, list[Ticket]] = {}
        self._deaths: Counter[str] = Counter()

    def jobs_left(self) -> int:
        return self._waiting_jobs + sum(map(len, [*self._held.values(), *self._lent.values()]))

    def busy_workers(self) -> int:
        return sum(map(bool, self._lent.values()))

    def lend(self, worker: int, count: int) -> list[Ticket]:
        """Take back what the worker did not finish, and lend it up to `count` jobs."""
        self.recall(worker)
        held = self._held[worker]
        while len(held) < count and self._waiting:
            shard = self._waiting.popleft()
            self._waiting_jobs -= len(shard)
            held.extend(self._unfinished(shard))
        if not held:
            busiest = max(self._held.values(), key=len)
            held.extendleft([busiest.pop() for _ in range((len(busiest) + 1) // 2)])
        if not self._waiting:  # near the end, keep some back for whoever runs out first
            count = min(count, (len(held) + 1) // 2)
        if self._deaths and any(self._deaths[held[i].keys[-1]] >= SUSPECT_AFTER for i in range(count)):
            count = 1
        loan = self._lent[worker] = self._unfinished([held.popleft() for _ in range(count)])
        return loan

    def recall(self, worker: int, keep: str | None = None) -> None:
        """Make a loan available to others again, but for the job with the run `keep`."""
        loan = self._unfinished(self._lent.pop(worker, []))
        self._lent[worker] = [ticket for ticket in loan if keep in ticket.keys]
        self._held[worker].extendleft(ticket for ticket in reversed(loan) if keep not in ticket.keys)

    def dismiss(self, worker: int) -> None:
        """The worker is gone. What it had is next in line."""
        shard = []
        for ticket in self._unfinished(self._lent.pop(worker, [])):
            self._deaths.update(ticket.keys)
            if self._deaths[ticket.keys[-1]] < ABANDON_AFTER:
                shard.append(ticket)
            else:
                self.abandoned += ticket.keys
                self.missing.difference_update(ticket.keys)
        shard += self._held.pop(worker, ())
        self._waiting.extendleft([shard] if shard else [])
        self._waiting_jobs += len(shard)

    def _unfinished(self, tickets: list[Ticket]) -> list[Ticket]:
        return [left for ticket in tickets if (left := ticket.narrowed(self.missing)).keys]
