"""The driver's side: it starts Ray on every node of the job, and stops in good time."""

import json
import os
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress

from portfolio.distributed.private_cluster import environment, free_port, private_settings
from portfolio.distributed.slurm import allocation, node
from portfolio.errors import RunnerError

SECONDS_TO_JOIN = 300
SECONDS_FOR_STRAGGLERS = 60  # once most nodes are there
SECONDS_TO_LEAVE = 20
MARGIN_SECONDS, MARGIN_SHARE = 120, 0.1  # of the job's time, for writing the tables: whichever is less
# One task on each node, with all that the job has there. The others carry on when one fails.
SRUN = (
    *("srun", "--ntasks-per-node=1", "--whole", "--cpu-bind=none", "--mpi=none", "--export=ALL"),
    *("--input=all", "--no-kill", "--kill-on-bad-exit=0", "--wait=0", "--quiet"),
)


class Keepers:
    """Those of some nodes. They end when their input closes, and so also when this process is killed."""

    def __init__(self, command: list[str], names: list[str]) -> None:
        self._names, self._news = names, queue.SimpleQueue[list[str] | None]()
        self._process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, start_new_session=True
        )
        threading.Thread(target=self._listen, daemon=True).start()

    def absentees(self, seconds: float, enough: int) -> list[str]:
        """Waits for them to join, for so long at most, and less once `enough` have."""
        deadline, joined, failed = time.monotonic() + seconds, set[str](), set[str]()
        with suppress(queue.Empty):
            while set(self._names) - joined - failed:
                if len(joined) >= enough:
                    deadline = min(deadline, time.monotonic() + SECONDS_FOR_STRAGGLERS)
                if (words := self._news.get(timeout=max(0, deadline - time.monotonic()))) is None:
                    break
                (joined if words[0] == node.JOINED else failed).add(words[1])
        return [name for name in self._names if name not in joined]

    def close(self) -> None:
        assert self._process.stdin
        self._process.stdin.close()
        try:
            self._process.wait(SECONDS_TO_LEAVE)
        except subprocess.TimeoutExpired:
            self._process.terminate()

    def _listen(self) -> None:
        for words in map(str.split, self._process.stdout or ()):
            if len(words) == 2 and words[0] in (node.JOINED, node.FAILED):  # a site's prolog may print too
                self._news.put(words)
        self._news.put(None)


@contextmanager
def ray_on_nodes(cpus: dict[str, int]) -> Iterator[str]:
    """Yields the cluster's address. Its head is on this node."""
    head = allocation.this_node()
    others = [name for name in cpus if name != head]
    address = f"{allocation.address_facing(others[0])}:{free_port()}"
    keeper = [sys.executable, "-P", "-m", node.__name__, json.dumps([head, address, cpus])]
    srun = [*SRUN, f"--nodes={len(others)}", f"--ntasks={len(others)}", f"--exclude={head}"]
    node.raise_file_limit()
    with environment(_settings()), ExitStack() as stack:
        if stack.enter_context(closing(Keepers(keeper, [head]))).absentees(SECONDS_TO_JOIN, 1):
            raise RunnerError(f"Ray's head did not start on {head}")
        # With the head, that is over half. Fewer would waste most of what the job is charged for.
        enough = len(cpus) // 2
        keepers = stack.enter_context(closing(Keepers([*srun, *keeper], others)))
        if absent := keepers.absentees(SECONDS_TO_JOIN, enough):
            complaint = f"{', '.join(absent)} did not join the cluster at {address}"
            if len(others) - len(absent) < enough:
                raise RunnerError(f"{complaint}. The nodes must reach each other on every TCP port")
            _say(f"warning: {complaint}. The runs begin, and a node that comes late is still used.")
        present = [count for name, count in cpus.items() if name not in absent]
        _say(f"Ray runs on {len(present)} of {len(cpus)} nodes, with {sum(present)} CPUs.")
        yield address


def _settings() -> dict[str, str]:
    settings = private_settings() | {"RAY_AUTH_MODE": "token", "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "1"}
    del settings["PORTFOLIO_CACHE"]  # unless the user names one, each node has its own
    return settings


@contextmanager
def stopping_before_the_limit() -> Iterator[None]:
    """At the limit itself, Slurm signals all processes at once, and soon kills them."""
    ended = threading.Event()

    def watch() -> None:
        margin = min(MARGIN_SECONDS, MARGIN_SHARE * (left := allocation.seconds_left()))
        while left > margin + 1:
            if ended.wait(min(left - margin, 3600)):
                return
            left = allocation.seconds_left()  # the limit may have been changed
        if not ended.is_set():
            _say("The job's time limit is near.")
            os.kill(os.getpid(), signal.SIGTERM)

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        ended.set()


def _say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)
