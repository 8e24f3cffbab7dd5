"""A Ray cluster of two nodes on this machine, for trying out `portfolio submit` and faults.

    python cluster/local.py [--nodes 2] [--cpus 1]

It prints the variables that lead a shell to it, and runs until Ctrl-C. Token authentication is on, it stays
on loopback, and it leaves other Ray clusters alone. `ray start` cannot make a second node on loopback.
"""

import argparse
import json
import os
import shlex
import signal
import subprocess
import sys
import sysconfig
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any, Self

import psutil

from portfolio.distributed.private_cluster import (
    FIXED_SIZE,
    OBJECT_STORE_BYTES,
    QUIET_CLUSTER,
    free_port,
    private_home,
    private_settings,
)
from portfolio.distributed.ray_internals import edited_commands, start_node
from portfolio.execution.interrupts import termination_as_interrupt
from portfolio.execution.supervision import processes
from portfolio.results.folders import lasting_root

HOST = "127.0.0.1"
SYSTEM_CONFIG = QUIET_CLUSTER | {"health_check_period_ms": 1000}


class Node:
    """All its processes descend from one, which ends them when its input closes."""

    def __init__(self, parameters: dict[str, Any], environment: dict[str, str]) -> None:
        self._process = subprocess.Popen(
            [sys.executable, __file__, "--be-node", json.dumps(parameters)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=environment,
            cwd=parameters["temp_dir"],
            start_new_session=True,
        )
        assert self._process.stdout
        if not (line := self._process.stdout.readline()):
            raise RuntimeError("a node did not start")
        self.id, self.address = json.loads(line)

    def processes(self) -> list[psutil.Process]:
        if self._process.poll() is not None:
            return []
        return psutil.Process(self._process.pid).children(recursive=True)

    def kill(self) -> None:
        """As a power cut would."""
        processes.kill(self.processes())
        self.close()

    def close(self) -> None:
        if self._process.poll() is None:
            self._process.communicate()


class LocalCluster:
    def __init__(self, results: Path | None = None) -> None:
        """Jobs keep their results under `results`."""
        self.results = results or lasting_root()
        self._stack = ExitStack()
        self.nodes: list[Node] = []

    def __enter__(self) -> Self:
        self._home = self._stack.enter_context(private_home())
        self._settings = private_settings()
        token = self._home / "token"
        token.write_text(self._settings.pop("RAY_AUTH_TOKEN"))
        self._settings |= {"RAY_AUTH_MODE": "token", "RAY_AUTH_TOKEN_PATH": str(token)}
        self._jobs_port = free_port(HOST)
        return self

    def __exit__(self, *exception: object) -> None:
        self._stack.close()

    @property
    def variables(self) -> dict[str, str]:
        """For a client. RAY_ADDRESS serves `portfolio run`; the job server, `submit` and `ray job`."""
        names = "RAY_AUTH_MODE", "RAY_AUTH_TOKEN_PATH", "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER"
        return {name: self._settings[name] for name in names} | {
            "RAY_ADDRESS": self.nodes[0].address,
            "RAY_API_SERVER_ADDRESS": f"http://{HOST}:{self._jobs_port}",
        }

    def add_node(self, cpus: int = 1, **variables: str) -> Node:
        """The first is the head. Each has a temporary folder of its own, as on a machine of its own."""
        folder = self._home / str(len(self.nodes))
        folder.mkdir()
        parameters: dict[str, Any] = {"num_cpus": cpus, "temp_dir": str(folder)}
        if self.nodes:
            parameters["gcs_address"] = self.nodes[0].address
        else:
            parameters |= {
                "include_dashboard": True,
                "dashboard_host": HOST,
                "dashboard_port": self._jobs_port,
                "no_monitor": True,
                "_system_config": SYSTEM_CONFIG,
            }
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("RAY_")}
        own = {
            "HOME": str(self._home),
            "TMPDIR": str(folder),
            "PATH": os.pathsep.join([sysconfig.get_path("scripts"), os.environ.get("PATH", "")]),
            "PYTHONPATH": os.pathsep.join(str(Path(entry).absolute()) for entry in _python_path()),
            "PORTFOLIO_RESULTS": str(self.results),
        }
        self.nodes.append(node := Node(parameters, inherited | self._settings | own | variables))
        self._stack.callback(node.close)
        return node


def _python_path() -> list[str]:
    """Nodes start in another folder, and must still find the portfolio that this process has."""
    given = filter(None, os.environ.get("PYTHONPATH", "").split(os.pathsep))
    return [*given, str(Path(processes.__file__).parents[3])]


def _be_node(parameters: dict[str, Any]) -> None:
    answer = os.fdopen(os.dup(sys.stdout.fileno()), "w")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    processes.adopt_orphans()
    try:
        # Of the dashboard, only the job server: another part reports to Ray's makers, whatever the settings.
        with edited_commands("dashboard", lambda words: [*words, "--modules-to-load=JobHead,NodeHead"]):
            started = start_node(
                node_ip_address=HOST,
                num_gpus=0,
                object_store_memory=OBJECT_STORE_BYTES,
                min_worker_port=0,
                max_worker_port=0,
                dashboard_agent_listen_port=free_port(HOST),
                include_log_monitor=False,
                labels=dict(FIXED_SIZE),
                **parameters,
            )
        print(json.dumps(started), file=answer, flush=True)
        sys.stdin.read()
    finally:
        processes.kill_descendants()


def main() -> None:
    parser = argparse.ArgumentParser(description="A Ray cluster on this machine, until Ctrl-C.")
    parser.add_argument("--nodes", type=int, default=2)
    parser.add_argument("--cpus", type=int, default=1, help="of each node")
    parser.add_argument("--be-node", type=json.loads, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.be_node:
        _be_node(arguments.be_node)
        return
    if arguments.nodes < 1 or arguments.cpus < 0:
        parser.error("it needs at least one node, and no fewer than 0 CPUs")
    with suppress(KeyboardInterrupt), termination_as_interrupt(), LocalCluster() as cluster:
        for _ in range(arguments.nodes):
            cluster.add_node(arguments.cpus)
        print(
            "export",
            *(f"{name}={shlex.quote(value)}" for name, value in cluster.variables.items()),
            flush=True,
        )
        print("The cluster is up. Paste that line into another shell; Ctrl-C here ends it.", file=sys.stderr)
        signal.pause()


if __name__ == "__main__":
    main()
