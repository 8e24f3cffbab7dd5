"""Each resource rule's time per call as tasks are added, and the memory of a large shop with setups.

python -m benchmarks.resource_rules
"""

import math
import resource
import subprocess
import sys
import time
from random import Random

from benchmarks.support import conclude
from solver_core import Cumulative, Model, Unary
from solver_core.engine.store import Propagator, Store
from solver_core.kernels.struct import Struct, virtual
from solver_core.propagators.unary.transition_bounds import BOUNDS
from solver_core.rules import RULES, Rule, Selection
from solver_core.setup import Setup

SIZES = (20, 200, 2000)
FAMILIES, CAPACITY = 10, 10
SHORTEST_TIMING, LONGEST_TIMING = 0.01, 0.3
# The exponent that a cost stands for between these sizes; the first that matches counts.
EXPONENTS = {"exponential": math.inf, "n³": 3, "n² log n": 2.2, "n²": 2, "nH": 2, "n log n": 1.2}
TOLERANCE = 0.35  # for caches and noise
MOST_MEGABYTES = 500
LARGE_SHOP = (
    "solve --problem jobshop-setup --generate jobs=100 --generate machines=20 --search cos --time-limit 2"
)


class Repeater(Struct):
    propagators: list[Propagator]

    def __init__(self, propagators: list[Propagator]) -> None:
        self.propagators = propagators

    @virtual
    def run(self, store: Store, times: int) -> bool:
        consistent = True
        for _ in range(times):
            for propagator in self.propagators:
                consistent &= propagator.propagate(store)
        return consistent


def crowded(size: int, kind: str, transitions: bool) -> Model:
    """Windows around a dense schedule: half of them tight, half reaching over a third of the horizon."""
    random, model = Random(size), Model()
    families = [random.randrange(FAMILIES) for _ in range(size)]
    demands = [random.randint(1, CAPACITY // 2) for _ in range(size)]
    times = [[random.randint(2, 4) * (f != g) for g in range(FAMILIES)] for f in range(FAMILIES)]
    free_from = [0] * (1 if kind == "unary" else 2)
    for i in range(size):
        duration, lane = random.randint(1, 9), i % len(free_from)
        start = free_from[lane] + (times[families[i - 1]][families[i]] if transitions else 0)
        reach = random.choice([duration, 2 * size // len(free_from)])
        model.task(duration, start - random.randint(0, reach), start + duration + random.randint(0, reach))
        free_from[lane] = start + duration
    if kind == "cumulative":
        model.add(Cumulative(model.tasks, demands, CAPACITY))
    else:
        model.add(Unary(model.tasks, times, families) if transitions else Unary(model.tasks))
    return model


def seconds_per_call(rule: Rule, size: int) -> float:
    """Of all its propagators on one resource, so both directions of time. The best of a few timings."""
    transitions = rule.name.startswith(("unary.urtt", "unary.artigues", "unary.precedence-graph"))
    # Naming the pairwise rule keeps its time out of the rules that include it.
    names = ["unary.binary", rule.name] if transitions else [rule.name]
    setup = Setup(crowded(size, rule.kind, transitions), Selection(names, complete=False))
    store = setup.build()
    repeater = Repeater([each.propagator for each in setup.posted if each.label == rule.name])
    timings: list[float] = []
    times = 1
    while len(timings) < 3 and sum(timings) < LONGEST_TIMING:
        began = time.thread_time()
        if not repeater.run(store, times):
            raise AssertionError(f"{rule.name} failed on a resource that has a schedule")
        if (spent := time.thread_time() - began) < SHORTEST_TIMING:
            times *= 4
        else:
            timings.append(spent / times)
    return min(timings)


def large_shop_megabytes() -> float:
    command = [sys.executable, "-m", "portfolio", *LARGE_SHOP.split()]
    subprocess.run(command, check=True, capture_output=True)
    return resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1000


def main() -> None:
    megabytes = large_shop_megabytes()  # first, since a child's peak counts what it inherits
    too_steep = []
    print(f"| Rule | Cost | {' | '.join(f'{size:,} tasks, µs' for size in SIZES)} | Exponent |")
    for rule in (each for each in RULES if isinstance(each, Rule) and each.kind in ("unary", "cumulative")):
        if rule.name.rpartition("-")[2] in BOUNDS:
            continue  # the same kernels, with another table
        documented = next(exponent for text, exponent in EXPONENTS.items() if text in rule.cost)
        sizes = SIZES[: 1 if documented > 3 else 2 if documented == 3 or "nH" in rule.cost else 3]
        timings = [seconds_per_call(rule, size) for size in sizes]
        cells = [f"{1e6 * each:,.{int(each < 1e-4)}f}" for each in timings] + [""] * (len(SIZES) - len(sizes))
        exponent = math.log10(timings[-1] / timings[-2]) if len(sizes) > 1 else None
        cells.append("" if exponent is None else f"{exponent:.1f}")
        print(f"| `{rule.name}` | {rule.cost} | {' | '.join(cells)} |", flush=True)
        too_steep += [rule.name] if exponent and exponent > documented + TOLERANCE else []
    print(f"A 100 × 20 job shop with setups: {megabytes:.0f} MB", *too_steep, sep="\n")
    conclude(
        {
            "no rule grows faster than its cost says": not too_steep,
            f"the large shop takes under {MOST_MEGABYTES} MB": megabytes < MOST_MEGABYTES,
        }
    )


if __name__ == "__main__":
    main()
