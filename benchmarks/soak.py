"""200,000 runs on three hosts, with 100 random kills and partitions: none lost, doubled or changed."""

import argparse
import sys
import time
from collections import Counter
from contextlib import suppress
from itertools import cycle, islice
from random import Random

import psutil

from benchmarks.clusters.experiments import PATIENCE, PLUGIN, PORT, Command, Experiment, start_ray, until
from benchmarks.clusters.hosts import Host, Network
from benchmarks.support import conclude

# Of a hundred.
FAULTS = {
    "solver process": 28,
    "reaper": 8,
    "worker": 20,
    "collector": 10,
    "driver": 2,
    "host": 6,
    "head host": 1,
    "short partition": 20,
    "long partition": 5,
}
PROCESSES = ("solver process", "reaper", "worker", "collector")
SHORT_PARTITION = (1, 8)  # seconds
LAST_FAULT = 0.6  # it is due when this share of the runs is done; partitions take turns, and so come late
SEEDS = 25
SOLVERS = ("cos", "first-fail", "set-times", "lns")
SEEDED = ("lns",)  # so the audit also sees one run's random numbers reach another
SECONDS_OF_REST = 0.005  # after each run, or a quick machine would finish before the partitions do
CONFIG = """
problem: jobshop
instances: {{generate: {{count: {instances}, jobs: 4, machines: 2}}}}
plugins: [{plugin}]
solvers: {solvers}
seeds: {seeds}
limits: {{time: 60, backtracks: 100}}
"""
REAPER = "portfolio.execution.supervision.reaper"


class Soak:
    def __init__(self, network: Network, experiment: Experiment, random: Random) -> None:
        self._network, self._experiment, self._random = network, experiment, random
        self._head, *self._others = network.hosts
        self._away: dict[Host, tuple[float, int | None]] = {}  # until a time, or until more deaths than these
        self._given_up: set[Host] = set()  # they are back, but their workers no longer count
        self.faults: Counter[str] = Counter()
        for host in network.hosts:
            host.variables["SECONDS_OF_REST"] = str(SECONDS_OF_REST)
        self._start_cluster()

    def disturb(self, runs: int, count: int) -> None:
        further = list((Counter(FAULTS) - Counter(FAULTS.keys())).elements())
        self._random.shuffle(further)
        kinds = list(islice(cycle([*FAULTS, *further]), count))  # so a short soak has every kind too
        self._random.shuffle(kinds)
        marks = sorted(self._random.randrange(1, int(LAST_FAULT * runs)) for _ in kinds)
        done, advanced = 0, time.monotonic()
        while self.driver.process.poll() is None:
            time.sleep(self._random.uniform(0.5, 1.5))
            self._heal()
            if done < (done := self._experiment.done()):
                advanced = time.monotonic()
            elif time.monotonic() - advanced > PATIENCE:
                sys.exit(f"{self.driver.output}\nMISSED: it is stuck at {done:,} runs")
            if marks and marks[0] <= done < runs:
                # One that finds no victim, as while a host is away, lets the next go first.
                kinds.append(kind := kinds.pop(0))
                if self._strike(kind):
                    self.faults[kinds.pop()] += 1
                    marks.pop(0)
                    print(f"{self.faults.total()}: {kind}, at {done:,} runs", file=sys.stderr)

    def running(self, kind: str, hosts: list[Host] | None = None) -> list[psutil.Process]:
        """By default on the hosts that can be reached."""
        found = []
        for host in hosts or [each for each in self._network.hosts if each not in self._away]:
            for process in host.processes():
                with suppress(psutil.Error):
                    found += [process] * (_kind(process) == kind)
        return found

    def _start_cluster(self) -> None:
        start_ray(self._head, self._head, "--no-monitor")
        for host in self._others:
            start_ray(host, self._head)
        self._start_driver()

    def _start_driver(self) -> None:
        address = f"{self._head.address}:{PORT}"
        self.driver = Command(self._head, "run", self._experiment.config, "--address", address)

    def _strike(self, kind: str) -> bool:
        """A fault counts only where there is work to disturb."""
        members = [host for host in self._others if host not in {*self._away, *self._given_up}]
        at_work = [host for host in members if self.running("reaper", [host])]
        if not self.running("solver process"):
            return False
        if kind in PROCESSES:
            try:
                self._random.choice(self.running(kind)).kill()
            except (IndexError, psutil.Error):
                return False
        elif kind in ("driver", "head host"):
            return not self._away and self._restart(kind)
        elif not at_work or self._away:
            return False
        elif kind == "host":
            (host := self._random.choice(at_work)).cut_power()
            start_ray(host, self._head)
        else:
            self._network.cut_off(host := self._random.choice(at_work))
            deaths = self._deaths(host) if kind == "long partition" else None
            self._away[host] = time.monotonic() + self._random.uniform(*SHORT_PARTITION), deaths
        return True

    def _restart(self, kind: str) -> bool:
        psutil.Process(self.driver.process.pid).children()[0].kill()
        self.driver.wait()
        if kind == "driver":
            self._start_driver()
        else:
            for host in self._network.hosts:
                host.cut_power()
            self._given_up.clear()
            self._start_cluster()
        return True

    def _heal(self) -> None:
        """A long partition lasts until the host's runs have gone to others. Ray then ends that node."""
        for host, (due, deaths) in list(self._away.items()):
            if time.monotonic() > due and (deaths is None or self._deaths(host) > deaths):
                self._network.heal(host)
                del self._away[host]
                if deaths is not None:
                    self._given_up.add(host)
        for host in self._others:
            if host not in self._away and not self.running("raylet", [host]):
                host.cut_power()
                start_ray(host, self._head)
                self._given_up.discard(host)

    def _deaths(self, host: Host) -> int:
        return self.driver.output.count(f"A worker on {host.name} ")


