"""Random models of all constraints, under random rules and searches, against enumeration.

Usage: python -m benchmarks.fuzzing [--cases N] [--first SEED]
Each model is solved with learning, and a quarter of them also without.
"""

import argparse

from benchmarks.support import conclude
from solver_core.testing.fuzzing import Palette, Totals, check_case

REPORT_EVERY = 1000


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=100_000)
    parser.add_argument("--first", type=int, default=0, help="the seed of the first case")
    arguments = parser.parse_args()
    palette, totals, faults = Palette.of_everything(), Totals(), 0
    for done, seed in enumerate(range(arguments.first, arguments.first + arguments.cases), 1):
        try:
            check_case(seed, palette, totals)
        except Exception as error:
            faults += 1
            print(f"seed {seed}: {error!r:.600}", flush=True)
        if done % REPORT_EVERY == 0 or done == arguments.cases:
            print(f"{done:,} models, {totals.nogoods:,} nogoods, {faults} faults", flush=True)
    for message, count in totals.refusals.most_common():
        print(f"{count:,} of {totals.runs:,} runs were refused: {message}")
    conclude(
        {
            "no run disagrees with enumeration": faults == 0,
            f"{totals.unfinished:,} runs hit the backtrack limit, at most 1%": totals.unfinished
            <= 0.01 * totals.runs,
            "at most 2% of the runs are refused": totals.refusals.total() <= 0.02 * totals.runs,
        }
    )


if __name__ == "__main__":
    main()
