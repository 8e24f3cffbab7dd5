"""Our searches beside CP-SAT and CP Optimizer on one core each, and a race beside CP-SAT on two.

Usage: python -m benchmarks.scheduling [PANEL]... [--sides SIDE,...] [--every N] [--offset N] [--rows FILE]
"""

import argparse
import statistics
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from benchmarks.sides import (
    CP_OPTIMIZER,
    CPSAT,
    EIGHT_WORKERS,
    Outcome,
    Task,
    instance_of,
    located,
    outcome_of,
    run_all,
    with_cpsat,
)
from benchmarks.support import conclude
from portfolio.distributed.race import race_file
from portfolio.distributed.session import ray_session
from portfolio.experiment.instances import data_folder

Results = dict[str, dict[str, Outcome]]  # by side, then by file
Judge = Callable[[Results], Iterator[tuple[str, bool]]]


@dataclass(frozen=True)
class Panel:
    files: list[str]
    seconds: float
    sides: tuple[str, ...]
    judge: Judge


def _proofs(runs: dict[str, Outcome]) -> int:
    return sum(run.proved for run in runs.values())


def _seconds(runs: dict[str, Outcome]) -> float:
    return sum(run.seconds for run in runs.values())


def _mean_gap(runs: dict[str, Outcome]) -> float:
    return statistics.mean(run.gap for run in runs.values())


def _within(percent: float) -> Judge:
    def judge(results: Results) -> Iterator[tuple[str, bool]]:
        for side, runs in results.items():
            yield f"{side} at most {percent}% above the best known", _mean_gap(runs) <= percent

    return judge


def _proves_all(results: Results) -> Iterator[tuple[str, bool]]:
    if {"auto", CPSAT} <= set(results):
        ours = results["auto"]
        is_met = _proofs(ours) == len(ours) and _seconds(ours) <= _seconds(results[CPSAT]) / 2
        yield "all proved, in at most half of CP-SAT's time", is_met


def _beats_peers(results: Results) -> Iterator[tuple[str, bool]]:
    """On the instances that the peer takes. Eight workers have no target."""
    for peer in (CPSAT, CP_OPTIMIZER, EIGHT_WORKERS):
        if "auto" not in results or not (theirs := results.get(peer)):
            continue
        ours = {file: results["auto"][file] for file in theirs}
        both = [file for file in theirs if ours[file].proved and theirs[file].proved]
        our_time, their_time = (sum(runs[file].seconds for file in both) for runs in (ours, theirs))
        targets = {
            f"{_proofs(ours)} proofs against {_proofs(theirs)}": _proofs(ours) >= _proofs(theirs),
            f"{our_time:.1f} s against {their_time:.1f} where both prove": our_time <= their_time / 2,
            f"a gap of {_mean_gap(ours):.2f}% against {_mean_gap(theirs):.2f}%": (
                _mean_gap(ours) <= _mean_gap(theirs)
            ),
        }
        for figure, is_met in targets.items():
            if peer == EIGHT_WORKERS:
                print(f"  beside {peer}, {figure}")
            else:
                yield f"beside {peer}, {figure}", is_met


def _shops(names: str) -> list[str]:
    return [f"jobshop/{name.rstrip('0123456789')}/{name}" for name in names.split()]


def _projects(size: int, classes: range | list[int], numbers: range | list[int]) -> list[str]:
    return [f"rcpsp/j{size}/j{size}{group}_{number}.sm" for group in classes for number in numbers]


def _files(*folders: str) -> list[str]:
    root = data_folder()
    return [str(path.relative_to(root)) for each in folders for path in sorted(root.glob(f"{each}/*"))]


def _small_flexible_shops() -> list[str]:
    files = _files("flexible-jobshop/*")
    return [file for file in files if sum(map(len, instance_of(file).data.jobs)) <= 300]


