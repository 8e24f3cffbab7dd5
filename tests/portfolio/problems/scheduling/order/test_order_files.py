"""Readers, generators and checkers of pmspaur and uetuct."""

from pathlib import Path
from random import Random

import pytest

from portfolio.errors import InputError
from portfolio.problems.base import PROBLEMS, InvalidSolution
from tests.portfolio.problems.scheduling.order.support import graph, outcome, workload

JOBS = '{"name": "x", "nbMachines": 2, "jobs": [\n{"id": 0, "procTime": 3, "resourceID": 0},\n%s\n]}'
FORK = graph(2, 3, [(0, 1), (0, 2)])


def read(problem, text):
    ((_, data),) = PROBLEMS[problem].read(text, Path("case.json"))
    return data


def test_godets_layouts_are_read():
    assert read("pmspaur", JOBS % '{"id": 1, "procTime": 4, "resourceID": 1}') == workload(2, [3], [4])
    assert read("uetuct", '{"name": "x", "n": 3, "m": 2, "succ": [[2, 1, 2], [], []]}') == FORK


@pytest.mark.parametrize(
    ("problem", "text", "line", "message"),
    [
        ("pmspaur", JOBS % '{"id": 0, "procTime": 4, "resourceID": 1}', 3, "two jobs have the id 0"),
        ("pmspaur", JOBS % '{"id": 1, "procTime": -4, "resourceID": 1}', 3, "whole number"),
        ("pmspaur", JOBS % '{"id": 1, "procTime": 4}', 3, "'resourceID' is missing"),
        ("pmspaur", JOBS % '{"procTime": 4, "resourceID": 1, "release": 2}', 3, "unknown key"),
        ("pmspaur", '{"nbMachines": 2,\n"jobs": []}', 2, "no jobs"),
        ("pmspaur", '{"n": 1, "m": 1, "succ": [[]]}', 1, "'jobs' is missing"),
        ("uetuct", '{"n": 2, "m": 1, "succ": [\n[1],\n[0]]}', 3, "cycle"),
        ("uetuct", '{"n": 2, "m": 1, "succ": [\n[2],\n[]]}', 2, "from 0 to 1"),
        ("uetuct", '{"n": 3, "m": 1,\n"succ": [[], []]}', 2, "expected 3 items"),
        ("uetuct", '{"n": 1,\n"m": 0, "succ": [[]]}', 2, "from 1 to"),
    ],
)
def test_a_wrong_file_is_refused_at_its_line(problem, text, line, message):
    with pytest.raises(InputError, match=rf"(?s)\b{line}\b.*{message}"):
        read(problem, text)


@pytest.mark.parametrize(
    ("starts", "message"),
    [
        ([0, 1, 4, 4], "resource 0 serves two tasks at time 1"),
        ([0, 2, 0, 1], "more than 2 tasks run at time 1"),
    ],
)
def test_the_pmspaur_checker_rejects(starts, message):
    with pytest.raises(InvalidSolution, match=message):
        PROBLEMS["pmspaur"].check(workload(2, [2, 2], [2], [2]), {"starts": starts})


@pytest.mark.parametrize(
    ("starts", "machines", "message"),
    [
        ([0, 1, 1], [[0], [0], [1]], "task 2 starts before it has the result of task 0"),
        ([0, 1, 2], [[0], [0, 1], [1]], "task 1 starts before"),
        ([1, 0, 3], [[0], [0], [0]], "task 1 starts before"),
        ([0, 1, 1], [[0], [0], [0]], "machine 0 runs two tasks at time 1"),
        ([0, 1, 2], [[0], [0], []], "no machine"),
        ([0, 1, 2], [[0], [0], [2]], "not a machine"),
        ([0, 1, 2], None, "3 lists of machines"),
    ],
)
def test_the_uetuct_checker_rejects(starts, machines, message):
    with pytest.raises(InvalidSolution, match=message):
        PROBLEMS["uetuct"].check(FORK, {"starts": starts, "machines": machines})


def generated(problem, **options):
    return PROBLEMS[problem].generate(PROBLEMS[problem].generator_options(**options), Random(1))


def test_generators_follow_their_options():
    uniform, random = (
        generated("pmspaur", resources=20, max_tasks=3, spread=way) for way in ("uniform", "random")
    )
    assert set(map(len, uniform.by_resource().values())) == {3}
    assert set(map(len, random.by_resource().values())) == {1, 2, 3}
    layered = generated("uetuct", tasks=20, layers=2, arc_probability=1)
    assert len(set(layered.successors)) == 2


@pytest.mark.parametrize("search", ["order", "smallest"])
@pytest.mark.parametrize(
    ("problem", "data", "optimum"),
    [
        ("pmspaur", workload(10**6, [0]), 0),
        ("pmspaur", workload(2, [10**12, 1], [10**12]), 10**12 + 1),
        ("uetuct", graph(10**6, 1, []), 1),
        ("uetuct", FORK, 2),
    ],
)
def test_awkward_instances(problem, data, optimum, search):
    assert outcome(problem, data, search=search) == ("optimal", optimum)
