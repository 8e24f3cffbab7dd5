"""5,000 runs on two nodes while processes and nodes are killed at random. Nothing may be lost or doubled."""

import os
import subprocess
import sys
import tempfile
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path
from random import Random

import psutil

from benchmarks.support import conclude
from cluster.local import LocalCluster
from portfolio.results.journal import FILE_NAME, entries_after, read_journal

INSTANCES, RUNS_EACH = 500, 10
VICTIMS = {"solver process": 6, "reaper": 2, "worker": 7, "collector": 5, "node": 2, "driver": 2}
LEAST_KILLS = 20
COUNTS = ("status", "objective", "bound", "nodes", "backtracks", "solutions", "solution")
CONFIG = """
problem: jobshop
instances:
  - generate: {{count: {instances}, jobs: 8, machines: 8}}
grid: {{searches: [cos, lns]}}
seeds: [1, 2, 3, 4, 5]
limits: {{time: 60, backtracks: 400}}
"""
REAPER = "portfolio.execution.supervision.reaper"


class Soak:
    def __init__(self, cluster: LocalCluster, config: Path, folder: Path) -> None:
        self._cluster, self._folder = cluster, folder
        self._command = [sys.executable, "-m", "portfolio", "run", str(config), "--out", str(folder)]
        self.driver = self._start_driver()
        self.kills: Counter[str] = Counter()

    def disturb(self, random: Random) -> None:
        """Kills are spread over the first three quarters of the runs."""
        victims = list(Counter(VICTIMS).elements())
        random.shuffle(victims)
        marks = sorted(random.randrange(1, 3 * INSTANCES * RUNS_EACH // 4) for _ in victims)
        for victim, mark in zip(victims, marks, strict=True):
            while self.driver.poll() is None:
                time.sleep(random.uniform(0.05, 0.3))
                if self._rows() >= mark and self._kill(victim, random):
                    self.kills[victim] += 1
                    break

    def running(self, kind: str) -> list[psutil.Process]:
        found = []
        for node in self._cluster.nodes:
            for process in node.processes():
                with suppress(psutil.Error):
                    found += [process] * (_kind(process) == kind)
        return found

    def _start_driver(self) -> "subprocess.Popen[bytes]":
        return subprocess.Popen(
            self._command, env=os.environ | self._cluster.variables, stdout=subprocess.DEVNULL
        )

    def _rows(self) -> int:
        journal = self._folder / FILE_NAME
        return journal.read_bytes().count(b'{"record":"run"') if journal.exists() else 0

    def _kill(self, victim: str, random: Random) -> bool:
        if not self.running("solver process"):  # a kill counts only while there is work to disturb
            return False
        if victim == "driver":
            self.driver.kill()
            self.driver.wait()
            self.driver = self._start_driver()
        elif victim == "node":
            self._cluster.nodes[-1].kill()
            self._cluster.add_node()
        else:
            try:
                random.choice(self.running(victim)).kill()
            except (IndexError, psutil.Error):
                return False
        return True


def _kind(process: psutil.Process) -> str | None:
    words, parent = process.cmdline() or [""], process.parent()
    if REAPER in words and words[0] != "/bin/sh":
        return "solver process" if parent and parent.cmdline() == words else "reaper"
    if words[0].startswith("ray::Collector"):
        return "collector"
    return "worker" if words[0].startswith("ray::Portfolio") else None


def main() -> None:
    with tempfile.TemporaryDirectory() as name, LocalCluster(Path(name)) as cluster:
        (config := Path(name, "config.yaml")).write_text(CONFIG.format(instances=INSTANCES))
        cluster.add_node()
        cluster.add_node()
        calm, rough = Path(name, "calm"), Path(name, "rough")
        codes = [Soak(cluster, config, calm).driver.wait()]
        soak = Soak(cluster, config, rough)
        soak.disturb(Random(int(sys.argv[1]) if sys.argv[1:] else 1))
        codes.append(soak.driver.wait())
        left = [
            each
            for kind in ("solver process", "reaper", "worker", "collector")
            for each in soak.running(kind)
        ]
        expected, got = read_journal(calm, COUNTS).rows, read_journal(rough, COUNTS).rows
        lines = sum(1 for _ in entries_after(rough, 0))
    print("Killed:", ", ".join(f"{kind} {count}" for kind, count in soak.kills.items()))
    lost, differ = INSTANCES * RUNS_EACH - len(got), sum(row != expected.get(key) for key, row in got.items())
    conclude(
        {
            f"{soak.kills.total()} kills, at least {LEAST_KILLS}": soak.kills.total() >= LEAST_KILLS,
            f"{len(got):,} runs, {lost} lost, {lines - len(got)} duplicated": lost == 0 and lines == len(got),
            f"{differ} differ from an undisturbed experiment": differ == 0,
            f"exit codes {codes}, and {len(left)} processes left": codes == [0, 0] and not left,
        }
    )


if __name__ == "__main__":
    main()
