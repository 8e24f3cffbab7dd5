import pytest

import portfolio
from portfolio.problems.base import PROBLEMS, InvalidSolution
from tests.portfolio.samples import TINY_PROJECT, TINY_SHOP


def test_checkers_return_the_makespan():
    assert PROBLEMS["jobshop"].check(TINY_SHOP, {"starts": [0, 4, 0, 5, 3, 6]}) == 9
    assert PROBLEMS["rcpsp"].check(TINY_PROJECT, {"starts": [0, 0, 3, 3, 5]}) == 5


@pytest.mark.parametrize(
    ("problem", "starts", "message"),
    [
        ("jobshop", [0, 4, 0, 5, 3], "expected 6"),
        ("jobshop", [0, 4, 0, 5, 3, 6.0], "whole numbers"),
        ("jobshop", [-1, 4, 0, 5, 3, 6], "before time 0"),
        ("jobshop", [0, 4, 0, 3, 4, 6], "job 2 starts an operation at 3"),
        ("jobshop", [0, 4, 0, 5, 2, 6], "machine 0 runs two operations at time 2"),
        ("rcpsp", [0, 0, 3, 2, 5], "activity 4 starts before its predecessor 2"),
        ("rcpsp", [0, 0, 2, 4, 6], "resource 1 is over its capacity 3 at time 2"),
    ],
)
def test_checkers_reject(problem, starts, message):
    with pytest.raises(InvalidSolution, match=message):
        PROBLEMS[problem].check(TINY_SHOP if problem == "jobshop" else TINY_PROJECT, {"starts": starts})


@pytest.mark.parametrize(
    ("problem", "text", "optimum"),
    [
        ("jobshop", "2 3\n0 9 1 0 2 0\n1 4 0 0 2 5", 9),  # an empty operation in the middle of another
        ("rcpsp", "2 1\n1\n0 5 1 2\n3 1 0", 3),  # above capacity, but for no time
        ("rcpsp", "1 1\n1\n2 5 0", None),
        ("rcpsp", "3 1\n1\n0 0 2 2 3\n7 1 0\n0 0 0", 7),  # the last task does not follow the longest
        ("rcpsp", "2 0\n4 1 2\n0 1 2", 4),  # the sink follows itself
        ("rcpsp", "2 0\n4 1 2\n5 0", 9),  # no resources
        ("rcpsp", "2 1\n3\n1000000000000 2 0\n1000000000000 2 0", 2 * 10**12),
    ],
)
def test_awkward_instances(write, problem, text, optimum):
    row = portfolio.solve(write("awkward", text), problem, search="set-times").iloc[0]
    assert row["status"] == ("optimal" if optimum else "infeasible")
    assert optimum is None or row["objective"] == optimum


@pytest.mark.parametrize(
    ("file", "optimum"),
    [
        ("jobshop/ft/ft06", 55),
        ("jobshop/la/la01", 666),
        ("rcpsp/j30/j301_1.sm", 43),
        ("rcpsp/bl/bl20_1.rcp", 16),
    ],
)
@pytest.mark.parametrize("search", ["cos", "lns"])
def test_published_optima(public, file, optimum, search):
    row = portfolio.solve(public / file, file.partition("/")[0], search=search, backtrack_limit=10**7).iloc[0]
    assert (row["status"], row["objective"]) == ("optimal", optimum)


def test_the_static_tree_of_ft10_is_the_size_of_gecodes(public):
    row = portfolio.solve(
        public / "jobshop/ft/ft10", "jobshop", propagators=["vilim"], search="static", upper_bound=870
    )
    assert row.loc[0, ["status", "backtracks"]].tolist() == ["infeasible", 7396]
