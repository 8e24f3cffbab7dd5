"""Small tables and result folders, made without running a solver."""

import json
from random import Random

import pandas as pd

import portfolio
from portfolio.results.journal import FORMAT, VERSION, planned_runs
from portfolio.results.rows import blank_row

# Table 2.1 of Van Cauwelaert (2018).
CARS = {
    "metric": "time",
    "labels": ["Road", "Wood"],
    "instances": [[0], [0], [0, 1], [0, 1], [1], [1]],
    "data": {
        "Car A": {"wheels": [100, 30, 40, 50, 10, 20], "motor": [20, 3, 4, 5, 1, 2]},
        "Car B": {"wheels": [10, 7, 45, 55, 30, 50]},
        "Car C": {"wheels": [15, 12, 35, 40, 15, 25], "motor": [10, 3, 4, 5, 1, 2]},
    },
}


def table(**costs):
    """None is a run without a proof."""
    return pd.DataFrame(
        {
            "instance": f"i{i}",
            "solver": solver,
            "seed": 1,
            "time": cost or 0,
            "status": "unknown" if cost is None else "optimal",
        }
        for solver, column in costs.items()
        for i, cost in enumerate(column)
    )


def fractions(source, **options):
    curves = portfolio.profile(source, **options)
    return {solver: curve["fraction"].tolist() for solver, curve in curves.groupby("solver")}


def result_folder(folder, runs, *, variants=None, labels=None, upper=None, **plan):
    """Each run is a dict with at least instance and solver. It is optimal unless it says otherwise."""
    runs = [{"seed": 1} | run for run in runs]
    instances, solvers, seeds = (
        list(dict.fromkeys(run[k] for run in runs)) for k in ("instance", "solver", "seed")
    )
    plan = {"name": "test", "problem": "jobshop", "baseline": None, "limits": {"time": 10}, **plan}
    plan["seeds"] = seeds
    plan["solvers"] = [{"name": s, "key": s, "variant": (variants or {}).get(s, "")} for s in solvers]
    plan["instances"] = [
        {"name": i, "key": i, "lower": None, "upper": upper, "labels": (labels or {}).get(i, [])}
        for i in instances
    ]
    keys = {tuple(names): key for key, *names in planned_runs(plan)}
    usual = blank_row() | {"record": "run", "status": "optimal", "time": 1.0, "backtracks": 1, "cpu": "Z80"}
    records = [{"record": "header", "format": FORMAT, "version": VERSION}, {"record": "plan", **plan}]
    records += [usual | run | {"key": keys[run["instance"], run["solver"], run["seed"]]} for run in runs]
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "journal.jsonl").write_text("".join(json.dumps(record) + "\n" for record in records))
    return folder


def tracked(useful, fruitless):
    times = {"useful_time": useful, "fruitless_time": fruitless}
    return {
        "cumulative.energetic": times | {"useful_calls": 1, "fruitless_calls": 1, "size": 9, "cost": "O(n³)"}
    }


def varied_folder(folder, solvers=("tt", "er", "lns")):
    """With seeds, labels, failures, zeros, ties, missing runs, and tracking for the second solver."""
    random, runs = Random(1), []
    for number in range(30):
        for seed in (1, 2, 3):
            for solver in solvers:
                time, solved = random.lognormvariate(0, 1), random.random() < 0.8
                objective = 100 + (not solved) * random.randrange(9)
                run = {"instance": f"i{number}", "solver": solver, "seed": seed, "objective": objective}
                run |= {"status": "optimal" if solved else "feasible", "time": time if solved else 10}
                run |= {
                    "backtracks": random.randrange(8),
                    "incumbents": [[time / 9, 120], [time / 2, objective]],
                }
                if solver == solvers[1]:
                    run["tracking"] = tracked(0.2 * run["time"], random.uniform(0, 0.7) * run["time"])
                if number == 0 or random.random() > 0.03:
                    runs.append(run)
    labels = {f"i{n}": ["even"] * (n % 2 == 0) + ["third"] * (n % 3 == 0) for n in range(30)}
    return result_folder(folder, runs, labels=labels)
