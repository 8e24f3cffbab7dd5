"""Experiments with stunts, and watching real processes."""

import json
import os
import shutil
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil
import yaml

from portfolio.execution.execute import execute
from portfolio.experiment.plan import load_plan
from portfolio.results.journal import planned_runs

PATIENCE = 300  # seconds; only a broken test waits that long
COUNTS = ("status", "objective", "nodes", "backtracks", "solutions")

# Loaded by every Python process of the cluster. It stops, and notes, any step beyond loopback.
WATCHER = """\
import os, sys
def watch(event, args):
    if event in ("socket.connect", "socket.bind", "socket.sendto", "socket.getaddrinfo"):
        address = args if event == "socket.getaddrinfo" else args[1]
        if isinstance(address, tuple):
            local = address[0] in ("127.0.0.1", "::1", "localhost", None)
            with open(os.environ["WATCH_LOG"], "a") as log:
                print("local" if local else f"{event} {address}", file=log)
            if not local:
                raise OSError("blocked")
sys.addaudithook(watch)
"""


def loopback_watcher(folder):
    """The variables that make Python processes note their sockets in watch.log."""
    (folder / "watcher").mkdir()
    (folder / "watcher/sitecustomize.py").write_text(WATCHER)
    paths = [str(folder / "watcher"), *(str(Path(entry).absolute()) for entry in sys.path)]
    return {"PYTHONPATH": os.pathsep.join(paths), "WATCH_LOG": str(folder / "watch.log")}


def stunt(act, folder):
    return {"engine": "stunt", "act": act, "mark": str(folder / act)}


def write_config(folder, solvers, count=1, **more):
    folder.mkdir(exist_ok=True)
    shutil.copy(Path(__file__).with_name("stunts.py"), folder)
    config = {
        "problem": "jobshop",
        "plugins": ["stunts.py"],
        "instances": {"generate": {"count": count, "jobs": 6, "machines": 6}},
        "solvers": {name: {"search": "cos"} | solver for name, solver in solvers.items()},
        "limits": {"backtracks": 200},
    }
    (folder / "trial.yaml").write_text(yaml.safe_dump(config | more, sort_keys=False))
    return folder / "trial.yaml"


def journal_rows(folder):
    path = folder / "journal.jsonl"
    lines = path.read_text().split("\n")[:-1] if path.exists() else []
    return [record for record in map(json.loads, lines) if record["record"] == "run"]


def counts(row):
    return [row[name] for name in COUNTS]


def assert_undisturbed(config, folder):
    """Every planned run is in the journal once, with the counts that it has in this process."""
    plan = load_plan(config)
    expected = [(run[0], counts(execute(plan.run(*run)))) for run in planned_runs(plan.record())]
    assert sorted((row["key"], counts(row)) for row in journal_rows(folder)) == sorted(expected)


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.1)
    return value


def is_alive(pid):
    with suppress(psutil.NoSuchProcess):
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    return False


def until_gone(pids):
    with suppress(AssertionError):
        until(lambda: not any(map(is_alive, pids)))
    assert [[psutil.Process(pid), *psutil.Process(pid).parents()] for pid in filter(is_alive, pids)] == []


def titled(processes, title):
    found = []
    for process in processes:
        with suppress(psutil.Error):
            found += [process] * " ".join(process.cmdline()).startswith(title)
    return found


class Gate:
    """Runs of the solver `waiter` stop at it until it opens."""

    def __init__(self, folder):
        self._folder, self.waiter = folder, stunt("wait_while_marked", folder)
        self.close()

    def close(self):
        Path(self.waiter["mark"]).touch()

    def open(self):
        Path(self.waiter["mark"]).unlink(missing_ok=True)

    def waiting(self):
        """The ids of the solver processes at the gate."""
        pids = (int(file.name.partition("-")[2]) for file in self._folder.glob("waiting-*"))
        return sorted(filter(is_alive, pids))

    def until_waiting(self, count, besides=()):
        until(lambda: len(set(self.waiting()) - set(besides)) >= count)
        return self.waiting()

    def daemons(self):
        return [int(pid) for pid in (self._folder / "daemons").read_text().split()]


class Command(subprocess.Popen):
    """`portfolio`, or another module, in a session of its own as from a terminal."""

    def __init__(self, folder, *arguments, variables=None, module="portfolio"):
        self._log = folder / f"output-{time.monotonic_ns()}"
        environment = {name: value for name, value in os.environ.items() if not name.startswith("RAY_")}
        environment["PYTHONPATH"] = str(Path(__file__).parents[3])
        with self._log.open("w") as log:
            super().__init__(
                [sys.executable, "-m", module, *map(str, arguments)],
                env=environment | (variables or {}),
                cwd=folder,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )

    @property
    def output(self):
        return self._log.read_text()

    def ends_with(self, code):
        assert self.wait(PATIENCE) == code, self.output
        assert "Traceback" not in self.output, self.output
        return self.output
