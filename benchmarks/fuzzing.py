"""Random models of all constraints, under random rules and searches, against enumeration.

Usage: python -m benchmarks.fuzzing [--cases N] [--first SEED]
Each model is solved twice with learning and once without.
"""

import argparse

from benchmarks.support import conclude
from solver_core.testing.fuzzing import Palette, check_case

REPORT_EVERY = 1000


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=100_000)
    parser.add_argument("--first", type=int, default=0, help="the seed of the first case")
    arguments = parser.parse_args()
    palette, nogoods, faults = Palette.of_everything(), 0, 0
    for done, seed in enumerate(range(arguments.first, arguments.first + arguments.cases), 1):
        try:
            nogoods += check_case(seed, palette)
        except Exception as error:
            faults += 1
            print(f"seed {seed}: {error!r:.600}", flush=True)
        if done % REPORT_EVERY == 0 or done == arguments.cases:
            print(f"{done:,} models, {nogoods:,} nogoods, {faults} faults", flush=True)
    conclude({"no run disagrees with enumeration": faults == 0})


if __name__ == "__main__":
    main()
