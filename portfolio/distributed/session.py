"""A connection to Ray: the user's cluster, or an embedded one that never leaves loopback."""

import logging
import os
import secrets
import site
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Any
from unittest import mock

import ray
from ray._private import ray_constants, services
from ray._private.node import Node
from ray._raylet import AuthenticationTokenLoader

from portfolio.errors import InputError
from portfolio.execution.supervision.processes import tied_to_parent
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
LONGEST_TEMP_PATH = 24  # Ray's sockets go deep inside the folder, and a socket's path holds about 100 bytes


@contextmanager
def ray_session(address: str | None, cpus: int) -> Iterator[None]:
    """Uses the caller's own session if there is one; else `address` or RAY_ADDRESS; else starts a cluster."""
    if ray.is_initialized():
        yield
    else:
        with _embedded(cpus) if is_embedded(address) else _connected(address or os.environ["RAY_ADDRESS"]):
            yield


def is_embedded(address: str | None) -> bool:
    return not ray.is_initialized() and (address or os.environ.get("RAY_ADDRESS") or "local") == "local"


@contextmanager
def _connected(address: str) -> Iterator[None]:
    if "://" in address:
        raise InputError(
            f"{address} is for `portfolio submit`; on a node of the cluster, use auto or HOST:PORT"
        )
    try:
        try:
            ray.init(address, logging_level=logging.ERROR, log_to_driver=False)
        except (ConnectionError, ValueError, ray.exceptions.RayError) as error:
            raise InputError(f"cannot use the Ray cluster at {address}: {error}") from None
        yield
    finally:
        ray.shutdown()


@contextmanager
def _embedded(cpus: int) -> Iterator[None]:
    with loopback_only() as folder:
        try:
            with (
                mock.patch.dict(os.environ, HOME=str(folder), USERPROFILE=str(folder)),
                _no_extras(),
                edited_commands("raylet", _with_mortal_agents),
            ):
                ray.init(
                    "local",
                    num_cpus=cpus,
                    num_gpus=0,
                    include_dashboard=False,
                    object_store_memory=OBJECT_STORE_BYTES,
                    logging_level=logging.ERROR,
                    _system_config=dict(QUIET_CLUSTER),
                    _temp_dir=str(folder),
                )
            yield
        finally:
            ray.shutdown()


def _no_extras() -> AbstractContextManager[object]:
    """Leaves out the dashboard, the autoscaler and the log relay, for which `ray.init` has no switch."""
    return mock.patch.multiple(
        Node, start_api_server=mock.DEFAULT, start_monitor=mock.DEFAULT, start_log_monitor=mock.DEFAULT
    )


def _with_mortal_agents(raylet: list[str]) -> list[str]:
    """After the driver is killed, a raylet's agents would spend minutes trying to report its death."""
    flag, prefix = "_agent_command=", subprocess.list2cmdline(tied_to_parent([]))
    return [word.replace(flag, f"{flag}{prefix} ", 1) if prefix else word for word in raylet]


def edited_commands(kind: str, edit: Callable[[list[str]], list[str]]) -> AbstractContextManager[object]:
    """Changes the command with which Ray starts its processes of one kind."""
    start = services.start_ray_process

    def start_edited(command: list[str], process_type: str, **options: Any) -> Any:
        return start(edit(command) if process_type == kind else command, process_type, **options)

    return mock.patch.object(services, "start_ray_process", start_edited)


@contextmanager
def loopback_only() -> Iterator[Path]:
    """Applies `private_settings` to this process, and yields a `private_home`."""
    # Ray read these on import, which may have been long ago.
    already_read = mock.patch.multiple(
        ray_constants, ENABLE_RAY_CLUSTER=False, RAY_ENABLE_UV_RUN_RUNTIME_ENV=False
    )
    with private_home() as folder, mock.patch.dict(os.environ, private_settings()), already_read:
        AuthenticationTokenLoader.instance().reset_cache()
        try:
            yield folder
        finally:
            AuthenticationTokenLoader.instance().reset_cache()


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
        "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",
        "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",
        "REPORTER_UPDATE_INTERVAL_MS": "60000",
        "RAY_AUTH_TOKEN": secrets.token_hex(32),
        # These two would otherwise move with HOME.
        "PORTFOLIO_CACHE": cache_root(),
        "PYTHONUSERBASE": site.getuserbase(),
    }
