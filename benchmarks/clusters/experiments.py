"""Starting Ray and experiments on hosts, watching them, and auditing their journals."""

import csv
import json
import sys
import time
from collections import Counter
from collections.abc import Callable, Container, Iterator
from itertools import islice
from pathlib import Path
from typing import Any, TypeVar

from benchmarks.clusters.hosts import Host
from benchmarks.support import conclude
from portfolio.distributed.private_cluster import OBJECT_STORE_BYTES
from portfolio.execution.execute import execute
from portfolio.experiment.plan import load_plan
from portfolio.results.journal import FILE_NAME, entries_after, planned_runs
from portfolio.results.rows import Row

PATIENCE = 600  # seconds
MOST_STARTS = 30
MOST_SHOWN = 5
PORT = 6379
PLUGIN = Path(__file__).with_name("paced.py")
TABULATED = ("instance", "solver", "seed", "status", "objective", "bound", "nodes", "backtracks", "solutions")
PACED = """
problem: jobshop
plugins: [{plugin}]
instances: {{generate: {{count: {instances}, jobs: 5, machines: 5}}}}
solvers: {{paced: {{engine: paced, search: cos}}}}
seeds: [1, 2]
limits: {{backtracks: 200}}
"""
Value = TypeVar("Value")


def until(condition: Callable[[], Value | None], seconds: float = PATIENCE) -> Value:
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"still waiting after {seconds} s")
        time.sleep(0.5)
    return value


def start_ray(host: Host, head: Host, *options: str, cpus: int = 1, **variables: str) -> None:
    """With Ray's own timeouts, so on a busy machine it may take several tries."""
    for _ in range(MOST_STARTS - 1):
        try:
            return _try_ray(host, head, options, cpus, variables)
        except RuntimeError as error:
            if "timed out during startup" not in str(error):
                raise
        print(f"Ray took over 30 s to start on {host.name}; trying again", file=sys.stderr)
        host.cut_power()
    return _try_ray(host, head, options, cpus, variables)


def _try_ray(host: Host, head: Host, options: tuple[str, ...], cpus: int, variables: dict[str, str]) -> None:
    as_head = ["--head", f"--port={PORT}", "--include-dashboard=false"]
    host.run(
        *(sys.executable, "-m", "ray.scripts.scripts", "start", f"--node-ip-address={host.address}"),
        *(as_head if host is head else [f"--address={head.address}:{PORT}"]),
        *(f"--num-cpus={cpus}", "--num-gpus=0", f"--object-store-memory={OBJECT_STORE_BYTES}"),
        *("--include-log-monitor=false", *options),
        variables={"REPORTER_UPDATE_INTERVAL_MS": "60000"} | variables,
    )


class Command:
    """`portfolio` on a host."""

    def __init__(
        self, host: Host, *arguments: object, python: str = sys.executable, **variables: str
    ) -> None:
        self._log = host.folder / f"output-{time.monotonic_ns()}"
        with self._log.open("w") as log:
            self.process = host.start(
                python, "-m", "portfolio", *arguments, variables=variables, stdout=log, stderr=log
            )

    @property
    def output(self) -> str:
        return self._log.read_text()

    def wait(self, seconds: float = PATIENCE) -> int:
        return self.process.wait(seconds)


class Experiment:
    def __init__(self, folder: Path, name: str, text: str) -> None:
        self.config, self.out = folder / f"{name}.yaml", folder / "results" / name
        self.config.write_text(text)
        self._lines = self._offset = 0

    @classmethod
    def paced(cls, folder: Path, name: str, runs: int) -> "Experiment":
        return cls(folder, name, PACED.format(plugin=PLUGIN, instances=runs // 2))

    def done(self) -> int:
        if (self.out / FILE_NAME).exists():
            with (self.out / FILE_NAME).open("rb") as file:
                file.seek(self._offset)
                whole = file.read().rpartition(b"\n")[0]
            self._lines, self._offset = (
                self._lines + whole.count(b'\n{"record":"run"'),
                self._offset + len(whole),
            )
        return self._lines

    def rows(self) -> Iterator[Row]:
        return (json.loads(entry.line) for entry in (entries_after(self.out, 0) if self.done() else ()))

    def hosts(self, first: int = 0) -> set[str]:
        """Of the rows from this one on."""
        return {row["host"] for row in islice(self.rows(), first, None)}

    def status(self, host: Host) -> dict[str, Any]:
        return json.loads(host.run(sys.executable, "-m", "portfolio", "status", self.out, "--json"))

    def expected(self, seeded: Container[str] = ()) -> dict[str, str]:
        """The counts of every run, done in this process. Only the solvers `seeded` depend on their seeds."""
        plan, counts, expected = load_plan(self.config), {}, {}
        for key, instance, solver, seed in planned_runs(plan.record()):
            if solver in seeded or (instance, solver) not in counts:
                counts[instance, solver] = execute(plan.run(key, instance, solver, seed))
            expected[key] = _counts(counts[instance, solver] | {"seed": seed})
        return expected

    def audit(self, expected: dict[str, str] | None = None) -> tuple[str, bool]:
        """Of the journal, and then of the table that people publish. The folder does not outlast it."""
        expected, seen, changed = expected or self.expected(), Counter[str](), []
        for row in self.rows():
            seen[row["key"]] += 1
            if row["status"] == "error" or _counts(row) != expected.get(row["key"]):
                changed.append(f"{_counts(row)} ({row['notes']}) should be {expected.get(row['key'])}")
        for difference in changed[:MOST_SHOWN]:
            print(difference, file=sys.stderr)
        lost, doubled = len(expected.keys() - seen.keys()), seen.total() - len(seen)
        text = f"{len(expected):,} runs: {lost} lost, {doubled} doubled, {len(changed)} changed"
        is_tabulated = self._table() == [
            [key, *map(str, json.loads(counts)[: len(TABULATED)])] for key, counts in expected.items()
        ]
        text += f"; runs.csv {'agrees' if is_tabulated else 'differs'}"
        return text, is_tabulated and not (lost or doubled or changed)

    def _table(self) -> list[list[str]]:
        if not (self.out / "runs.csv").exists():
            return []
        with (self.out / "runs.csv").open(newline="") as file:
            return [[row[name] or "None" for name in ("key", *TABULATED)] for row in csv.DictReader(file)]


def _counts(row: Row) -> str:
    return json.dumps([row[name] for name in (*TABULATED, "solution")])


class Checks:
    """Says each at once, since a benchmark here takes minutes."""

    def __init__(self) -> None:
        self._targets: dict[str, bool] = {}
        self._scenario = ""

    def __call__(self, target: str, met: object, evidence: str = "") -> None:
        self._targets[f"{self._scenario}: {target}"] = bool(met)
        print(f"{self._scenario}: {target}" + ("" if met else f" - MISSED\n{evidence}"), file=sys.stderr)

    def run(self, scenarios: list[Callable[[], None]]) -> None:
        """Those named on the command line, or all. Exits with 1 unless every check holds."""
        by_name = {scenario.__name__: scenario for scenario in scenarios}
        if set(sys.argv[1:]) - by_name.keys():
            sys.exit(f"the scenarios are {', '.join(by_name)}")
        for self._scenario in sys.argv[1:] or by_name:
            by_name[self._scenario]()
        conclude(self._targets)
