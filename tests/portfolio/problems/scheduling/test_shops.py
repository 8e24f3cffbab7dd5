"""The relatives of the job shop."""

from itertools import permutations, product
from pathlib import Path
from random import Random

import pytest

import portfolio
from portfolio.experiment.instances import Library
from portfolio.problems.base import PROBLEMS, InvalidSolution
from portfolio.problems.scheduling.jobshop.data import Terms
from solver_core import Cumulative, Model, solve
from solver_core.rules import RULES

# The first job needs a setup of 2 and the second of 1; from the first to the second takes 3, and back 4.
SETUPS = "1 2 2\n1 5 1 1\n1 6 1 2\n2 1\n0 3\n4 0\n0\n0\n"
FLEXIBLE = "2 2 1.5\n2  2 1 3 2 5  1 2 2\n1  2 1 4 2 9\n"
OPEN = "2 2\n3 1\n0 4\n"


def read(name, text):
    ((_, data),) = PROBLEMS[name].read(text, Path("shop"))
    return data


def solved(name, data, model=None, search="cos"):
    problem = PROBLEMS[name]
    options = problem.model_options.parse(model or {})
    formulation = problem.formulate(data, options)
    result = solve(formulation.model, search=search)
    if result.solution:
        answer = formulation.answer(result.solution)
        assert problem.check_variant(data, answer, options) == result.objective
        assert max(bar.end for bar in problem.picture(data, answer).bars) > 0
    return result


@pytest.mark.parametrize(
    ("name", "text", "model", "optimum"),
    [
        ("jobshop-setup", SETUPS, {}, 2 + 5 + 3 + 6),
        ("jobshop-setup", SETUPS, {"alternatives": 2}, 7),
        ("jobshop-setup", SETUPS.replace("1 5 1 1", "1 0 1 1"), {}, 1 + 6),  # no duration, so no setup
        ("flexible-jobshop", FLEXIBLE, {}, 7),
        ("flexible-jobshop", "1 2\n2  2 1 0 2 4  1 2 3", {}, 3),
        ("openshop", OPEN, {}, 5),
    ],
)
def test_small_optima(name, text, model, optimum):
    result = solved(name, read(name, text), model)
    assert (result.status, result.objective) == ("optimal", optimum)


@pytest.mark.parametrize(
    ("name", "text", "answer", "message"),
    [
        ("jobshop-setup", SETUPS, {"starts": [1, 20]}, "starts at 1, in a setup that ends at 2"),
        ("jobshop-setup", SETUPS, {"starts": [10, 1]}, "starts at 10, in a setup that ends at 11"),
        ("flexible-jobshop", FLEXIBLE, {"starts": [0, 3, 3]}, "3 whole numbers as machines"),
        (
            "flexible-jobshop",
            FLEXIBLE,
            {"starts": [0, 3, 9], "machines": [0, 0, 0]},
            "cannot run on machine 0",
        ),
        (
            "flexible-jobshop",
            FLEXIBLE,
            {"starts": [0, 3, 0], "machines": [1, 1, 0]},
            "before the last one ends",
        ),
        (
            "flexible-jobshop",
            FLEXIBLE,
            {"starts": [0, 3, 2], "machines": [0, 1, 0]},
            "two operations at time 2",
        ),
        ("openshop", OPEN, {"starts": [0, 2, 0, 3]}, "job 1 is on two machines at time 2"),
        ("openshop", OPEN, {"starts": [0, 3, 0, 0]}, "machine 1 runs two operations at time 3"),
    ],
)
def test_checkers_reject(name, text, answer, message):
    with pytest.raises(InvalidSolution, match=message):
        PROBLEMS[name].check(read(name, text), answer)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        (
            "jobshop-setup",
            SETUPS.replace("2 1\n0 3", "9 1\n0 3"),
            ":4: .*start to family 1 takes 9, but only 5 through family 2",
        ),
        (
            "jobshop-setup",
            "1 1 3\n1 5 1 1\n0 0 0\n0 1 5\n1 0 1\n1 1 0\n0",
            ":4: .*family 1 to family 3 takes 5",
        ),
        ("jobshop-setup", SETUPS.replace("1 6 1 2", "1 6 1 3"), ":3: there is no family 3"),
        ("jobshop-setup", SETUPS.replace("0\n0\n0\n", "0\n1 2\n0\n"), ":7: .*must form a chain"),
        ("jobshop-setup", SETUPS[:-2], "ends before the successors of job 2"),
        ("flexible-jobshop", "1 2\n1 1 2 5", ":1: this looks like a plain job shop"),
        ("flexible-jobshop", FLEXIBLE.replace("1 4", "0 4"), ":3: there is no machine 0"),
        ("flexible-jobshop", FLEXIBLE.replace("1 4", "2 4"), ":3: .*each named once"),
        ("flexible-jobshop", FLEXIBLE[:-3], ":3: the line ends within operation 1"),
        ("flexible-jobshop", FLEXIBLE.replace("9", "9 9"), ":3: the line goes on"),
        ("openshop", "1 2\n0 3 1 4", ":2: .*is it a job shop"),
    ],
)
def test_wrong_files_are_refused(name, text, message):
    with pytest.raises(portfolio.InputError, match=message):
        read(name, text)


