"""A version of portfolio in a process of its own, so that two versions can take turns in one run."""

import json
import os
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parent.parent
LAST_RELEASE = "a5ee94a"

# It uses only the public API, which every version has.
SERVER = """
import json, sys
import portfolio
for line in sys.stdin:
    request = json.loads(line)
    print(portfolio.solve(request.pop("file"), **request).drop(columns="solution").iloc[0].to_json(), flush=True)
"""


class Version:
    def __init__(self, folder: Path) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-W", "error::UserWarning", "-c", SERVER],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": str(folder)},
            text=True,
        )

    def solve(self, file: Path, problem: str, **settings: Any) -> dict[str, Any]:
        """A row, as from `portfolio.solve`. One that contradicts a published bound ends the benchmark."""
        assert self._process.stdin and self._process.stdout
        print(json.dumps({"file": str(file), "problem": problem, **settings}), file=self._process.stdin, flush=True)
        return json.loads(self._process.stdout.readline() or sys.exit(f"the run on {file} failed"))

    def close(self) -> None:
        self._process.communicate()


@contextmanager
def checkout(commit: str = LAST_RELEASE) -> Iterator[Path]:
    archive = subprocess.check_output(["git", "-C", str(ROOT), "archive", commit, "portfolio", "solver_core"])
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
        yield Path(folder)
