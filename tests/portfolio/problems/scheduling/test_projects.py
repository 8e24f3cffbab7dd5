"""The relatives of the RCPSP."""

import os
from contextlib import suppress
from itertools import combinations, product
from pathlib import Path
from random import Random

import pytest

import portfolio
from portfolio import InputError
from portfolio.errors import ContradictionWarning
from portfolio.experiment.instances import Library
from portfolio.problems.base import PROBLEMS, InvalidSolution
from portfolio.problems.scheduling.multi_mode_rcpsp.data import Mode, MultiModeActivity, MultiModeProject
from portfolio.problems.scheduling.rcpsp_max.data import LaggedActivity, LaggedProject
from portfolio.public.bounds import Bounds
from solver_core import solve

CASES = int(os.environ.get("PORTFOLIO_FUZZ_CASES", "25"))
MODES, LAGS = "multi-mode-rcpsp", "rcpsp-max"
TEXTS = {
    MODES: """jobs  (incl. supersource/sink ):\t3
- renewable : 1 R
- nonrenewable : 1 N
- doubly constrained : 0 D
PRECEDENCE RELATIONS:
1 2 1 3
2 2 1 3
3 1 0
REQUESTS/DURATIONS
jobnr. mode dur R1 N1
1 1 2 2 5
  2 4 1 1
2 1 3 2 4
  2 6 1 2
3 1 0 0 0
 RESOURCE AVAILABILITIES
R 1 N 1
2 6
""",
    LAGS: """2 1 0 0
0 1 2 1 2 [0] [0]
1 1 2 2 3 [20] [2]
2 1 2 1 3 [-21] [3]
3 1 0
0 1 0 0
1 1 2 1
2 1 3 1
3 1 0 0
1
""",
}


def read(name, text):
    ((_, data),) = PROBLEMS[name].read(text, Path("project"))
    return data


def earliest_schedules(durations, lags):
    """One for each way to order some pairs of activities. The best valid one is optimal, with no horizon."""
    pairs = combinations([i for i, duration in enumerate(durations) if duration], 2)
    for orders in product(*([[], [(i, j, durations[i])], [(j, i, durations[j])]] for i, j in pairs)):
        starts, arcs = [0] * len(durations), sum(orders, lags)
        for _, (first, second, lag) in product(durations, arcs):
            starts[second] = max(starts[second], starts[first] + lag)
        yield starts


def random_lags(random):
    def activity(number):
        is_real = 0 < number < 4 or random.random() < 0.1
        lags = {other: random.randint(-9, 7) for other in range(5) if random.random() < 0.17}
        lags |= {4: random.randint(0, 4)} if number < 4 else {}
        demands = random.randint(0, 2), random.randint(1, 2)
        return LaggedActivity(random.randint(0, 4) * is_real, demands, tuple(sorted(lags.items())))

    project = LaggedProject((2, random.randint(2, 3)), tuple(map(activity, range(5))))
    arcs = [(i, j, lag) for i, each in enumerate(project.activities) for j, lag in each.lags]
    schedules = earliest_schedules([each.duration for each in project.activities], arcs)
    return project, [{"starts": starts} for starts in schedules]


def random_modes(random):
    def mode():
        return Mode(random.randint(0, 5), (random.randint(0, 4),), tuple(random.choices(range(5), k=2)))

    arcs = [pair for pair in combinations(range(3), 2) if random.random() < 0.25]
    ways = [tuple(mode() for _ in range(random.randint(1, 4))) for _ in range(3)]
    activities = (MultiModeActivity(ways[n], tuple(j for i, j in arcs if i == n)) for n in range(3))
    answers = []
    for modes in product(*(range(len(each)) for each in ways)):
        durations = [each[k].duration for each, k in zip(ways, modes, strict=True)]
        schedules = earliest_schedules(durations, [(i, j, durations[i]) for i, j in arcs])
        answers += [{"starts": starts, "modes": list(modes)} for starts in schedules]
    return MultiModeProject((3,), (random.randint(4, 9), 7), tuple(activities)), answers


@pytest.mark.parametrize(("name", "make"), [(MODES, random_modes), (LAGS, random_lags)])
def test_optima_and_infeasibility_are_those_of_brute_force(name, make):
    problem, statuses = PROBLEMS[name], set()
    for case in range(CASES):
        project, answers = make(Random(case))
        values = []
        for answer in answers:
            with suppress(InvalidSolution):
                values.append(problem.check(project, answer))
        for search in ("auto", "cos"):
            formulation = problem.formulate(project, problem.model_options())
            result = solve(formulation.model, search=search)
            expected = ("optimal", min(values)) if values else ("infeasible", None)
            assert (result.status, result.objective) == expected, (case, search)
            statuses.add(result.status)
            if values:
                assert problem.check(project, formulation.answer(result.solution)) == min(values)
    assert statuses == {"optimal", "infeasible"}