def test_a_brucker_thiele_file_has_the_setups_of_the_cyclic_generator(public):
    problem = PROBLEMS["jobshop-setup"]
    data = Library(problem).one(public / "jobshop-setup/brucker-thiele/t2-ps05.dat").data
    made = problem.generate(problem.generator_options(families=5, setups="cyclic"), Random(1))
    assert data.shop.jobs[0][:2] == ((1, 72), (0, 87))
    assert (data.families, data.initial, data.setups) == (made.families, made.initial, made.setups)


def test_uniform_setups_stay_in_their_range():
    problem = PROBLEMS["jobshop-setup"]
    data = problem.generate(problem.generator_options(low=50, high=200), Random(1))
    mean = sum(time for job in data.shop.jobs for _, time in job) / 50
    between = [data.setups[f][g] for f, g in permutations(range(10), 2)]
    assert 0.5 * mean - 1 < min(between) < max(between) < 2 * mean + 1
    machines = [machine for job in data.shop.jobs for machine, _ in job]
    assert len(set(zip(machines, data.families, strict=True))) == 50


def test_terms_follow_their_definitions():
    job = ((0, 60), (1, 40))
    assert Terms(due_factor=1.15).due_date(job) == 115
    assert [Terms().weight(position, 10) for position in range(10)] == [4, 4, 2, 2, 2, 2, 2, 2, 1, 1]
    assert [Terms(max_lag=lag, lag_factor=0.5).longest_wait(job) for lag in (None, 7)] == [25, 7]


@pytest.mark.parametrize("search", ["cos", "set-times", "lns", "bartak"])
@pytest.mark.parametrize(
    "model",
    [{"max_lag": 0}, {"lag_factor": 0.5}, {"objective": "weighted-tardiness", "due_factor": 1}],
    ids=str,
)
def test_variants_match_brute_force(model, search):
    problem, proofs = PROBLEMS["jobshop"], 0
    for seed in range(6):
        random = Random(seed)
        rows = (
            " ".join(f"{machine} {random.randint(1, 2)}" for machine in random.sample([0, 1], 2))
            for _ in range(3)
        )
        shop, terms = read("jobshop", "3 2\n" + "\n".join(rows)), Terms(**model)
        ways = [
            [(first, first + job[0][1] + wait) for first in range(7) for wait in range(3)]
            for job in shop.jobs
        ]
        costs = []
        for starts in product(*ways) if search == "cos" else []:
            try:
                costs.append(
                    problem.check_variant(shop, {"starts": [start for job in starts for start in job]}, terms)
                )
            except InvalidSolution:
                continue
        optimum = min(costs) if costs else solved("jobshop", shop, model).objective
        result = solved("jobshop", shop, model, search=search)
        proofs += result.status == "optimal"
        assert result.status != "infeasible"
        assert result.objective == optimum if result.status == "optimal" else result.bound <= optimum
    assert proofs < 6 if search == "set-times" and "objective" not in model else proofs == 6


@pytest.mark.parametrize(
    ("file", "optimum"),
    [
        ("flexible-jobshop/hurink-edata/mt06.fjs", 55),
        ("flexible-jobshop/hurink-vdata/mt06.fjs", 47),
        ("openshop/gueret-prins/gp03-01.txt", 1168),
    ],
)
def test_published_optima(public, file, optimum):
    row = portfolio.solve(public / file, file.partition("/")[0], search="cos", backtrack_limit=10**6).iloc[0]
    assert (row["status"], row["objective"]) == ("optimal", optimum)


@pytest.mark.parametrize("rule", [name for name in RULES.names() if name.startswith("cumulative.")])
def test_ft06_written_with_cumulatives(public, rule):
    shop = Library(PROBLEMS["jobshop"]).one(public / "jobshop/ft/ft06").data
    model = Model(horizon=60)
    jobs = [[model.task(duration) for _, duration in job] for job in shop.jobs]
    model.add(*(job[k].before(job[k + 1]) for job in jobs for k in range(5)))
    for machine in range(6):
        model.add(Cumulative(model.tasks, [2 * (on == machine) for job in shop.jobs for on, _ in job], 3))
    model.minimize(model.maximum(job[-1].end for job in jobs))
    result = solve(model, propagators=[rule, "cumulative.time-table"], search="cos")
    assert (result.status, result.objective) == ("optimal", 55)
