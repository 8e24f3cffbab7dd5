import tracemalloc

import pytest

from portfolio import InputError
from portfolio.experiment.instances import Library
from portfolio.problems.base import PROBLEMS
from portfolio.problems.scheduling.jobshop.data import Shop
from tests.portfolio.samples import (
    COLLECTION,
    MINIZINC,
    PATTERSON,
    PSPLIB,
    SAVED_AS,
    SHOP,
    TAILLARD,
    TINY_PROJECT,
    TINY_SHOP,
)

FORMATS = {
    "or-library": ("jobshop", SHOP, TINY_SHOP),
    "taillard": ("jobshop", TAILLARD, TINY_SHOP),
    "patterson": ("rcpsp", PATTERSON, TINY_PROJECT),
    "psplib": ("rcpsp", PSPLIB, TINY_PROJECT),
    "minizinc": ("rcpsp", MINIZINC, TINY_PROJECT),
}


def read(problem, path):
    return Library(PROBLEMS[problem]).from_file(path)


@pytest.mark.parametrize("name", FORMATS)
def test_a_format_reads_the_same_however_it_was_saved(write, name):
    problem, text, expected = FORMATS[name]
    for save in (str, str.upper, str.lower, *SAVED_AS.values()):
        assert [instance.data for instance in read(problem, write("tiny", save(text)))] == [expected]


@pytest.mark.parametrize("name", FORMATS)
def test_a_truncated_file_is_refused(write, name):
    problem, text, _ = FORMATS[name]
    for length in range(len(text.rstrip("*;\n"))):
        with pytest.raises(InputError, match=r"tiny:\d+: "):
            read(problem, write("tiny", text[:length]))


@pytest.mark.parametrize("name", FORMATS)
def test_a_file_of_the_other_problem_is_refused(write, name):
    problem, text, _ = FORMATS[name]
    with pytest.raises(InputError, match=r"tiny:\d+: "):
        read("rcpsp" if problem == "jobshop" else "jobshop", write("tiny", text))


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("or-library", "1 4", "2 4", ":4: there is no machine 2"),
        ("or-library", "1 4", "1 -4", ":4: expected a whole number .* found '-4'"),
        ("or-library", "1 4", "1 4.5", ":4: expected a whole number"),
        ("or-library", "1 4", "1 " + "9" * 20, ":4: .* above the limit"),
        ("or-library", "3 2\n", "2 2\n", ":5: unexpected data after the last job"),
        ("or-library", "3 2\n", "3 2 1.5\n", ":2: .* flexible job shop"),
        ("or-library", "3 2\n", "99999999 99999\n", ":2: the number of operations"),
        ("patterson", "3 2 0 1 4", "3 2 0 1 6", ":4: there is no activity 6"),
        ("patterson", "2 1 1 1 5", "2 1 1 1 2", ":6: the precedences form a cycle"),
        ("patterson", "3 2 0 1 4", "3 2 0 1 4 5", ":4: unexpected data after the 1 successors"),
        ("psplib", "   2        1 ", "   2        3 ", ":17: job 2 has 3 modes"),
        ("psplib", ":  0   N", ":  1   N", ":7: only renewable"),
        ("psplib", "3      0        5", "3      4        5", ":12: .* release date"),
        ("psplib", "    3    1\n", "    3\n", ":33: expected 2 numbers for the capacities"),
        ("minizinc", "0, 0, 0, 1, 0", "0, 0, 1, 0", ":7: expected 5 numbers in a row of rr"),
        ("minizinc", "n_tasks", "n_task", ":4: .* did you mean 'n_tasks'"),
        ("minizinc", "n_res = 2;", "n_res = 2; n_res = 3;", ":2: n_res is given twice"),
    ],
)
def test_a_fault_is_named_with_its_line(write, name, old, new, message):
    problem, text, _ = FORMATS[name]
    with pytest.raises(InputError, match=message):
        read(problem, write("tiny", text.replace(old, new)))


def test_files_with_several_instances(write, tmp_path):
    assert [each.name for each in read("jobshop", write("tai.txt", TAILLARD * 2))] == ["tai#1", "tai#2"]
    assert [each.name for each in read("jobshop", write("all.txt", COLLECTION))] == ["tiny1", "tiny2"]
    assert read("jobshop", tmp_path / "all.txt#tiny1")[0].data == TINY_SHOP
    assert read("jobshop", tmp_path / "all.txt#2")[0].data == Shop(1, (((0, 7),),))
    with pytest.raises(InputError, match="choose one"):
        Library(PROBLEMS["jobshop"]).one(tmp_path / "all.txt")


@pytest.mark.parametrize("problem", ["jobshop", "rcpsp"])
def test_every_public_file_reads(public, problem):
    library = Library(PROBLEMS[problem])
    instances = [each for file in (public / problem).glob("*/*") for each in library.from_file(file)]
    assert len(instances) > 100
    assert any(instance.bounds.upper for instance in instances)


def test_public_copies_in_other_formats_agree(public):
    taillard = read("jobshop", public / "jobshop/taillard-original/tai015_15.txt")[0]
    assert taillard.data == read("jobshop", public / "jobshop/ta/ta01")[0].data
    assert (taillard.name, taillard.bounds.upper) == ("tai015_15#1", 1231)
    with_dummies = read("rcpsp", public / "rcpsp/bl/bl20_1.rcp")[0].data.activities[1:-1]
    without = read("rcpsp", public / "rcpsp/bl-dzn/Bl2001.dzn")[0].data.activities
    assert [(a.duration, a.demands) for a in with_dummies] == [(a.duration, a.demands) for a in without]


def test_huge_ranges_of_successors_are_refused_without_being_written_out(write):
    text = "n_res=1; rc=[1]; n_tasks=3; d=[1,1,1]; rr=[|1,1,1|]; suc=[2..999999, 3..999999, 4..999999];"
    path, problem = write("p.dzn", text), PROBLEMS["rcpsp"]
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="there is no activity 4"):
            list(problem.read(text, path))
        assert tracemalloc.get_traced_memory()[1] < 10**6
    finally:
        tracemalloc.stop()
