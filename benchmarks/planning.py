"""The industrial problems at the papers' sizes: how soon a first solution comes, and what LNS makes of it."""

import argparse
from statistics import median
from typing import Any

from benchmarks.support import conclude
from portfolio.analysis.faults import faults
from portfolio.execution.single import solve_file
from portfolio.results.rows import Row

FIRST_WITHIN = 2.0  # seconds, building the model included
PEER = "cpsat"
# The problem, its size, its model options, and whether CP-SAT can be given it.
CASES: list[tuple[str, dict[str, int], dict[str, Any], bool]] = [
    ("proton-therapy", {"patients": 80}, {}, True),
    ("appointments", {"days": 70}, {}, True),
    *(("nuclear-medicine", {"patients": 50}, {"variant": v}, v != "v4") for v in ("v1", "v2", "v3", "v4")),
    ("paper-machine", {"hours": 264}, {}, True),
    ("pulp", {"hours": 24}, {}, True),
    ("steel-casting", {"slots": 480}, {}, True),
    ("philae", {"tasks": 100, "experiments": 10}, {}, False),
]


def solved(problem: str, size: dict[str, int], seed: int, seconds: float, **solver: Any) -> Row:
    return solve_file(None, problem, solver, 1, {"time": seconds}, None, generate=size | {"seed": seed}).row


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--instances", type=int, default=10)
    parser.add_argument("--time", type=float, default=5.0)
    parser.add_argument("--peer-instances", type=int, default=3, help="on how many of them CP-SAT runs too")
    given, targets = parser.parse_args(), {}
    for problem, size, model, has_peer in CASES:
        name = " ".join([problem, *model.values()])
        solved(problem, size, 0, 0.01, model=model)  # compiles
        rows = [
            solved(problem, size, seed, given.time, model=model) for seed in range(1, given.instances + 1)
        ]
        firsts = [row["setup_time"] + row["incumbents"][0][0] for row in rows if row["incumbents"]]
        gains = [1 - row["objective"] / row["incumbents"][0][1] for row in rows if row["incumbents"]]
        targets[f"{name}: a first solution within {FIRST_WITHIN:g} s"] = (
            len(firsts) == len(rows) and max(firsts) <= FIRST_WITHIN
        )
        targets[f"{name}: LNS improves on it"] = len(gains) == len(rows) and min(gains) > 0
        seeds = range(1, given.peer_instances + 1) if has_peer else ()
        peers = [solved(problem, size, seed, given.time, model=model, engine=PEER) for seed in seeds]
        targets[f"{name}: no contradiction"] = not faults([*rows, *peers], {})
        ratios = [
            f"{peer['objective'] / row['objective']:.3f}" if peer["objective"] else "none"
            for row, peer in zip(rows, peers, strict=False)
        ]
        print(
            f"{name}: first after at most {max(firsts):.2f} s; LNS gains {median(gains):.1%}, at least "
            f"{min(gains):.1%}; CP-SAT's objective over ours: {', '.join(ratios) or 'not run'}",
            flush=True,
        )
    conclude(targets)


if __name__ == "__main__":
    main()