PEERS = ("auto", CPSAT, CP_OPTIMIZER, EIGHT_WORKERS)
PANELS: dict[str, Callable[[], Panel]] = {
    "jobshop-proofs": lambda: Panel(
        _shops("ft10 ft20 abz5 la16 la17 la18 la20 orb01 orb02 orb03 orb05 orb06 orb08 orb10"),
        60,
        ("auto", CPSAT),
        _proves_all,
    ),
    "j30-proofs": lambda: Panel(_projects(30, range(1, 49), range(1, 9)), 10, ("auto", CPSAT), _beats_peers),
    "large-jobshops": lambda: Panel(
        _shops(" ".join(f"ta{n:02}" for n in range(1, 80, 10))), 10, ("auto",), _within(5)
    ),
    "large-rcpsps": lambda: Panel(
        _projects(120, [1, 6, 11, 16, 26, 36, 46, 56], [1]), 10, ("auto",), _within(5)
    ),
    "flexible-trees": lambda: Panel(
        _small_flexible_shops(), 5, ("cos", "set-times", "first-fail"), _within(15)
    ),
    "flexible-lns": lambda: Panel(_small_flexible_shops(), 5, ("lns",), _within(1)),
    "large-flexible-lns": lambda: Panel(
        _files("flexible-jobshop/behnke", "flexible-jobshop/dauzere"), 10, ("lns",), _within(3)
    ),
    "flexible": lambda: Panel(_files("flexible-jobshop/*"), 5, PEERS, _beats_peers),
    "multi-mode-j30": lambda: Panel(_files("multi-mode-rcpsp/j30"), 5, PEERS, _beats_peers),
    "mmlib50": lambda: Panel(_files("multi-mode-rcpsp/mmlib50"), 5, PEERS, _beats_peers),
    "rcpsp-max": lambda: Panel(_files("rcpsp-max/*"), 5, PEERS, _beats_peers),
}
RACE_FILES = [*_shops("ft10 orb01 ta21"), *_projects(30, [13], [2]), *_projects(120, [36], [1])]
RACE_SECONDS = 10


def _show(label: str, runs: dict[str, Outcome]) -> None:
    print(
        f"{label:<32} {_proofs(runs):>3} of {len(runs)} proved in {_seconds(runs):6.1f} s, "
        f"{_mean_gap(runs):5.2f}% above the best known",
        flush=True,
    )


def measure(name: str, arguments: argparse.Namespace) -> dict[str, bool]:
    """The sides take their turns on one instance after another."""
    panel = PANELS[name]()
    sides = [side for side in panel.sides if not arguments.sides or side in arguments.sides.split(",")]
    files = panel.files[arguments.offset :: arguments.every]
    tasks = [Task(side, file, panel.seconds) for file in files for side in sides]
    outcomes = run_all(tasks, arguments.jobs, arguments.rows)
    results: Results = {}
    for task in tasks:
        if outcome := outcomes[task]:
            results.setdefault(task.side, {})[task.file] = outcome
    for side, runs in results.items():
        _show(f"{name}, {side}", runs)
    return {f"{name}: {target}": is_met for target, is_met in panel.judge(results)}


def measure_race() -> None:
    """It has no target."""
    outcomes = {}
    with ray_session(None, 2):
        for name in RACE_FILES:
            solved = race_file(*located(name), workers=2, time_limit=RACE_SECONDS)
            outcomes[name, "race"] = outcome_of(name, solved, solved.row["wall_time"])
    outcomes |= {(name, CPSAT): with_cpsat(name, RACE_SECONDS, workers=2) for name in RACE_FILES}
    for (name, side), outcome in sorted(outcomes.items()):
        _show(f"{Path(name).stem}, {side}", {name: outcome})


def main() -> None:
    names = [*PANELS, "race"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("panels", nargs="*", metavar="PANEL", help=f"of {', '.join(names)}; default: all")
    parser.add_argument("--sides", help=f"only these searches and peers, such as {','.join(PEERS)}")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
    parser.add_argument("--every", type=int, default=1, help="take one file in so many")
    parser.add_argument("--offset", type=int, default=0, help="the first file to take")
    parser.add_argument("--rows", type=Path, help="keeps the outcomes, so that a stopped run can go on")
    arguments = parser.parse_args()
    wanted = arguments.panels or names
    if unknown := set(wanted) - set(names):
        parser.error(f"there is no panel {unknown.pop()}")
    met: dict[str, bool] = {}
    for name in wanted:
        if name == "race":
            measure_race()
        else:
            met |= measure(name, arguments)
    conclude(met)


if __name__ == "__main__":
    main()
