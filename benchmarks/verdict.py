"""How often copies of one solver get a winner, and how often a 95% interval holds the truth.

python -m benchmarks.verdict [--trials N] [--copy-trials N]
"""

import argparse
import math
from collections import Counter
from itertools import permutations
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.support import conclude
from portfolio.analysis.costs import Criteria
from portfolio.analysis.duels import Duel
from portfolio.analysis.findings import Comparison
from portfolio.analysis.verdict.judgement import judge
from portfolio.report.terminal import print_frame
from portfolio.results.formats.imported import Remarks, imported_dataset

LIMIT = 1000.0  # beyond any time but that of a timeout
BATCH = 50


def simulated(
    random: np.random.Generator,
    instances: int,
    slowness: dict[str, float],
    timeouts: float = 0,
    objectives: bool = False,
    seeds: int = 1,
) -> pd.DataFrame:
    """Times are lognormal about each solver's slowness, by instance and by run. Timeouts strike at random."""
    axes: list[Any] = [[f"i{n}" for n in range(instances)], list(slowness), range(seeds)]
    runs = pd.MultiIndex.from_product(axes, names=["instance", "solver", "seed"]).to_frame(index=False)
    hardness = random.normal(0, 0.7, instances).repeat(len(slowness) * seeds)
    time: pd.Series = runs["solver"].map(slowness) * np.exp(hardness + random.normal(0, 0.7, len(runs)))
    late = random.random(len(runs)) < timeouts
    runs = runs.assign(status=np.where(late, "unknown", "optimal"), time=time.mask(late, LIMIT), limit=LIMIT)
    return runs.assign(objective=100.0 + late * random.integers(0, 9, len(runs))) if objectives else runs


def compared(runs: pd.DataFrame) -> Comparison:
    metrics = {"time": runs["time"].to_numpy()}
    return Comparison(
        imported_dataset(runs, metrics, [], Remarks(), False, name="", seconds={"time": 1}), Criteria()
    )


def false_winners(
    random: np.random.Generator, trials: int, instances: int, copies: int = 2, **more: Any
) -> float:
    """Reading a table takes far longer than judging it, so one table holds many experiments."""
    winners = 0
    for done in range(0, trials, BATCH):
        groups = [[f"{trial}.{copy}" for copy in range(copies)] for trial in range(min(BATCH, trials - done))]
        slowness = {name: 1.0 for names in groups for name in names}
        dataset = compared(simulated(random, instances, slowness, **more)).dataset
        for names in groups:
            comparison = Comparison(dataset, Criteria(solvers=names))
            if any(Duel(comparison.costs, *pair).is_won for pair in permutations(names, 2)):
                winners += judge(comparison).winner is not None
    return winners / trials


def coverage(random: np.random.Generator, trials: int, instances: int, timeouts: float) -> dict[str, float]:
    truths = {
        "par": (1 - timeouts) * math.exp(0.7**2) + timeouts * 10 * LIMIT,
        "geometric_mean": LIMIT**timeouts,
        "ratio": 2 ** (1 - timeouts),
    }
    held: Counter[str] = Counter()
    for _ in range(trials):
        findings = compared(simulated(random, instances, {"A": 1, "B": 2}, timeouts)).findings
        assert findings
        own, test = findings.scores.set_index("solver").loc["A"].to_dict(), findings.tests.iloc[0]
        ends = test.ratio_low, test.ratio_high
        own["ratio_low"], own["ratio_high"] = ends if test.solver == "A" else (1 / ends[1], 1 / ends[0])
        held.update(name for name in truths if own[f"{name}_low"] <= truths[name] <= own[f"{name}_high"])
    return {name: held[name] / trials for name in truths}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=250, help="of the intervals")
    parser.add_argument("--copy-trials", type=int, default=4000)
    given, random = parser.parse_args(), np.random.default_rng(1)
    table = pd.DataFrame(
        {"instances": size, "timeouts": timeouts}
        | {
            "false winners": false_winners(
                random, given.copy_trials, size, timeouts=timeouts, objectives=True
            )
        }
        | coverage(random, given.trials, size, timeouts)
        for size, timeouts in ((5, 0.05), (10, 0), (20, 0.05), (100, 0.2))
    )
    print_frame((table * 100).assign(instances=table["instances"]))
    conclude(
        {
            "copies get a winner in at most 5% of experiments": table["false winners"].max() <= 0.05,
            "intervals cover at least 90%": table.iloc[:, 3:].to_numpy().min() >= 0.9,
        }
    )


if __name__ == "__main__":
    main()
