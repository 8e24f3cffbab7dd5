"""Keeps Ray going on one node of a job until its input closes, and then leaves no process and no file.

Ray's daemons leave their parents, and a Slurm without cgroups loses sight of them. Here they are adopted.
"""

import json
import os
import resource
import select
import signal
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import psutil

from portfolio.distributed.private_cluster import FIXED_SIZE, OBJECT_STORE_BYTES, free_port, private_home
from portfolio.distributed.slurm import allocation
from portfolio.errors import RunnerError, last_line
from portfolio.execution.supervision import processes

JOINED, FAILED = "joined", "failed"
MOST_STARTS = 5  # of Ray, on one node
ENDINGS = (signal.SIGTERM, signal.SIGINT, signal.SIGHUP)
# Another job on the node would want Ray's fixed ports too.
ANY_PORTS = ("--min-worker-port=0", "--max-worker-port=0", "--dashboard-agent-listen-port=0")
AS_HEAD = ("--head", "--include-dashboard=false", "--no-monitor")


def raise_file_limit() -> None:
    """Ray holds a connection for each worker, and jobs often inherit a limit of 1,024."""
    most = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))


class Keeper:
    def __init__(self, head: str, address: str, cpus: dict[str, int]) -> None:
        self._name, self._address = allocation.this_node(), address
        self._is_head, self._cpus = self._name == head, cpus[self._name]
        self._has_joined = False
        # A signal only makes this readable, so that none can cut the cleaning up short.
        self._signalled, signals = os.pipe()
        os.set_blocking(signals, False)
        signal.set_wakeup_fd(signals)
        for ending in ENDINGS:
            signal.signal(ending, lambda *details: None)

    def keep(self) -> None:
        processes.adopt_orphans()
        raise_file_limit()
        for start in range(1, MOST_STARTS + 1):
            try:
                self._run_ray()
                return
            except RunnerError as error:
                # Once the others know of the head, they would not take to a new one.
                is_last = start == MOST_STARTS or (self._is_head and self._has_joined)
                outlook = "" if is_last else ". It tries to join again."
                print(f"warning: on the node {self._name}, {error}{outlook}", file=sys.stderr, flush=True)
                if is_last:
                    self._say(FAILED)
                    return

    def _run_ray(self) -> None:
        """Returns when told to end."""
        with (
            private_home() as home,
            tempfile.TemporaryDirectory(prefix="portfolio-", ignore_cleanup_errors=True) as scratch,
        ):
            try:
                if raylet := self._start_ray(home, Path(scratch)):
                    self._has_joined = True
                    self._say(JOINED)
                    while not self._is_told_to_end(1):
                        if raylet in _ended_children() and not self._is_told_to_end(1):
                            raise RunnerError("Ray has died")
            finally:
                processes.kill_descendants()

    def _start_ray(self, home: Path, scratch: Path) -> int | None:
        """Returns the raylet's process id, or None if told to end meanwhile."""
        host, _, port = self._address.partition(":")
        as_head = [*AS_HEAD, f"--port={port}", f"--ray-client-server-port={free_port()}"]
        command = [
            *(sys.executable, "-m", "ray.scripts.scripts", "start", *ANY_PORTS),
            *(as_head if self._is_head else [f"--address={self._address}"]),
            f"--node-ip-address={host if self._is_head else allocation.address_towards(host)}",
            *(f"--num-cpus={self._cpus}", "--num-gpus=0", f"--object-store-memory={OBJECT_STORE_BYTES}"),
            *(f"--temp-dir={home}", "--include-log-monitor=false"),
            f"--labels={','.join(map('='.join, FIXED_SIZE.items()))}",
        ]
        # Compiled code suits one CPU model, and its locks a local disk.
        variables = {"PORTFOLIO_CACHE": str(scratch / "cache"), **os.environ}
        variables |= {"HOME": str(home), "TMPDIR": str(scratch), "RAY_TMPDIR": str(home)}
        with (log := home / "start.log").open("w") as file:
            starter = subprocess.Popen(
                command, env=variables, stdin=subprocess.DEVNULL, stdout=file, stderr=file
            )
        while starter.poll() is None:
            if self._is_told_to_end(0.2):
                return None
        for child in psutil.Process().children():
            if child.name() == "raylet" and not starter.returncode:
                return child.pid
        if self._is_told_to_end(1):
            return None
        cause = last_line(log.read_text(errors="replace"))
        raise RunnerError(f"Ray does not start: {cause}")

    def _is_told_to_end(self, within_seconds: float) -> bool:
        return bool(select.select([sys.stdin, self._signalled], [], [], within_seconds)[0])

    def _say(self, word: str) -> None:
        with suppress(BrokenPipeError):
            os.write(sys.stdout.fileno(), f"{word} {self._name}\n".encode())


def _ended_children() -> list[int]:
    ended = []
    with suppress(ChildProcessError):
        while pid := os.waitpid(-1, os.WNOHANG)[0]:
            ended.append(pid)
    return ended


if __name__ == "__main__":
    Keeper(*json.loads(sys.argv[1])).keep()
