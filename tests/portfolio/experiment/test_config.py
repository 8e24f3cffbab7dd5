from pathlib import Path

import pytest

import portfolio
from portfolio import InputError
from portfolio.experiment.plan import load_plan
from tests.portfolio.samples import CONFIG, PATTERSON, SAVED_AS


@pytest.fixture
def planned(write):
    write("tiny.rcp", PATTERSON)
    return lambda text: portfolio.check(write("trial.yaml", text))


def test_a_config_reads_the_same_however_it_was_saved(planned):
    expected = planned(CONFIG)
    assert len(expected) == 3 * 2 * 2
    for save in SAVED_AS.values():
        assert planned(save(CONFIG)).equals(expected)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("problem: rcpsp", "problem: rcsp", ":2: .* did you mean 'rcpsp'"),
        ("problem: rcpsp\n", "", ":1: the key 'problem' is missing"),
        ("limits:", "limit:", ":14: .* did you mean 'limits'"),
        ("- energetic", "- energetik", ":11: .* did you mean 'energetic'"),
        ("- energetic", "- unary.binary", ":11: .* that this problem does not have"),
        ("set-times", "settimes", ":7: .* did you mean 'set-times'"),
        ("relax: 0.2", "relax: 2", ":12: relax: expected less than or equal to 1"),
        ("  er:", "  tt:", ":8: the key 'tt' is given twice"),
        ("baseline: tt", "baseline: ttt", ":13: .* did you mean 'tt'"),
        ("time: 5", "time: -5", ":14: time: expected greater than 0"),
        ("time: 5", "time: true", ":14: time: expected a number"),
        ("time: 5", "time: 1:30", ":14: time: expected a valid number"),
        ("[1, 2]", "[1, 1]", ":15: a seed is given twice"),
        ("[1, 2]", "[1, 2", r":16: .*expected ',' or '\]'.* at line 15"),
        ("tiny.rcp", "tinny.rcp", ":4: no file matches"),
        ("tasks: 5", "task: 5", ":5: .* did you mean 'tasks'"),
        ("- tiny.rcp", "- {set: rcpsp/nowhere}", ":4: .*rcpsp/nowhere"),
        ("- tiny.rcp", "- {files: tiny.rcp, match: big*}", ":4: no instance matches big"),
        (CONFIG, "", ":1: the config is empty"),
        (CONFIG, "- a list", ":1: expected keys and values"),
    ],
)
def test_a_fault_is_named_with_its_line(planned, old, new, message):
    with pytest.raises(InputError, match=r"trial\.yaml" + message):
        planned(CONFIG.replace(old, new))


def test_a_fault_in_an_instance_names_that_file(planned, write):
    write("bad.rcp", PATTERSON.replace("3 1", "3 x"))
    with pytest.raises(InputError, match=r"^\S*bad\.rcp:2: "):
        planned(CONFIG.replace("tiny.rcp", "'*.rcp'"))


def test_keys_follow_content_and_not_spelling(planned, write):
    keys = set(planned(CONFIG)["key"])
    respelt = (
        CONFIG.replace("tt", "no")
        .replace("[time-table]", "[cumulative.time-table]")
        .replace("[1, 2]", "[2, 1]")
    )
    assert set(planned(respelt.replace("set-times", "{name: set-times}"))["key"]) == keys
    assert keys < set(planned(CONFIG.replace("count: 2", "count: 3"))["key"])
    assert not keys & set(planned(CONFIG.replace("time: 5", "time: 6"))["key"])
    write("tiny.rcp", PATTERSON.replace("3 1", "4 1"))
    assert len(keys - set(planned(CONFIG)["key"])) == 4


def test_twins_get_runs_of_their_own_and_namesakes_are_qualified(planned, write):
    for name in ("a/x.rcp", "b/x.rcp", "b/y.rcp", "b/y.txt"):
        write(name, PATTERSON)
    runs = planned("problem: rcpsp\ninstances: [a/*.rcp, b, a/x.rcp]\nsolvers: {one: {}, same: {}}")
    assert runs["instance"].unique().tolist() == ["a/x", "b/x", "y.rcp", "y.txt"]
    assert runs["key"].nunique() == 8


def test_a_grid_is_the_product(planned):
    grid = "grid: {propagators: {a: [time-table], b: [energetic]}, searches: [cos, {name: lns, relax: 0.2}]}"
    runs = planned(f"problem: rcpsp\ninstances: tiny.rcp\nsolvers: {{plain: }}\n{grid}")
    assert runs["solver"].tolist() == ["plain", "a/cos", "a/lns(relax=0.2)", "b/cos", "b/lns(relax=0.2)"]


@pytest.mark.parametrize(
    ("rest", "reinserts"),
    [
        ("grid: {searches: [lns, cos]}", True),
        ("grid: {searches: [lns], propagators: {default: [], same: [vilim]}}", False),
        ("grid: {searches: [lns], learning: [false, true]}", False),
        ("grid: {searches: [lns, {name: lns, failures: 5}]}", False),
        ("mode: replay\nbaseline: base\nsolvers: {base: {search: lns}}", False),
    ],
)
def test_a_problem_gives_a_search_its_defaults_for_all_solvers_or_none(write, rest, reinserts):
    text = f"problem: flexible-jobshop\ninstances: [{{generate: {{}}}}]\nlimits: {{time: 1}}\n{rest}"
    solvers = load_plan(write("trial.yaml", text)).solvers.values()
    assert {"reinsertion" in each.search for each in solvers if each.search["name"] == "lns"} == {reinserts}


def test_a_set_comes_from_the_data_folder_with_its_bounds(write, tmp_path, monkeypatch):
    monkeypatch.setenv("PORTFOLIO_DATA", str(tmp_path / "data"))
    for name in ("p10.rcp", "p9.rcp", "q1.rcp", "README.md"):
        write(f"data/rcpsp/mine/{name}", PATTERSON)
    write("data/rcpsp/bounds.csv", "set,instance,lower,upper,source\nmine,p9,4,,\nother,p10,1,1,\n")
    plan = load_plan(
        write("c.yaml", "problem: rcpsp\ninstances: [{set: rcpsp/mine, match: p*}]\nsolvers: {a: }")
    )
    assert [(each.name, each.bounds.lower, each.bounds.upper) for each in plan.instances] == [
        ("p9", 4, None),
        ("p10", None, None),
    ]


@pytest.mark.parametrize(
    "path", sorted({*Path("configs").rglob("*.yaml")} - {*Path("configs/papers").iterdir()}), ids=str
)
def test_shipped_configs_are_valid(path, request):
    """The papers' are large, and are run as pilots instead."""
    if "set:" in path.read_text():
        request.getfixturevalue("public")
    assert len(portfolio.check(path)) > 0
