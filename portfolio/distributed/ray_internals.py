"""All that we use of Ray's private parts. Each use is for something that has no public setting."""

import functools
import importlib
import inspect
import io
import os
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from typing import Any

import ray

from portfolio.errors import InputError

TESTED = ("2.60", "2.61")
CONSTANTS, NODE, SERVICES = "_private.ray_constants", "_private.node", "_private.services"
EXTRAS = ("start_api_server", "start_monitor", "start_log_monitor")


def _part(module: str, path: str = "", takes: tuple[str, ...] = ()) -> Any:
    """Something in a module of Ray. If it is a function, it must have the parameters `takes`."""
    name = f"ray.{module}.{path}".rstrip(".")
    try:
        part: Any = functools.reduce(
            getattr, filter(None, path.split(".")), importlib.import_module(f"ray.{module}")
        )
    except (ImportError, AttributeError):
        raise _unsupported(f"it has no {name}") from None
    for parameter in takes:
        if parameter not in inspect.signature(part).parameters:
            raise _unsupported(f"{name} takes no `{parameter}`")
    return part


def _unsupported(cause: str) -> InputError:
    return InputError(
        f"portfolio cannot use Ray {ray.__version__}: {cause}. It is tested with Ray {' and '.join(TESTED)}: "
        f"pip install 'ray[default]=={TESTED[-1]}.*'"
    )


@contextmanager
def _replaced(module: str, owner: str, **values: Any) -> Iterator[None]:
    with ExitStack() as stack:
        for name, value in values.items():
            stack.callback(setattr, _part(module, owner), name, _part(module, f"{owner}.{name}".lstrip(".")))
            setattr(_part(module, owner), name, value)
        yield


@contextmanager
def settings_reread() -> Iterator[None]:
    """Ray reads three of a private cluster's variables only once, which may have been long ago."""
    forget_token = functools.partial(
        _part("_raylet", "AuthenticationTokenLoader.reset_cache"),
        _part("_raylet", "AuthenticationTokenLoader.instance")(),
    )
    spans_hosts = os.environ["RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER"] == "1"
    with _replaced(CONSTANTS, "", ENABLE_RAY_CLUSTER=spans_hosts, RAY_ENABLE_UV_RUN_RUNTIME_ENV=False):
        forget_token()
        try:
            yield
        finally:
            forget_token()


def without_extras() -> AbstractContextManager[None]:
    """Leaves out the dashboard, the autoscaler and the log relay, for which `ray.init` has no switch."""
    return _replaced(NODE, "Node", **dict.fromkeys(EXTRAS, lambda *arguments, **options: None))


def edited_commands(kind: str, edit: Callable[[list[str]], list[str]]) -> AbstractContextManager[None]:
    """Changes the command with which Ray starts its processes of one kind."""
    start = _part(SERVICES, "start_ray_process", takes=("command", "process_type"))
    kind = _part(CONSTANTS, f"PROCESS_TYPE_{kind.upper()}")

    def start_edited(command: list[str], process_type: str, **options: Any) -> Any:
        return start(edit(command) if process_type == kind else command, process_type, **options)

    return _replaced(SERVICES, "", start_ray_process=start_edited)


def start_node(**parameters: Any) -> tuple[str, str]:
    """Returns its id and the cluster's address. `ray start` refuses a second node on loopback."""
    settings = _part("_private.parameter", "RayParams", takes=tuple(parameters))(**parameters)
    make = _part(NODE, "Node", takes=("head", "shutdown_at_exit"))
    node = make(settings, head="gcs_address" not in parameters, shutdown_at_exit=False)
    # Without this file, a job's driver is sent to any Ray cluster that runs on this machine.
    _part("_private.utils", "write_ray_address")(node.gcs_address, parameters["temp_dir"])
    return node.node_id, node.gcs_address


def job_client(address: str, timeout: float) -> Any:
    """Ray's client for jobs, but a request fails after so many seconds in which nothing moves."""
    from ray.job_submission import JobSubmissionClient

    request = _part("job_submission", "JobSubmissionClient._do_request", takes=("data", "kwargs"))

    class Impatient(JobSubmissionClient):
        def _do_request(self, *arguments: Any, data: bytes | None = None, **options: Any) -> Any:
            stream = data and io.BytesIO(data)  # so that the timeout is for each block, not the whole upload
            return request(self, *arguments, data=stream, **{"timeout": timeout} | options)

    return Impatient(address)
