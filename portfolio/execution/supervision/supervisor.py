"""Has jobs performed in a process of their own, and stops a run that breaks its limits. It needs no Ray."""

import signal
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from portfolio.errors import RunnerError
from portfolio.execution.file_transfer import Piece, log_piece
from portfolio.execution.shards import Ticket
from portfolio.execution.supervision.child_process import Child
from portfolio.execution.supervision.limits import RunClock
from portfolio.execution.supervision.processes import Usage
from portfolio.results import plugin_log
from portfolio.results.journal import Entry
from portfolio.results.rows import Row

TICK_SECONDS = 0.2
LONGEST_TICK = 1.0  # after a longer one, this process was itself held up
FROM_OUTSIDE = (signal.SIGKILL, signal.SIGTERM, signal.SIGINT, signal.SIGHUP)
OUTPUT_IN_ROW = 4000  # characters
MOST_KILLS = 4  # of one run on one worker; by then the run itself is the likely cause


@dataclass(frozen=True)
class Terms:
    """What holds for every run of an experiment."""

    time: float | None
    memory: int | None
    plugins: bytes  # pickled, as is the next
    needs: bytes


class CannotStart(RunnerError):
    """No run is to blame: this machine cannot do any."""


class Supervisor:
    def __init__(self, terms: Terms, store: Callable[[Piece], None]) -> None:
        self._terms, self._store = terms, store
        self._child: Child | None = None
        self._finished: list[Entry] = []
        self._left: set[str] = set()  # of the loan
        self._verdicts: dict[str, Row] = {}
        self._kills: Counter[str] = Counter()
        self._given_a_fresh_start: set[str] = set()
        self._logged = 0  # bytes
        self._forget_process()

    def perform(self, tickets: list[Ticket], seconds: float, on_tick: Callable[[str | None], None]) -> int:
        """Do jobs in order, starting none after so many seconds. Returns how many were done.

        `on_tick` is called a few times a second, with the key of the run in progress.
        """
        self._left = {key for ticket in tickets for key in ticket.keys}
        todo = tickets
        while todo and not self._try(todo, seconds, on_tick):
            todo = [left for ticket in tickets if (left := ticket.narrowed(self._left)).keys][:1]
        return sum(self._left.isdisjoint(ticket.keys) for ticket in tickets)

    def hand_over(self) -> list[Entry]:
        finished, self._finished = self._finished, []
        return finished

    def close(self) -> None:
        if self._child:
            self._child.end()
            self._child.close()
        self._forget_process()

    def _forget_process(self) -> None:
        self._child, self._idle, self._pauses = None, False, 0
        self._speaker = "loading the plug-ins"  # to whom output is put down
        self._clock: RunClock | None = None
        self._usage: Usage | None = None

    def _try(self, tickets: list[Ticket], seconds: float, on_tick: Callable[[str | None], None]) -> bool:
        """False if the process had to be given up on the way."""
        child, ordered = self._child or self._start(), False
        measured, in_breach = time.monotonic(), False
        while not in_breach:
            if self._idle:
                if ordered:
                    return True
                child.order((tickets, self._verdicts, seconds))
                self._idle, ordered, measured = False, True, time.monotonic()
            alive, clock = child.wait(TICK_SECONDS), self._clock
            was_paused = self._pauses > 0
            self._read(child)
            if not alive:
                break
            if not self._idle and (elapsed := time.monotonic() - measured) >= TICK_SECONDS / 2:
                measured += elapsed
                steady = clock is self._clock and not was_paused
                in_breach = self._is_in_breach(child, min(elapsed, LONGEST_TICK), steady, tickets[0].cpus)
                on_tick(self._clock.key if self._clock else None)
        self._bury(child, tickets, in_breach)
        return False

    def _start(self) -> Child:
        self._child = Child()
        self._child.order((self._terms.plugins, self._terms.needs, self._terms.memory))
        return self._child

    def _read(self, child: Child) -> None:
        for kind, *details in child.receiver.events():
            self._note(kind, details)

    def _note(self, kind: str, details: list[Any]) -> None:
        if kind == "preparing":
            self._clock = RunClock(details[0], self._terms.time, self._terms.memory, details[1])
            self._speaker = details[2]
        elif kind == "printed":
            self._log(details[0])
        elif kind == "searching" and self._clock:
            self._clock.searching(*details)
        elif kind == "found" and self._clock:
            self._clock.found(*details)
        elif kind == "traded" and self._clock:
            self._clock.traded(*details)
        elif kind == "row":
            self._finished.append(details[0])
            self._left.discard(details[0].key)
            self._verdicts.pop(details[0].key, None)
            if self._clock and self._clock.key == details[0].key:
                self._clock = None
        elif kind == "swollen" and self._clock:
            self._clock.memory = details[0]
        elif kind == "paused":
            self._pauses += 1 if details[0] else -1
        elif kind == "piece":
            self._store(details[0])
        elif kind == "lacking":
            raise CannotStart(f"it {'; it '.join(details[0])}")
        elif kind == "idle":
            self._idle, self._clock = True, None
            del self._kills[""]

    def _log(self, text: str) -> None:
        if text and self._logged <= plugin_log.MOST_BYTES:  # beyond that, the log is surely full
            entry = plugin_log.entry(self._speaker, text)
            self._logged += len(entry)
            self._store(log_piece(entry))

    def _is_in_breach(self, child: Child, elapsed: float, steady: bool, cpus: int) -> bool:
        """`steady` says that the whole time went to the present run."""
        if self._clock is None or self._pauses or not steady:
            self._usage = None  # measuring costs CPU, and short runs are over before it matters
            return False
        before, self._usage = self._usage, child.usage()
        self._clock.charge(elapsed if before else 0.0, before or self._usage, self._usage, cpus)
        return self._clock.breach() is not None

    def _bury(self, child: Child, tickets: list[Ticket], in_breach: bool) -> None:
        """Decide whether a run answers for the end of its process, or is tried again."""
        ending = child.end()
        self._read(child)
        printed = child.last_output()
        self._log(printed)
        clock, output = self._clock, printed[-OUTPUT_IN_ROW:].strip()
        child.close()
        self._forget_process()
        verdict = clock.breach() if clock else None
        if in_breach and verdict is None:  # the culprit ended by itself at the last moment
            return
        if clock and verdict and verdict["stopped"] == "memory" and self._deserves_a_fresh_start(clock):
            return
        how = (
            f"was killed by {ending.name}" if isinstance(ending, signal.Signals) else f"exited with {ending}"
        )
        key = self._blamed(clock, tickets)
        if verdict is None and (clock is None or any(ending is each for each in FROM_OUTSIDE)):
            self._kills[key] += 1
            if self._kills[key] < MOST_KILLS:
                return
            how += f" {MOST_KILLS} times"
        if clock is None or key in self._verdicts:
            raise CannotStart(": ".join([f"its solver process {how}", *output.splitlines()[-1:]]))
        if key:
            verdict = verdict or clock.verdict("error", "crash", f"the process {how}")
            self._verdicts[key] = verdict | ({"traceback": output} if output else {})

    def _blamed(self, clock: RunClock | None, tickets: list[Ticket]) -> str:
        """A job may be at work on a run that has its row, such as a baseline. Then its next run answers."""
        if clock is None:
            return ""
        if clock.key in self._left:
            return clock.key
        return next((key for ticket in tickets for key in ticket.keys if key in self._left), "")

    def _deserves_a_fresh_start(self, clock: RunClock) -> bool:
        """Compiling or an earlier run may have left memory behind, and this run must not pay for that."""
        if clock.key in self._given_a_fresh_start:
            return False
        self._given_a_fresh_start.add(clock.key)
        return 10 * clock.inherited_memory > (self._terms.memory or 0)
