"""One solver on one instance of the suite."""

import csv
import os
import re
import shlex
import signal
import subprocess
import time
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from portfolio.execution.single import solve_file
from portfolio.problems.minizinc.data import program_of
from portfolio.public.sets import data_folder

SIDES: dict[str, dict[str, Any]] = {
    "auto": {},
    "annotation": {"search": "annotation"},
    "learning": {"search": "annotation", "learning": True},
    "gecode": {"engine": "minizinc", "solver": "gecode"},
    "chuffed": {},
}
GRACE_SECONDS = 20  # for Chuffed's flattening


class Case(NamedTuple):
    model: Path
    data: tuple[Path, ...]
    known: dict[str, str]  # its row of answers.csv

    @property
    def name(self) -> str:
        return self.known["data"] or self.known["model"]


def cases() -> list[Case]:
    root = data_folder() / "minizinc"
    with (root / "answers.csv").open() as file:
        return [
            Case(root / row["model"], (root / row["data"],) if row["data"] else (), row)
            for row in csv.DictReader(file)
        ]


def measure(side: str, case: Case, seconds: float, chuffed: str) -> dict[str, Any]:
    if side == "chuffed":
        return _chuffed(case, seconds, chuffed)
    row = solve_file(case.model, "minizinc", SIDES[side], 1, {"time": seconds}, None, data=case.data).row
    program_of.cache_clear()
    return {name: row[name] for name in ("status", "objective", "bound", "time", "nodes", "notes")}


def _chuffed(case: Case, seconds: float, command: str) -> dict[str, Any]:
    """It flattens for itself, and that is not counted. It may overrun its limit, and is then stopped."""
    flags = ["--solver", "chuffed", "-f", "-s", "--solver-time-limit", str(int(1000 * seconds))]
    arguments, began = (
        [*shlex.split(command), *flags, str(case.model), *map(str, case.data)],
        time.monotonic(),
    )
    with subprocess.Popen(
        arguments, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True, process_group=0
    ) as process:
        try:
            printed = process.communicate(timeout=seconds + GRACE_SECONDS)[0]
        except subprocess.TimeoutExpired:
            printed = ""
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
    statistics = dict(re.findall(r"%%%mzn-stat: (\w+)=(.*)", printed))
    status = (
        "feasible" if "----------" in printed else "infeasible" if "UNSATISFIABLE" in printed else "unknown"
    )
    if "==========" in printed or (status == "feasible" and case.known["sense"] == "satisfy"):
        status = "optimal"
    spent = float(statistics.get("solveTime", time.monotonic() - began))
    if spent > seconds:
        status = "unknown"
    return {
        "status": "error" if process.returncode > 0 else status,
        "notes": f"it ended with code {process.returncode}",
        "objective": None,
        "bound": None,
        "time": spent,
        "nodes": None,
    }


def contradiction(row: dict[str, Any], known: dict[str, str]) -> str | None:
    status = row["status"]
    if status in ("error", "invalid", "memory-out"):
        return f"{status}: {row['notes']}"
    kinds = {status, known["status"]}
    if "infeasible" in kinds and kinds & {"optimal", "feasible"}:
        return f"{status}, but known to be {known['status']}"
    if known["objective"] and known["sense"] != "satisfy":
        sign, best = -1 if known["sense"] == "maximize" else 1, int(known["objective"])
        if row["bound"] is not None and sign * row["bound"] > sign * best:
            return f"the bound {row['bound']} excludes the known {best}"
        if (
            row["objective"] is not None
            and known["status"] == "optimal"
            and sign * row["objective"] < sign * best
        ):
            return f"{row['objective']} beats the known optimum {best}"
    return None
