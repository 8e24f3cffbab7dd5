"""A connection to Ray: the user's cluster, one on the nodes of a Slurm job, or one embedded on loopback."""

import logging
import os
import re
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import ray

from portfolio.distributed import ray_internals
from portfolio.distributed.private_cluster import (
    FIXED_SIZE,
    OBJECT_STORE_BYTES,
    QUIET_CLUSTER,
    environment,
    private_home,
    private_settings,
)
from portfolio.distributed.slurm import allocation, job
from portfolio.errors import InputError, RunnerError
from portfolio.execution.supervision.processes import tied_to_parent


@contextmanager
def ray_session(address: str | None, cpus: int) -> Iterator[None]:
    """Uses the caller's own session if there is one; else `address` or RAY_ADDRESS; else starts a cluster."""
    if ray.is_initialized():
        yield
    elif is_embedded(address):
        with _embedded(cpus):
            yield
    else:
        with _under_slurm() if address == "slurm" else _connected(address or os.environ["RAY_ADDRESS"]):
            yield


def is_embedded(address: str | None) -> bool:
    return not ray.is_initialized() and (address or os.environ.get("RAY_ADDRESS") or "local") == "local"


def cannot_grow() -> bool:
    return any(FIXED_SIZE.items() <= node["Labels"].items() for node in ray.nodes())


@contextmanager
def _under_slurm() -> Iterator[None]:
    here, cpus = allocation.this_node(), allocation.cpus_by_node()
    with job.stopping_before_the_limit():
        if len(cpus) == 1:
            with _embedded(cpus[here]):
                yield
        else:
            with job.ray_on_nodes(cpus) as address, ray_internals.settings_reread(), _connected(address):
                yield


@contextmanager
def _connected(address: str) -> Iterator[None]:
    if "://" in address:
        raise InputError(
            f"{address} is for `portfolio submit`; on a node of the cluster, use auto or HOST:PORT"
        )
    try:
        try:
            ray.init(address, logging_level=logging.ERROR, log_to_driver=False)
        except (ConnectionError, RuntimeError, ValueError, ray.exceptions.RayError) as error:
            raise InputError(f"cannot use the Ray cluster at {address}: {_plainly(error)}") from None
        yield
    finally:
        ray.shutdown()


def _plainly(error: Exception) -> str:
    """Ray lists the versions of the cluster and then of this process, whether they differ or not."""
    differences = []
    for name in ("Ray", "Python"):
        if len(set(versions := re.findall(rf"^ +{name}: (\S+)$", str(error), re.MULTILINE))) == 2:
            differences.append(f"it has {name} {versions[0]}, and this machine has {name} {versions[-1]}")
    if not differences:
        return str(error)
    return (
        f"{'; '.join(differences)}. Every node needs the same versions of Ray and Python, to the last digit"
    )


@contextmanager
def _embedded(cpus: int) -> Iterator[None]:
    with loopback_only() as folder:
        try:
            with (
                environment({"HOME": str(folder), "USERPROFILE": str(folder)}),
                _failure_explained(),
                ray_internals.without_extras(),
                ray_internals.edited_commands("raylet", _with_mortal_agents),
            ):
                ray.init(
                    "local",
                    num_cpus=cpus,
                    num_gpus=0,
                    include_dashboard=False,
                    labels=dict(FIXED_SIZE),
                    object_store_memory=OBJECT_STORE_BYTES,
                    logging_level=logging.ERROR,
                    _system_config=dict(QUIET_CLUSTER),
                    _temp_dir=str(folder),
                )
            yield
        finally:
            ray.shutdown()


@contextmanager
def _failure_explained() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # Ray raises this very class when a busy machine takes over 30 s
        raise RunnerError(f"Ray did not start on this machine; try again. It says: {error}") from error


def _with_mortal_agents(raylet: list[str]) -> list[str]:
    """After the driver is killed, a raylet's agents would spend minutes trying to report its death."""
    flag, prefix = "_agent_command=", subprocess.list2cmdline(tied_to_parent([]))
    return [word.replace(flag, f"{flag}{prefix} ", 1) if prefix else word for word in raylet]


@contextmanager
def loopback_only() -> Iterator[Path]:
    """Applies `private_settings` to this process, and yields a `private_home`."""
    with private_home() as folder, environment(private_settings()), ray_internals.settings_reread():
        yield folder
