"""Tables that invite a wrong verdict, and changes that must leave a verdict alone."""

import json

import numpy as np
import pandas as pd
import pytest

import portfolio
from benchmarks.verdict import coverage, false_winners, simulated
from portfolio.analysis.costs import Criteria
from portfolio.report.verdict import verdict
from portfolio.results.sources import load_comparison

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def runs(header, *groups):
    """Each group is a number of instances, and then the rows that each of them has."""
    instances = [rows for count, *rows in groups for _ in range(count)]
    cells = [[f"i{number}", *row.split(",")] for number, rows in enumerate(instances) for row in rows]
    return pd.DataFrame(cells, columns=["instance", "solver", *header.split(",")])


def said(source, **options):
    return verdict(
        load_comparison(source if isinstance(source, pd.DataFrame) else [source], Criteria.of(options))
    )


TIMED, VALUED = "status,time", "status,time,objective"
MAXIMISED = runs(VALUED, (8, "A,feasible,60,200", "B,feasible,60,100"))
MISSING = runs(TIMED, (8, "A,opt,12", "B,opt,10"), (12, "A,opt,20"))
# The table, the options, the winner, the solved counts of A and B, and words of the verdict.
CASES = {
    "sat against unsat": (runs(TIMED, (8, "A,SAT,11", "B,UNSAT,1")), {}, None, (8, 8), "contradict"),
    "sat is no proof": (runs(VALUED, (8, "A,OPTIMUM,11,100", "B,SAT,1,200")), {}, "A", (8, 0), "minimised"),
    "satisfied": (runs(TIMED, (8, "A,SATISFIED,1", "B,UNKNOWN,1200")), {}, "A", (8, 0), "1,200 is guessed"),
    "heuristics": (runs("time,objective", (8, "A,60,100", "B,59,200")), {}, "A", (8, 8), "better solutions"),
    "sense assumed": (MAXIMISED, {}, "B", (0, 0), "taken to be minimised"),
    "sense given": (MAXIMISED, {"maximize": True}, "A", (0, 0), "is maximised"),
    "blank timeouts": (
        runs(TIMED, (2, "A,opt,5", "B,opt,4"), (6, "A,opt,5", "B,timeout,")),
        {},
        "A",
        (8, 2),
        "is unknown",
    ),
    "at the limit": (
        runs("time", (2, "A,5", "B,4"), (6, "A,5", "B,3600")),
        {"unsolved": 3600},
        "A",
        (8, 2),
        "within 3,600 s",
    ),
    "nodes of timeouts": (
        runs("time,nodes", (8, "A,5,1000", "B,timeout,100")),
        {"metric": "nodes"},
        "A",
        (8, 0),
        "solves 8 more",
    ),
    "late solutions": (
        runs(VALUED, (8, "A,feasible,10,101", "B,opt,3000,100")),
        {"unsolved": 10},
        "A",
        (0, 0),
        "past the cutoff",
    ),
    "hopeless third": (
        runs(TIMED, (2, "A,opt,30", "B,opt,10", "C,to,3600"), (18, "A,opt,0.1", "B,opt,1", "C,to,3600")),
        {},
        "A",
        (20, 20),
        "on 18 instances",
    ),
    "filter": (
        runs(TIMED, (8, "A,opt,12", "B,opt,10"), (12, "A,opt,0.05", "B,to,60")),
        {"min_baseline": 0.1},
        None,
        (8, 8),
        "of which A solves 12 and B 0",
    ),
    "missing rows": (MISSING, {}, None, (8, 8), "B lacks 12 of 20 runs"),
    "unequal seeds": (
        runs("seed,time", (8, "A,1,5", "B,1,50", "B,2,4", "B,3,50")),
        {"seeds": "min"},
        None,
        (8, 8),
        "unequal",
    ),
    "unequal limits": (
        runs("status,time,limit", (8, "A,opt,50,60", "B,to,10,10")),
        {},
        None,
        (8, 0),
        "limit was 10 for B",
    ),
    "limit column": (
        runs("status,time_limit,runtime", (8, "A,opt,60,1", "B,opt,60,50")),
        {},
        "A",
        (8, 8),
        "50.0",
    ),
    "microseconds": (runs(TIMED, (8, "A,opt,0.0002", "B,opt,0.0009")), {}, None, (8, 8), "too short"),
    "float noise": (runs(VALUED, (8, "A,opt,1,100.0000001", "B,opt,99,100")), {}, "A", (8, 8), "99.0"),
    "tied ranks": (
        runs(VALUED, (13, "A,sat,60,100", "B,unknown,60,"), (4, "B,sat,60,100", "A,unknown,60,")),
        {},
        "A",
        (0, 0),
        "p = 0.049",
    ),
    "optimum zero": (
        runs(VALUED, (8, "A,sat,60,1", "B,unknown,60,", "C,opt,60,0")),
        {"solver": ["A", "B"]},
        "A",
        (0, 0),
        "C",
    ),
    "bound beaten": (
        runs(VALUED + ",lower bound", (8, "A,sat,9,100,95", "B,sat,9,90,80")),
        {},
        None,
        (0, 0),
        "contradict",
    ),
}


