"""Time and memory to a first checked solution of a very large job shop, with modelling and posting.

Usage: python -m benchmarks.first_solution
"""

import resource
from concurrent.futures import ProcessPoolExecutor

from benchmarks.sides import located
from benchmarks.support import conclude
from portfolio.execution.single import solve_file

SECONDS = {"tai_j1000_m10_1": 1, "tai_j100_m100_1": 1, "tai_j1000_m100_1": 10}
MEGABYTES = 1000


def first_solution(name: str, search: str) -> tuple[int | None, float, float]:
    """The objective, seconds and megabytes. It has a process of its own."""
    solver, limits = {"search": search}, {"backtracks": 1, "time": 10}
    solve_file(
        None, "jobshop", solver, 1, limits, None, generate={"jobs": 300, "machines": 10}
    )  # loads kernels
    row = solve_file(*located(f"jobshop/large-ta/{name}.data"), solver, 1, limits, None).row
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return row["objective"], row["setup_time"] + row["wall_time"], megabytes


def main() -> None:
    targets = {}
    for name, limit in SECONDS.items():
        for search in ("lns", "set-times", "cos"):
            with ProcessPoolExecutor(1) as pool:
                objective, seconds, megabytes = pool.submit(first_solution, name, search).result()
            print(
                f"{name:<18} {search:<10} {objective} in {seconds:.2f} s and {megabytes:.0f} MB", flush=True
            )
            is_met = objective is not None and seconds <= limit and megabytes <= MEGABYTES
            targets[f"{search} on {name} within {limit} s and 1 GB"] = is_met
    conclude(targets)


if __name__ == "__main__":
    main()
