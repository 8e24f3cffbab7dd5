"""`auto` beside CP-SAT on one core each, and a race beside CP-SAT on two.

Usage: python -m benchmarks.scheduling [PANEL]... [--jobs N] [--alone] [--offset N]
Both sides get the same model. Times are elapsed seconds without reading and compiling; ours include posting
the model and checking every solution.
"""

import argparse
import functools
import os
import statistics
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from benchmarks.support import conclude, public_file
from portfolio.distributed.race import race_file
from portfolio.distributed.session import ray_session
from portfolio.execution.single import Solved, one_instance, solve_file
from portfolio.problems.base import PROBLEMS
from portfolio.solvers.cpsat.translation import Translation


class Outcome(NamedTuple):
    proved: bool
    gap: float  # percent above the best known
    seconds: float


class Totals(NamedTuple):
    runs: int
    proved: int
    gap: float
    seconds: float


@dataclass(frozen=True)
class Panel:
    files: list[str]
    seconds: float
    target: str
    is_met: Callable[[Totals, Totals | None], bool]
    needs_peer: bool = True


def _shops(names: str) -> list[str]:
    return [f"jobshop/{name.rstrip('0123456789')}/{name}" for name in names.split()]


def _projects(size: int, classes: range | list[int], numbers: range | list[int]) -> list[str]:
    return [f"rcpsp/j{size}/j{size}{group}_{number}.sm" for group in classes for number in numbers]


def panels(offset: int) -> dict[str, Panel]:
    """An offset moves the two large panels to other instances of the same sizes and classes."""
    near = "at most 5% above the best known", lambda ours, _: ours.gap <= 5, False
    return {
        "jobshop-proofs": Panel(
            _shops("ft10 ft20 abz5 la16 la17 la18 la20 orb01 orb02 orb03 orb05 orb06 orb08 orb10"),
            60,
            "all proved, in at most half of CP-SAT's time",
            lambda ours, peer: bool(peer and ours.proved == ours.runs and ours.seconds <= peer.seconds / 2),
        ),
        "j30-proofs": Panel(
            _projects(30, range(1, 49), range(1, 9)),
            10,
            "at least as many proved as CP-SAT, in no more time",
            lambda ours, peer: bool(peer and ours.proved >= peer.proved and ours.seconds <= peer.seconds),
        ),
        "large-jobshops": Panel(_shops(" ".join(f"ta{n + offset:02}" for n in range(1, 80, 10))), 10, *near),
        "large-rcpsps": Panel(
            _projects(120, [c + offset for c in (1, 6, 11, 16, 26, 36, 46, 56)], [1]), 10, *near
        ),
    }


RACE_FILES = [*_shops("ft10 orb01 ta21"), *_projects(30, [13], [2]), *_projects(120, [36], [1])]
RACE_SECONDS = 10


def _located(name: str) -> tuple[Path, str]:
    return public_file(name), name.partition("/")[0]


def _gap(name: str, objective: float | None) -> float:
    path, problem = _located(name)
    best_known = one_instance(PROBLEMS[problem], path, None).bounds.upper
    assert best_known is not None
    return 100.0 if objective is None else 100 * (objective / best_known - 1)


def _outcome(name: str, solved: Solved, seconds: float) -> Outcome:
    if solved.faults:
        raise RuntimeError(solved.faults[0])
    return Outcome(solved.row["status"] == "optimal", _gap(name, solved.row["objective"]), seconds)


def with_auto(name: str, seconds: float) -> Outcome:
    _load_kernels(name.partition("/")[0])
    solved = solve_file(*_located(name), {"search": "auto"}, 1, {"time": seconds}, None)
    return _outcome(name, solved, solved.row["setup_time"] + solved.row["wall_time"])


@functools.cache
def _load_kernels(problem: str) -> None:
    name = next(name for name in RACE_FILES if name.startswith(problem))
    solve_file(*_located(name), {"search": "auto"}, 1, {"backtracks": 1}, None)


def with_cpsat(name: str, seconds: float, workers: int = 1) -> Outcome:
    path, problem_name = _located(name)
    problem = PROBLEMS[problem_name]
    data = one_instance(problem, path, None).data
    translation = Translation(problem.formulate(data, problem.model_options.parse({})).model)
    solver = translation.api.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = workers, seconds
    began = time.perf_counter()
    status = solver.status_name(solver.solve(translation.target))
    elapsed = time.perf_counter() - began
    objective = solver.objective_value if status in ("OPTIMAL", "FEASIBLE") else None
    return Outcome(status == "OPTIMAL", _gap(name, objective), elapsed)


def _summed(label: str, outcomes: list[Outcome]) -> Totals:
    proofs, gaps, seconds = zip(*outcomes, strict=True)
    totals = Totals(len(outcomes), sum(proofs), statistics.mean(gaps), sum(seconds))
    print(
        f"{label:<24} {totals.proved:>3} of {totals.runs} proved in {totals.seconds:6.1f} s, "
        f"{totals.gap:5.2f}% above the best known",
        flush=True,
    )
    return totals


def measure(chosen: dict[str, Panel], jobs: int, alone: bool) -> dict[str, bool]:
    met = {}
    with ProcessPoolExecutor(jobs) as pool:
        started = {
            (name, side): [pool.submit(solver, file, panel.seconds) for file in panel.files]
            for name, panel in chosen.items()
            for side, solver in (("CP-SAT", with_cpsat), ("auto", with_auto))
            if side == "auto" or not alone
        }
        totals = {
            key: _summed(", ".join(key), [run.result() for run in runs]) for key, runs in started.items()
        }
    for name, panel in chosen.items():
        if not (alone and panel.needs_peer):
            met[f"{name}: {panel.target}"] = panel.is_met(totals[name, "auto"], totals.get((name, "CP-SAT")))
    return met


def measure_race(alone: bool) -> None:
    """It has no target."""
    outcomes = {}
    with ray_session(None, 2):
        for name in RACE_FILES:
            solved = race_file(*_located(name), workers=2, time_limit=RACE_SECONDS)
            outcomes[name, "race"] = _outcome(name, solved, solved.row["wall_time"])
    if not alone:
        outcomes |= {(name, "CP-SAT"): with_cpsat(name, RACE_SECONDS, workers=2) for name in RACE_FILES}
    for (name, side), outcome in sorted(outcomes.items()):
        _summed(f"{Path(name).stem}, {side}", [outcome])


def main() -> None:
    names = [*panels(0), "race"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("panels", nargs="*", metavar="PANEL", help=f"of {', '.join(names)}; default: all")
    parser.add_argument("--jobs", type=int, default=min(2, os.cpu_count() or 1), help="runs at a time")
    parser.add_argument("--alone", action="store_true", help="leave CP-SAT out")
    parser.add_argument("--offset", type=int, default=0, choices=range(5), help="other large instances")
    arguments = parser.parse_args()
    wanted = arguments.panels or names
    if unknown := set(wanted) - set(names):
        parser.error(f"there is no panel {unknown.pop()}")
    chosen = {name: panel for name, panel in panels(arguments.offset).items() if name in wanted}
    met = measure(chosen, arguments.jobs, arguments.alone)
    if "race" in wanted:
        measure_race(arguments.alone)
    conclude(met)


if __name__ == "__main__":
    main()