@pytest.mark.parametrize(("table", "options", "winner", "solved", "words"), CASES.values(), ids=CASES)
def test_the_verdict_is_right_and_survives_export(tmp_path, table, options, winner, solved, words):
    found = said(table, **options)
    assert (found.winner, (found.solved["A"], found.solved["B"])) == (winner, solved)
    assert words in " ".join([found.headline, *found.lines, *found.warnings])
    assert len(found.lines) <= 3
    for name in ("e.csv", "e.json", "perprof"):
        portfolio.export(table, tmp_path / name, **options)
        again = said(tmp_path / name)
        assert (again.winner, again.solved) == (found.winner, found.solved)


def test_objectives_within_the_tolerance_split_borda_by_time():
    assert portfolio.compare(CASES["float noise"][0])["scores"]["borda"].tolist() == pytest.approx(
        [7.92, 0.08]
    )


def test_the_files_say_what_is_missing(write, cli, tmp_path):
    text = MISSING.rename(columns={"instance": "case"}).to_csv(index=False)
    assert cli("report", write("t.csv", text), "--column", "instance=Case", "--maximize").code == 0
    written = json.loads((tmp_path / "t-report/verdict.json").read_text())
    assert [written[key] for key in ("version", "winner", "leader", "contradictions")] == [1, None, "B", []]
    assert {"B lacks 12 of 20" in path.read_text() for path in tmp_path.glob("t-report/tables/*")} == {True}


@pytest.mark.parametrize("seed", range(8))
def test_what_does_not_matter_leaves_the_verdict_alone(tmp_path, seed):
    random = np.random.default_rng(seed)
    table = simulated(
        random, 14, {"A": 1, "B": 1.2 + seed}, timeouts=0.1, objectives=seed % 2, seeds=1 + seed // 4
    )

    def outcome(source):
        found = said(source)
        return found.winner, found.leader, found.solved["A"], found.solved["B"], found.lines[1]

    expected = outcome(table)
    assert outcome(table.sample(frac=1, random_state=seed)) == expected
    assert outcome(table.assign(instance=table["instance"].str[::-1])) == expected
    assert outcome(table.assign(time=table["time"] * 1000, limit=table["limit"] * 1000)) == expected
    swapped = said(table.assign(solver=table["solver"].map({"A": "B", "B": "A"})))
    assert (swapped.winner, swapped.leader) == tuple({"A": "B", "B": "A"}.get(own) for own in expected[:2])
    hopeless = table[table["solver"] == "A"].assign(solver="C", status="timeout", objective=np.nan)
    assert outcome(pd.concat([hopeless.assign(time=9e3, limit=9e3), table])) == expected
    for name in ("e.csv", "e.json", "perprof"):
        portfolio.export(table, tmp_path / name)
        assert outcome(tmp_path / name) == expected
    third = simulated(random, 9, {"C": 1.1}, objectives=seed % 2)  # a rival, which also lacks runs
    assert next(name for name in said(pd.concat([third, table])).solved if name != "C") == expected[1]


def test_copies_of_one_solver_seldom_get_a_winner():
    assert false_winners(np.random.default_rng(1), 100, 20, timeouts=0.2, objectives=True) <= 0.05


@pytest.mark.parametrize(("instances", "timeouts"), [(5, 0), (20, 0.05)])
def test_intervals_cover(instances, timeouts):
    assert min(coverage(np.random.default_rng(1), 40, instances, timeouts).values()) >= 0.9
