"""Versions of portfolio in processes of their own, so that they can take turns in one run."""

import json
import os
import subprocess
import sys
import tarfile
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from io import BytesIO
from pathlib import Path
from queue import Queue
from typing import Any

from solver_core.kernels.cache import cache_root

ROOT = Path(__file__).parent.parent
LAST_RELEASE = "a5ee94a"

# It uses only the public API, which every version has. A contradiction of a published bound ends it.
SERVER = """
import json, sys, warnings
import portfolio
warnings.simplefilter("error", portfolio.ContradictionWarning)
for line in sys.stdin:
    print(portfolio.solve(**json.loads(line)).drop(columns="solution").iloc[0].to_json(), flush=True)
"""

Row = dict[str, Any]


@dataclass(frozen=True)
class Side:
    folder: Path
    settings: Mapping[str, Any] = field(default_factory=dict)


def checkout(commit: str = LAST_RELEASE) -> Path:
    """It is kept in the cache, so that its kernels are compiled once."""
    folder = Path(cache_root(), "releases", commit)
    if not folder.exists():
        archive = subprocess.check_output(
            ["git", "-C", str(ROOT), "archive", commit, "portfolio", "solver_core"]
        )
        with tarfile.open(fileobj=BytesIO(archive)) as files:
            files.extractall(folder, filter="data")
    return folder


def compare(sides: Mapping[str, Side], runs: Sequence[Mapping[str, Any]], jobs: int) -> dict[str, list[Row]]:
    """Per side, a row for each run. A run is the arguments of `portfolio.solve`."""
    idle: Queue[dict[Path, _Server]] = Queue()
    teams = [
        {folder: _Server(folder) for folder in {side.folder for side in sides.values()}} for _ in range(jobs)
    ]
    for team in teams:
        idle.put(team)

    def by_each_side(run: Mapping[str, Any]) -> list[Row]:
        team = idle.get()
        try:
            return [team[side.folder].solve({**run, **side.settings}) for side in sides.values()]
        finally:
            idle.put(team)

    try:
        with ThreadPoolExecutor(jobs) as pool:
            rows = list(pool.map(by_each_side, runs))
    finally:
        for server in (server for team in teams for server in team.values()):
            server.close()
    return {name: [each[k] for each in rows] for k, name in enumerate(sides)}


class _Server:
    def __init__(self, folder: Path) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", SERVER],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": str(folder)},
            text=True,
        )

    def solve(self, run: Mapping[str, Any]) -> Row:
        assert self._process.stdin and self._process.stdout
        print(json.dumps(run, default=str), file=self._process.stdin, flush=True)
        if not (line := self._process.stdout.readline()):
            raise RuntimeError(f"this run failed: {run}")
        return json.loads(line)

    def close(self) -> None:
        self._process.communicate()
