"""Reading and posting beside flattening, and the start of a model that has not been seen before."""

import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from random import Random

from benchmarks.minizinc.sides import Case
from portfolio.problems.minizinc.flattening import AS_DATA, flattened, sources_of
from solver_core.flatzinc.posting import FlatModel
from solver_core.flatzinc.reader import read_flatzinc
from solver_core.solver import Solver

# Four flat constraints for each i.
CHAIN = """int: n = {};
array[1..n + 2] of var 1..9: x;
constraint forall(i in 1..n)((x[i] = i mod 9 + 1 \\/ x[i + 1] < x[i + 2]));
constraint forall(i in 1..n)(x[i] + 2 * x[i + 1] + x[i + 2] <= {});
solve satisfy;
"""


def _seconds(model: Path, data: Sequence[Path]) -> tuple[float, float, int]:
    """CPU seconds to flatten, those to read and post, and the number of constraints."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    text = flattened(sources_of(model, data)[0], None, AS_DATA).text
    flattening, began = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before, time.process_time()
    Solver(FlatModel(read_flatzinc(text)).model, search="annotation")
    return flattening, time.process_time() - began, text.count("\nconstraint")


def report(chosen: list[Case]) -> bool:
    """Whether the targets are met."""
    excess = []
    for case in chosen:
        flattening, loading, _ = _seconds(case.model, case.data)
        if loading > flattening:  # it may have had to compile its rules
            flattening, loading, _ = _seconds(case.model, case.data)
        excess.append((loading - flattening, case.name))
    print("reading and posting, less flattening: at most {:+.2f} s, on {}".format(*max(excess)))
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder, "chain.mzn")
        for size in (2_500, 2_500, 25_000, 250_000):
            model.write_text(CHAIN.format(size, 30))
            flattening, loading, count = _seconds(model, ())
            excess.append((loading - flattening if size > 2_500 else 0.0, "chain"))
            print(
                f"{count:,} constraints: flattening {flattening:.2f} s, reading and posting {loading:.2f} s"
            )
        for _ in range(2):
            model.write_text(CHAIN.format(Random().randrange(100, 1000), 30) + f"% {time.time()}\n")
            began = time.monotonic()
            command = [sys.executable, "-m", "portfolio", "solve", str(model), "--problem", "minizinc"]
            subprocess.run([*command, "--backtrack-limit", "1"], check=True, capture_output=True)
    start = time.monotonic() - began
    print(f"`portfolio solve` on a new model, with its rules cached: {start:.2f} s")
    return max(excess)[0] <= 1 and start <= 3
