"""Runs the program `minizinc`."""

import functools
import json
import os
import re
import shutil
import subprocess
import tempfile
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from portfolio.errors import InputError
from solver_core.errors import ModelError, unknown

OLDEST = (2, 6)
POLL_SECONDS = 0.05
HOW_TO_INSTALL = (
    "install MiniZinc 2.6 or later (on Debian or Ubuntu: apt install minizinc), and put it on the PATH"
)


class Allowance(NamedTuple):
    """For one flattening."""

    time: float = 300.0
    memory: int = 8 * 10**9


class MiniZincError(InputError):
    """MiniZinc refused a model."""


def executable() -> str:
    if path := shutil.which("minizinc"):
        return path
    raise ModelError(f"this needs the program minizinc: {HOW_TO_INSTALL}")


@functools.cache
def _version_of(path: str) -> str:
    found = re.search(r"version (\d+)\.(\d+)\S*", run(["--version"]))
    if not found or (int(found[1]), int(found[2])) < OLDEST:
        raise ModelError(f"{path} is too old: {HOW_TO_INSTALL}")
    return found[0].removeprefix("version ").rstrip(",")


def version() -> str:
    return _version_of(executable())


def solver_named(name: str) -> dict[str, Any]:
    """Its configuration, by an id, the last part of one, a tag, or the path of a .msc file."""
    version()
    if name.endswith(".msc"):
        if not os.path.isfile(name):  # noqa: PTH113 (any text)
            raise ModelError(f"there is no file {name}")
        try:  # MiniZinc allows more in it than JSON does
            return json.loads(run(["--solver-json", name]))
        except (InputError, ValueError) as error:
            raise ModelError(f"{name} is no solver configuration: {error}") from None
    solvers, (wanted, _, number) = json.loads(run(["--solvers-json"])), name.lower().partition("@")
    solvers = [each for each in solvers if number in ("", each.get("version"))]
    by_id = [
        each for each in solvers if wanted in (each["id"].lower(), each["id"].lower().rpartition(".")[2])
    ]
    for each in by_id or [each for each in solvers if wanted in each.get("tags", ())]:
        return each
    known = [each["id"].rpartition(".")[2] for each in solvers]
    raise ModelError(
        f"MiniZinc on this machine has an {unknown('solver', name, known)}".replace(
            "has an unknown", "has no"
        )
    )


def run(
    arguments: Sequence[str],
    folder: Path | None = None,
    allowance: Allowance = Allowance(),  # noqa: B008 (immutable)
    places: Mapping[str, Path] | None = None,
    given: str = "",
) -> str:
    """What it prints. `places` has, for each file in the folder, the user's file that errors should name."""
    model = next(iter((places or {}).values()), None)
    with (
        tempfile.TemporaryFile() as stdin,
        tempfile.TemporaryFile() as stdout,
        tempfile.TemporaryFile() as stderr,
    ):
        stdin.write(given.encode())
        stdin.seek(0)
        with subprocess.Popen(
            [executable(), *arguments], cwd=folder, stdin=stdin, stdout=stdout, stderr=stderr
        ) as process:
            try:
                _wait(process, allowance, model)
            finally:
                process.kill()
        stdout.seek(0)
        stderr.seek(0)
        printed, errors = stdout.read().decode(errors="replace"), stderr.read().decode(errors="replace")
    if process.returncode:
        raise _error(printed, errors or f"it ended with code {process.returncode}", folder, places or {})
    return printed


def _wait(process: subprocess.Popen[bytes], allowance: Allowance, model: Path | None) -> None:
    import psutil  # slow to import

    began = time.monotonic()
    while True:
        with suppress(subprocess.TimeoutExpired):
            process.wait(POLL_SECONDS)
            return
        with suppress(psutil.Error):
            if psutil.Process(process.pid).memory_info().rss > allowance.memory:
                limit = f"{allowance.memory / 1e6:,.0f} MB"
                raise InputError(
                    f"flattening needs more than its limit of {limit}: raise `flattening: memory`", model
                )
        if time.monotonic() - began > allowance.time:
            limit = f"{allowance.time:g} s"
            raise InputError(
                f"flattening takes longer than its limit of {limit}: raise `flattening: time`", model
            )


def _error(printed: str, errors: str, folder: Path | None, places: Mapping[str, Path]) -> MiniZincError:
    """The first that it reports, at the innermost place within the user's files."""
    model = next(iter(places.values()), None)
    for start in re.finditer(r'^\{"type": *"error"', printed, re.MULTILINE):
        with suppress(ValueError):
            error = json.JSONDecoder(strict=False).raw_decode(printed, start.start())[0]
            cause = f"{error.get('what', 'error')}: {' '.join(error.get('message', '').split())}"
            locations = [
                each["location"]
                for each in (error, *reversed(error.get("stack", ())))
                if each.get("location", {}).get("filename")
            ]
            for location in locations:
                file = Path(folder or "", location["filename"]).resolve()
                for name, path in places.items():
                    if file == Path(folder or "", name).resolve():
                        return MiniZincError(cause, path, location.get("firstLine"))
            where = "".join(f" (in {each['filename']}:{each.get('firstLine')})" for each in locations[:1])
            return MiniZincError(cause + where, model)
    lines = [
        line
        for line in errors.splitlines()
        if line.strip() and not line.startswith(("Warning", "Usage", "More info"))
    ]
    return MiniZincError(f"MiniZinc failed: {' '.join(' '.join(lines[:4]).split()):.400}", model)
