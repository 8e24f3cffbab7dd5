"""Repeats the papers' experiments, and prints the table of the findings page.

    python -m benchmarks.papers [EXPERIMENT]... [--pilot FACTOR [--instances N]] [--address RAY]

The same command carries on after an interruption.
"""

import argparse
import math
import sys
from pathlib import Path

import numpy as np
from scipy.stats import binomtest

from benchmarks.paper_claims import CLAIMS, FIGURES, Claim
from portfolio.analysis.statistics import FEWEST_FOR_TEST
from portfolio.analysis.verdict.stages import Stages
from portfolio.results.loading import Results
from portfolio.workflow import run_experiment

CONFIGS = Path(__file__).parent.parent / "configs/papers"
WIDEST_INTERVAL, FARTHEST_SHARE = 0.55, 0.1  # that can still confirm a claim


def table_row(claim: Claim, results: Results) -> str:
    """A share has the exact 95% interval of Clopper and Pearson."""
    holds = claim.holds(results.comparison.costs)
    low, high = binomtest(int(holds.sum()), len(holds)).proportion_ci() if len(holds) else (0, 1)
    if len(holds) < FEWEST_FOR_TEST:
        outcome = "undecided: too few"
    elif Stages(results.comparison).warnings():
        outcome = "undecided: too short"
    elif high < claim.published.low or low > claim.published.high:
        outcome = "differs"
    else:
        distance = max(claim.published.low - holds.mean(), holds.mean() - claim.published.high)
        outcome = (
            "agrees" if high - low <= WIDEST_INTERVAL and distance <= FARTHEST_SHARE else "undecided: too few"
        )
    ours = f"{np.sum(holds)} of {len(holds)} ({low:.0%}–{high:.0%})"
    seconds = results.plan["limits"].get("time", math.inf)
    return f"| {claim.text} | {claim.published.text} | {ours}, {seconds:.3g} s | {outcome} |"


def lines(experiment: str, results: Results) -> list[str]:
    rows = [table_row(claim, results) for claim in CLAIMS.get(experiment, ())]
    figures = [FIGURES[experiment](results.runs)] if experiment in FIGURES else []
    warnings = Stages(results.comparison).warnings()
    return [f"| `{experiment}` | | | |", *rows, *figures, *warnings, *results.faults]


def main() -> None:
    names = sorted(path.stem for path in CONFIGS.glob("*.yaml"))
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("experiments", nargs="*", metavar="EXPERIMENT", help=f"of {', '.join(names)}")
    parser.add_argument("--pilot", type=float, help="scale the limits down by this factor")
    parser.add_argument("--instances", type=int, help="of a pilot")
    parser.add_argument("--workers", type=int)
    parser.add_argument("--address")
    given = parser.parse_args()
    if unknown := set(given.experiments) - set(names):
        parser.error(f"there is no experiment {', '.join(sorted(unknown))}")
    if given.instances is not None and (given.pilot is None or given.instances < 1):
        parser.error("--instances takes a positive number, and needs --pilot")
    has_faults = False
    for name in given.experiments or names:
        config, pilot = CONFIGS / f"{name}.yaml", given.pilot
        outcome = run_experiment(config, None, given.workers, given.address, False, pilot, given.instances)
        if outcome.interrupted:
            sys.exit("Interrupted. The same command carries on from here.")
        print(*lines(name, outcome.results), sep="\n", flush=True)
        has_faults |= bool(outcome.results.faults)
    sys.exit(int(has_faults))


if __name__ == "__main__":
    main()