@pytest.mark.parametrize(("name", "optimum", "labels"), [(MODES, 6, "123"), (LAGS, 23, "0123")])
def test_a_file_is_solved_and_drawn(write, name, optimum, labels):
    row = portfolio.solve(write("project", TEXTS[name]), name).iloc[0]
    assert (row["status"], row["objective"]) == ("optimal", optimum)
    picture = PROBLEMS[name].picture(read(name, TEXTS[name]), row["solution"])
    assert "".join(bar.label for bar in picture.bars) == labels
    assert max(bar.end for bar in picture.bars) == optimum


@pytest.mark.parametrize(
    ("name", "answer", "message"),
    [
        (MODES, {"starts": [0, 2, 5], "modes": [0, 0, 0]}, "has 6, but 9 are used"),
        (MODES, {"starts": [0, 0, 6], "modes": [1, -1, 0]}, "activity 2 has no mode -1"),
        (MODES, {"starts": [0, 0, 6], "modes": [1, 0, 0]}, "over its capacity"),
        (MODES, {"starts": [0, 0, 5], "modes": [1, 1, 0]}, "before its predecessor 2"),
        (LAGS, {"starts": [0, 0, 19, 30]}, "the lag is 20"),
        (LAGS, {"starts": [0, 0, 22, 30]}, "the lag is -21"),
        (LAGS, {"starts": [1, 1, 21, 30]}, "must start at time 0"),
    ],
)
def test_checkers_reject(name, answer, message):
    with pytest.raises(InvalidSolution, match=message):
        PROBLEMS[name].check(read(name, TEXTS[name]), answer)


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        (MODES, "  2 4 1 1\n", "", ":12: expected 4 numbers for mode 2 of job 1"),
        (MODES, "  2 4 1 1", "  3 4 1 1", ":12: expected mode 2 of job 1"),
        (MODES, "3 1 0\n", "3 1 1 1\n", ":8: the precedences form a cycle"),
        (MODES, "3 1 0\n", "3 0 0\n", ":8: the number of modes"),
        (MODES, "0 D", "1 D", ":4: .* doubly constrained"),
        (MODES, "R1 N1", "N1 R1", ":10: .* must come first"),
        (LAGS, " [-21]", "", r":4: .* a \[lag\] for each"),
        (LAGS, "[-21]", "[2.5]", ":4: expected a whole number"),
        (LAGS, "2 3 [20]", "2 4 [20]", ":3: there is no activity 4"),
        (LAGS, "2 1 0 0", "2 1 1 0", ":1: only renewable"),
    ],
)
def test_a_fault_is_named_with_its_line(name, old, new, message):
    with pytest.raises(InputError, match=message):
        read(name, TEXTS[name].replace(old, new))


@pytest.mark.parametrize(
    ("given", "right"), [("rcpsp", MODES), ("rcpsp", LAGS), (MODES, LAGS), (LAGS, MODES)]
)
def test_a_file_of_a_relative_is_told_its_problem(given, right):
    with pytest.raises(InputError, match=f"use the problem .*{right}"):
        read(given, TEXTS[right])


def test_a_project_that_is_cut_in_its_last_number_is_refused():
    with pytest.raises(InputError, match="cut short"):
        read(MODES, "*" * 72 + "\n" + TEXTS[MODES].rstrip())


def test_a_solution_contradicts_published_infeasibility(write):
    write("rcpsp-max/bounds.csv", "set,instance,lower,upper\nown,a,infeasible,infeasible")
    with pytest.warns(ContradictionWarning, match=r"published as infeasible, but .* proved 23 optimal"):
        portfolio.solve(write("rcpsp-max/own/a.sch", TEXTS[LAGS]), LAGS)
    tight = write("rcpsp-max/own/a.sch", TEXTS[LAGS].replace("-21", "-19"))
    assert portfolio.solve(tight, LAGS).loc[0, "status"] == "infeasible"


@pytest.mark.parametrize("name", [MODES, LAGS])
def test_every_public_file_reads_and_has_bounds(public, name):
    library = Library(PROBLEMS[name])
    bounds = [library.one(file).bounds for file in (public / name).glob("*/[!.]*")]
    assert Bounds(infeasible=True) in bounds
    assert Bounds() not in bounds
