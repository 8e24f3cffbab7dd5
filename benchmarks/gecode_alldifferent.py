"""Nodes per second beside Gecode on queens and Golomb rulers, with the same models and searches."""

import statistics
import subprocess
import tempfile
from itertools import product
from pathlib import Path
from typing import NamedTuple

import pandas as pd

import portfolio
from benchmarks.support import build_with_gecode
from portfolio.problems.assignment.golomb import greedy_length
from portfolio.report.terminal import print_frame

TARGET_RATIO = 2.0
REPEATS = 3
QUEENS, MARKS = 12, 10
COPY_DISTANCES = (1, 8)  # every node, and Gecode's default; the faster one counts

# Gecode's bounds propagator also removes the values of fixed variables.
MATCHING_RULES = {
    "forward-checking": ["forward-checking"],
    "bounds": ["forward-checking", "bounds"],
    "gac": ["gac"],
}


class Measure(NamedTuple):
    seconds: float
    nodes: int
    answer: int  # the number of placements, or the ruler's length


def ours(problem: str, level: str) -> Measure:
    counts = problem == "queens"
    row = portfolio.solve(
        None,
        problem,
        generate={"n": QUEENS} if counts else {"marks": MARKS},
        propagators=MATCHING_RULES[level],
        search="first-fail" if counts else "static",
        all_solutions=counts,
    ).iloc[0]
    return Measure(row["time"], row["nodes"], row["solutions" if counts else "objective"])


def gecode(program: Path, problem: str, level: str, copy_distance: int) -> Measure:
    arguments = [
        program,
        problem,
        QUEENS if problem == "queens" else MARKS,
        greedy_length(MARKS),
        level,
        copy_distance,
    ]
    answer, nodes, seconds = subprocess.check_output(list(map(str, arguments)), text=True).split()
    return Measure(float(seconds), int(nodes), int(answer))


def panel() -> dict[str, bool]:
    """Prints its table, and returns whether each target is met."""
    rows, agree = [], True
    with tempfile.TemporaryDirectory() as folder:
        program = build_with_gecode("gecode_alldifferent.cpp", Path(folder))
        for problem, level in product(["queens", "golomb"], MATCHING_RULES):
            rounds = [
                [ours(problem, level), *(gecode(program, problem, level, each) for each in COPY_DISTANCES)]
                for _ in range(REPEATS)
            ]
            mine, *peers = (sorted(measures)[REPEATS // 2] for measures in zip(*rounds, strict=True))
            peer = min(peers)
            agree &= mine.answer == peer.answer
            ratio = (mine.nodes / mine.seconds) / (peer.nodes / peer.seconds)
            rows.append((problem, level, mine.nodes, peer.nodes, mine.seconds, peer.seconds, ratio))
    print_frame(
        pd.DataFrame(rows, columns=["problem", "rule", "nodes", "Gecode's", "seconds", "Gecode's s", "ratio"])
    )
    mean = statistics.geometric_mean(row[-1] for row in rows)
    return {
        "alldifferent: the same counts and optima as Gecode": agree,
        f"alldifferent: geometric mean of the ratios {mean:.2f}, at least {TARGET_RATIO}": mean
        >= TARGET_RATIO,
    }
