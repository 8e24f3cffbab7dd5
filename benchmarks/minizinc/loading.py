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
from portfolio.problems.minizinc.driver import Allowance
from portfolio.problems.minizinc.flattening import AS_DATA, flattened, from_model, sources_of
from solver_core.flatzinc.posting import FlatModel
from solver_core.flatzinc.reader import read_flatzinc
from solver_core.solver import Solver

MARGIN = 1.0  # the seconds by which reading and posting may exceed flattening
LONGEST_START = 3.0
PATIENT = Allowance(time=3600)

# Four flat constraints for each i.
CHAIN = """int: n = {};
array[1..n + 2] of var 1..9: x;
constraint forall(i in 1..n)((x[i] = i mod 9 + 1 \\/ x[i + 1] < x[i + 2]));
constraint forall(i in 1..n)(x[i] + 2 * x[i + 1] + x[i + 2] <= 30);
solve satisfy;
"""


def _cpu_of_children() -> float:
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def _flattening(model: Path, data: Sequence[Path]) -> tuple[float, str]:
    """CPU seconds, and the FlatZinc."""
    before = _cpu_of_children()
    text = flattened(sources_of(model, data)[0], None, AS_DATA, PATIENT).text
    return _cpu_of_children() - before, text


def _loading(text: str) -> float:
    began = time.process_time()
    Solver(FlatModel(read_flatzinc(text)).model, search="annotation")
    return time.process_time() - began


def of_suite(chosen: list[Case]) -> bool:
    """Only an instance that takes longer than the margin can miss the target."""
    is_met, slowest = True, 0.0
    for case in chosen:
        text = from_model(case.model, case.data, PATIENT).flat.text
        seconds = _loading(text)
        if seconds > MARGIN and (seconds := _loading(text)) > MARGIN:  # it may have had to compile its rules
            flattening = _flattening(case.model, case.data)[0]
            print(f"{case.name}: flattening {flattening:.2f} s, reading and posting {seconds:.2f} s")
            is_met &= seconds <= flattening + MARGIN
        slowest = max(slowest, seconds)
    print(f"reading and posting {len(chosen)} instances: at most {slowest:.2f} s")
    return is_met


def of_growing_models(_: list[Case]) -> bool:
    is_met = True
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder, "chain.mzn")
        model.write_text(CHAIN.format(10))
        _loading(_flattening(model, ())[1])  # compiles
        for size in (2_500, 25_000, 250_000):
            model.write_text(CHAIN.format(size))
            flattening, text = _flattening(model, ())
            seconds, count = _loading(text), text.count("\nconstraint")
            print(
                f"{count:,} constraints: flattening {flattening:.2f} s, reading and posting {seconds:.2f} s"
            )
            is_met &= seconds <= flattening + MARGIN
    return is_met


def of_new_model(_: list[Case]) -> bool:
    """The whole of `portfolio solve`. The first of two models compiles the rules."""
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder, "chain.mzn")
        command = [sys.executable, "-m", "portfolio", "solve", str(model), "--problem", "minizinc"]
        for size in Random().sample(range(100, 200), 2):
            model.write_text(CHAIN.format(size) + f"% {time.time()}\n")
            began, before = time.monotonic(), _cpu_of_children()
            subprocess.run([*command, "--backtrack-limit", "1"], check=True, capture_output=True)
    elapsed, cpu = time.monotonic() - began, _cpu_of_children() - before
    print(f"a new model, with its rules cached: {elapsed:.2f} s elapsed, {cpu:.2f} s of CPU")
    return elapsed <= LONGEST_START


MEASURES = {"loading": of_suite, "growth": of_growing_models, "start": of_new_model}
