"""Where the runs allow no order, or a table is easily misread, no winner is named wrongly."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest

import portfolio
from portfolio.errors import InputError
from tests.portfolio.report.test_verdict import TIMED, VALUED, runs, said
from tests.portfolio.tables import result_folder

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def test_leads_in_a_circle_name_no_leader():
    table = runs(
        TIMED,
        (1, "A,opt,1", "B,opt,1", "C,opt,1"),
        (8, "A,opt,1", "B,opt,5"),
        (8, "B,opt,1", "C,opt,5"),
        (8, "C,opt,1", "A,opt,5"),
    )
    found = said(table)
    assert (found.winner, found.leader) == (None, None)
    assert "form a circle" in found.headline
    hopeful = table.drop_duplicates("instance").assign(solver="D", time="0.1")
    found = said(pd.concat([table, hopeful]))
    assert found.winner == "D"
    assert any("form a circle" in warning for warning in found.warnings)


@pytest.mark.parametrize("seed", range(10))
def test_every_pair_keeps_its_order_or_is_said_to_have_none(seed):
    random, names = np.random.default_rng(seed), "ABCD"
    pairs = list(combinations(names, 2))
    groups = [(1, *(f"{name},opt,{random.choice([1, 2])}" for name in pair)) for pair in pairs]
    table = runs(TIMED, (1, *(f"{name},opt,1" for name in names)), *groups)
    found = said(table)
    order = list(found.solved)
    for pair in pairs:
        leader = said(table[table["solver"].isin(pair)]).leader
        assert found.leader not in pair or found.leader == leader
        if not any(
            set(pair) <= set(text.replace(",", "").split()) for text in found.warnings if "circle" in text
        ):
            assert leader in (None, min(pair, key=order.index))


def test_a_primal_integral_that_a_third_solver_reverses_makes_no_winner(tmp_path):
    """B is far ahead on two instances, until a much better solution of C shrinks that lead."""

    def verdict_of(names, best=49, **options):
        usual = {"A": [4, 50], "B": [0.1, 100], "C": [9.9, 49]}
        rare = {"A": [5, 50], "B": [0.001, 50], "C": [9.9, best]}
        rows = [
            {"instance": f"i{n}", "solver": name, "status": "feasible", "time": 10.0}
            | {"objective": found[name][1], "incumbents": [found[name]]}
            for n, found in enumerate([usual] * 12 + [rare] * 2)
            for name in names
        ]
        return said(result_folder(tmp_path / names, rows), metric="primal_integral", **options)

    assert verdict_of("AB").leader == verdict_of("ABC", best=50).leader == "B"
    for found in verdict_of("ABC", best=5), verdict_of("ABC", best=5, solver=["A", "B"]):
        assert (found.winner, found.leader) == (None, None)
        assert "depends on other solvers" in found.headline


# The table, the options, the winner, and words of the verdict.
CASES = {
    "no objective is no solution": (
        runs("time,objective", (8, "A,60,100", "B,30,")),
        {},
        "A",
        "better solutions",
    ),
    "placeholder 0": (runs(VALUED, (8, "A,UNKNOWN,60,0", "B,sat,60,5")), {}, "B", "such as 0"),
    "placeholder -1": (runs(VALUED, (8, "A,timeout,60,-1", "B,sat,60,5")), {}, "B", "such as -1"),
    "a real -1": (
        runs(VALUED, (8, "A,timeout,60,-1", "B,sat,60,5"), (1, "A,sat,60,-1", "B,sat,60,5")),
        {},
        "A",
        "on 9",
    ),
    "flag of proof": (runs("time,proved", (8, "A,50,False", "B,61,True")), {}, "B", "solves 8 more"),
    "maximised 0": (
        runs(VALUED, (8, "A,sat,60,0", "B,timeout,60,")),
        {"maximize": True, "metric": "objective"},
        "A",
        "A answered 8",
    ),
    "limits that differ in part": (
        runs("status,time,limit", (8, "A,opt,50,60", "B,to,10,10"), (1, "A,opt,5,60", "B,opt,5,60")),
        {},
        None,
        "limit was 10 for B",
    ),
    "limits under another metric": (
        runs("status,time,limit,nodes", (8, "A,opt,50,60,100", "B,to,10,10,20")),
        {"metric": "nodes"},
        None,
        "limit was 10 for B",
    ),
    "a longer limit, unused": (
        runs("status,time,limit", (8, "A,opt,5,60", "B,to,10,10")),
        {},
        "A",
        "limit was 10",
    ),
    "a total is no instance": (
        pd.DataFrame({"instance": [*"abcde", "Total"], "A": [1] * 5 + [5], "B": [2] * 5 + [10]}),
        {},
        None,
        "5 of 5 instances",
    ),
    "an empty column": (pd.DataFrame({"instance": [*"abcdef"], "A": 1, "B": None}), {}, "A", "and B 0"),
    "whole seconds": (runs(TIMED, (8, "A,opt,0", "B,opt,1")), {}, None, "at most 1 s"),
    "hundredths": (runs(TIMED, (8, "A,opt,0.00", "B,opt,0.25")), {}, "A", "25.0 times"),
    "milliseconds": (runs("status,time (ms)", (8, "A,opt,0.2", "B,opt,0.9")), {}, None, "too short"),
    "failed seeds left out": (
        runs("seed,time", (4, "A,1,9", "A,2,9", "A,3,9", "B,1,5"), (4, "A,1,9", "A,2,9", "A,3,9", "B,2,5")),
        {},
        None,
        "B lacks 16 of 24",
    ),
    "one seed is enough": (runs("seed,time", (8, "A,1,9", "A,2,9", "B,1,5")), {}, "B", "B lacks 8 of 16"),
    "means of counts": (
        runs("seed,backtracks", (8, "A,1,0", "A,2,0", "B,1,0", "B,2,1")),
        {"seeds": "mean"},
        None,
        "tie",
    ),
    "profit as the metric": (
        runs("status,profit", (8, "A,solved,200", "B,solved,100")),
        {"metric": "profit", "column": "objective=profit", "maximize": True},
        "A",
        "and is 2.00 times better in profit.",
    ),
}


@pytest.mark.parametrize(("table", "options", "winner", "words"), CASES.values(), ids=CASES)
def test_the_winner_is_right_and_survives_export(tmp_path, table, options, winner, words):
    found = said(table, **options)
    assert found.winner == winner
    assert words in " ".join([found.headline, *found.lines, *found.warnings])
    for name in ("e.csv", "e.json", "perprof"):
        portfolio.export(table, tmp_path / name, **options)
        assert said(tmp_path / name).winner == winner, name


def test_maximize_is_not_ignored():
    wide = pd.DataFrame({"instance": list("abcdefgh"), "A": 200, "B": 100})
    with pytest.raises(InputError, match="give --metric objective"):
        said(wide, maximize=True)
    assert said(wide, maximize=True, metric="objective").winner == "A"
    scored = runs("time,score", (8, "A,60,200", "B,50,100"))
    with pytest.raises(InputError, match="give --column objective="):
        said(scored, maximize=True)
    assert said(scored, maximize=True, column="objective=score").winner == "A"


def test_no_table_calls_significant_what_the_verdict_does_not():
    table = runs(VALUED, (13, "A,sat,60,100", "B,sat,60,101"), (4, "A,sat,60,101", "B,sat,60,100"))
    both_ways = runs(VALUED, (4, "A,opt,1,100", "B,opt,2,100"), (4, "A,opt,2,100", "B,opt,1,100"))
    tables = portfolio.compare(pd.concat([table, both_ways.assign(instance=both_ways["instance"] + "b")]))
    assert tables["verdict"]["winner"].isna().all()
    assert tables["quality-tests"]["p"][0] < 0.05
    assert not tables["quality-tests"]["significant"].any()
