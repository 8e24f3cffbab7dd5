"""Where results go, and who may write there."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from portfolio.errors import InputError
from portfolio.reading.text import user_path

JOB_MARK = "RAY_JOB_CONFIG_JSON_ENV_VAR"
UNPACKED_BY_RAY = "runtime_resources"


def result_folder(name: str, out: Path | None) -> Path:
    """A Ray job starts in a copy of its files that is deleted afterwards, so its results go elsewhere."""
    folder = out or "results" / user_path(safe_name(name))
    if JOB_MARK not in os.environ:
        return folder
    folder = folder.resolve()
    if UNPACKED_BY_RAY not in folder.parts:
        return folder
    if out is None:
        return lasting_root() / folder.name
    return lasting_root().joinpath(
        *folder.parts[folder.parts.index(UNPACKED_BY_RAY) + 3 :] or [safe_name(name)]
    )


def lasting_root() -> Path:
    """For the results of jobs, on the node that drives them."""
    return Path.home() / Path(os.environ.get("PORTFOLIO_RESULTS") or "portfolio-results").expanduser()


def safe_name(name: str) -> str:
    """It stays one component of a path, whatever it holds."""
    return re.sub(r"[^\w+=@,. -]", "_", name).strip(". ") or "_"


@contextmanager
def exclusive(folder: Path) -> Iterator[None]:
    """The operating system releases the lock of a process that is killed."""
    lock = FileLock(folder / ".lock", blocking=False)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except Timeout:
        raise InputError("another `portfolio run` or `submit` is writing to this folder", folder) from None
    except OSError as error:
        raise InputError(f"cannot be used for results: {error.strerror}", folder) from None
    try:
        yield
    finally:
        lock.release()
