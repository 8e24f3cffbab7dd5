"""The settings of a cluster that we start ourselves. It has its own token, and reports to nobody."""

import os
import secrets
import site
import socket
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from portfolio.execution.supervision.processes import USER_HOME
from solver_core.kernels.cache import cache_root

OBJECT_STORE_BYTES = 256 * 2**20
# Nobody reads a private cluster's metrics, and gathering them takes CPU from the runs.
QUIET_CLUSTER = {
    "enable_metrics_collection": False,
    "task_events_report_interval_ms": 0,
    "raylet_report_resources_period_milliseconds": 1000,
    "raylet_check_gc_period_milliseconds": 1000,
    "memory_monitor_refresh_ms": 1000,
    "event_stats": False,
}
FIXED_SIZE = {"portfolio-size": "fixed"}  # a label on a node of a cluster that will not grow
LONGEST_TEMP_PATH = 24  # Ray's sockets go deep inside the folder, and a socket's path holds about 100 bytes


@contextmanager
def environment(variables: Mapping[str, str]) -> Iterator[None]:
    """Afterwards all is as before, also what Ray has set meanwhile."""
    before = dict(os.environ)
    os.environ.update(variables)
    try:
        yield
    finally:
        for name in os.environ.keys() - before.keys():
            del os.environ[name]
        os.environ.update(before)


@contextmanager
def private_home() -> Iterator[Path]:
    """The HOME for a private cluster's processes.

    Ray's head asks cloud metadata addresses who hosts it, even with usage statistics off, unless it finds
    ~/ray_bootstrap_config.yaml.
    """
    short = None if len(tempfile.gettempdir()) <= LONGEST_TEMP_PATH else "/tmp"
    with tempfile.TemporaryDirectory(prefix="ray", dir=short, ignore_cleanup_errors=True) as folder:
        Path(folder, "ray_bootstrap_config.yaml").write_text("{}\n")
        yield Path(folder)


def private_settings() -> dict[str, str]:
    """The environment of a private cluster. Ray listens on the LAN unless told that clusters are disabled."""
    return {
        "RAY_USAGE_STATS_ENABLED": "0",
        "RAY_USAGE_STATS_REPORT_URL": "",  # `ray start` reports even that they are off
        "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",
        "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",
        "REPORTER_UPDATE_INTERVAL_MS": "60000",
        "RAY_AUTH_TOKEN": secrets.token_hex(32),
        # These would otherwise move with HOME.
        USER_HOME: str(Path.home()),
        "PORTFOLIO_CACHE": cache_root(),
        "PYTHONUSERBASE": site.getuserbase(),
    }


def free_port(host: str = "") -> int:
    """By default, on every interface."""
    with socket.socket() as probe:
        probe.bind((host, 0))
        return probe.getsockname()[1]