def _kind(process: psutil.Process) -> str | None:
    words = process.cmdline() or [""]
    if REAPER in words and words[0] != "/bin/sh":
        parent = process.parent()
        return "solver process" if parent and parent.cmdline() == words else "reaper"
    titles = {"ray::Collector": "collector", "ray::Portfolio": "worker"}
    if words[0].endswith("/raylet"):
        return "raylet"
    return next((kind for title, kind in titles.items() if words[0].startswith(title)), None)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=200_000)
    parser.add_argument("--faults", type=int, default=100)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    instances = max(1, arguments.runs // (len(SOLVERS) * SEEDS))
    solvers = {name: {"engine": "paced", "search": name} for name in SOLVERS}
    config = CONFIG.format(plugin=PLUGIN, instances=instances, solvers=solvers, seeds=[*range(SEEDS)])
    with Network("head", "left", "right") as network:
        experiment = Experiment(network.folder, "soak", config)
        expected, began = experiment.expected(SEEDED), time.monotonic()
        soak = Soak(network, experiment, Random(arguments.seed))
        soak.disturb(len(expected), arguments.faults)
        code, seconds = soak.driver.wait(), time.monotonic() - began
        with suppress(TimeoutError):
            until(lambda: not any(map(soak.running, PROCESSES)), 120)
        left = sum(len(soak.running(kind)) for kind in PROCESSES)
        audit, is_whole = experiment.audit(expected)
        print(
            soak.driver.output
            if code
            else f"Rows by host: {Counter(row['host'] for row in experiment.rows())}"
        )
    print(f"In {seconds:.0f} s:", ", ".join(f"{kind} {count}" for kind, count in soak.faults.items()))
    conclude(
        {
            f"{soak.faults.total()} faults, of {arguments.faults}": soak.faults.total() == arguments.faults,
            audit: is_whole,
            f"exit code {code}, and {left} processes left": code == 0 and not left,
        }
    )


if __name__ == "__main__":
    main()
