from pathlib import Path
from random import Random

import pytest

import portfolio
from portfolio.experiment.instances import Library, generated
from portfolio.problems.base import PROBLEMS, Problem

TA01 = {"jobs": 15, "machines": 15, "time_seed": 840612802, "machine_seed": 398197754}


@pytest.mark.parametrize("name", [name for name in PROBLEMS.names() if name != "minizinc"])
def test_a_generated_instance_follows_its_seed_and_survives_its_file(name):
    problem = PROBLEMS[name]
    first, again, other = (problem.generate(problem.generator_options(), Random(seed)) for seed in (1, 1, 2))
    assert first == again
    assert (first != other) == problem.seeded
    if type(problem).read is not Problem.read:
        assert [data for _, data in problem.read(problem.write(first), Path("x" + problem.suffix))] == [first]


def test_taillards_seeds_give_ta01(public):
    jobshop = PROBLEMS["jobshop"]
    assert generated(jobshop, TA01)[0].data == Library(jobshop).one(public / "jobshop/ta/ta01").data


def test_a_project_has_the_parameters_asked_for():
    options = {
        "count": 5,
        "tasks": 30,
        "network_complexity": 1.8,
        "resource_factor": 0.5,
        "resource_strength": 0,
    }
    for instance in generated(PROBLEMS["rcpsp"], options):
        activities = instance.data.activities
        assert sum(len(each.successors) for each in activities) / 32 == pytest.approx(1.8, abs=0.1)
        assert sum(demand > 0 for each in activities for demand in each.demands) == 60
        assert instance.data.capacities == tuple(
            map(max, zip(*(each.demands for each in activities), strict=True))
        )


@pytest.mark.parametrize("tasks", range(1, 9))
def test_every_task_of_a_small_project_lies_between_source_and_sink(tasks):
    for instance in generated(PROBLEMS["rcpsp"], {"count": 30, "tasks": tasks}):
        activities = instance.data.activities
        assert {successor for each in activities for successor in each.successors} == set(range(1, tasks + 2))
        assert all(each.successors for each in activities[:-1])


def test_at_full_strength_resources_never_bind(tmp_path):
    for path in portfolio.generate("rcpsp", out=tmp_path, count=3, resource_strength=1)["path"]:
        row = portfolio.solve(path, "rcpsp", search="set-times").iloc[0]
        assert (row["status"], row["backtracks"]) == ("optimal", 1)


def test_generating_overwrites_nothing(tmp_path):
    (path,) = portfolio.generate("jobshop", out=tmp_path)["path"]
    path.write_text("mine")
    with pytest.raises(portfolio.InputError, match="already exists"):
        portfolio.generate("jobshop", out=tmp_path)
    assert path.read_text() == "mine"
