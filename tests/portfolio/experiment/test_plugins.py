import importlib
import os
import pickle
import subprocess
import sys
from pathlib import Path

import pytest

import portfolio
from portfolio import InputError
from portfolio.execution.execute import execute
from portfolio.experiment.plan import load_plan
from portfolio.spec.plugins import load_plugins
from solver_core.rules import RULES

RULE = """\
from portfolio.plugin import ResourceRule, rule
from verdict import VERDICT

@rule("cumulative.mine")
class Mine(ResourceRule):
    def propagate(self, store):
        return VERDICT
"""
SEARCH = """\
from portfolio.plugin import VariableOrder, search

@search("latest")
class Latest(VariableOrder):
    def score(self, store, x):
        return -store.min(x)
"""
PROBLEM = """\
from dataclasses import dataclass
from portfolio.plugin import Formulation, InvalidSolution, Options, Problem, problem
from solver_core import Model

@dataclass(frozen=True)
class Amount:
    cents: int

class Size(Options):
    cents: int = 6

@problem
class Change(Problem):
    name, constraints, seeded, generator_options = "change", (), False, Size

    def generate(self, options, random):
        return Amount(options.cents)

    def formulate(self, amount, options):
        model = Model()
        ones, threes = model.int_var(0, amount.cents), model.int_var(0, amount.cents)
        model.add(ones + 3 * threes == amount.cents)
        model.minimize(ones + threes)
        return Formulation(model, lambda solution: {"coins": [solution[ones], solution[threes]]})

    def check(self, amount, answer):
        if answer["coins"][0] + 3 * answer["coins"][1] != amount.cents:
            raise InvalidSolution("wrong change")
        return sum(answer["coins"])
"""
CONFIG = """\
problem: rcpsp
plugins: [code/rule.py, code/random.py]
instances: [{generate: {tasks: 4}}]
solvers:
  plain: {}
  rule: {propagators: [time-table, mine], search: cos}
  search: {search: latest}
  inner: {search: {name: lns, inner: latest}}
limits: {backtracks: 1000}
"""
CHANGE = "problem: change\ninstances: [{generate: {cents: 7}}]\nsolvers: {s: {search: static}}\n"
NODE = """\
import pickle, sys
from portfolio.spec.plugins import load_plugins
from portfolio.execution.execute import execute
load_plugins(pickle.load(sys.stdin.buffer))
row = execute(pickle.load(sys.stdin.buffer))
print(row["status"], row["objective"], row["notes"])
"""


@pytest.fixture
def config(write):
    write("code/verdict.py", "VERDICT = True\n")
    write("code/rule.py", RULE)
    write("code/random.py", SEARCH)  # named like a standard module
    return write("trial.yaml", CONFIG)


def first_run(plan, solver):
    return plan.run("key", plan.instances[0].name, solver, 1)


def python(code, *folders, **arguments):
    path = os.pathsep.join(map(str, [*folders, Path(portfolio.__file__).parent.parent]))
    environment = os.environ | {"PYTHONPATH": path, "NUMBA_DISABLE_JIT": "1"}
    done = subprocess.run([sys.executable, "-c", code], env=environment, capture_output=True, **arguments)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout


@pytest.mark.parametrize(
    ("file", "touched"),
    [("rule.py", ["rule"]), ("verdict.py", ["rule"]), ("random.py", ["search", "inner"])],
)
def test_an_edit_changes_the_keys_of_only_the_solvers_that_use_it(config, file, touched):
    before = portfolio.check(config)
    with (config.parent / "code" / file).open("a") as source:
        source.write("EDITED = 1\n")
    after = portfolio.check(config)
    assert list(after["solver"][after["key"] != before["key"]]) == touched


def test_moving_the_folder_or_changing_line_ends_changes_no_key(config, write):
    before = portfolio.check(config)
    for file in config.parent.glob("code/*.py"):
        write(f"moved/code/{file.name}", file.read_text().replace("\n", "\r\n"))
    assert portfolio.check(write("moved/trial.yaml", CONFIG)).equals(before)


def test_an_edited_helper_is_compiled_again_in_the_same_process(config, write):
    statuses = []
    for verdict in (True, False, True):
        write("code/verdict.py", f"VERDICT = {verdict}\n")
        statuses.append(execute(first_run(load_plan(config), "rule"))["status"])
    assert statuses == ["optimal", "infeasible", "optimal"]


def test_a_kernel_that_does_not_compile_is_named_by_line(config, write):
    write("code/rule.py", RULE.replace("return VERDICT", "return self.tasks.estt[0] > 0"))
    row = execute(first_run(load_plan(config), "rule"))
    assert row["status"] == "error"
    assert row["notes"].startswith("rule.py:7 does not compile: Unknown attribute 'estt'")


def test_a_config_does_not_see_the_plugins_of_an_earlier_one(config, write):
    load_plan(config)
    with pytest.raises(InputError, match="unknown propagator 'mine'"):
        load_plan(write("other.yaml", CONFIG.replace("code/rule.py, ", "")))


def test_a_script_may_import_the_file_that_its_config_names(write, monkeypatch):
    file = write("own_rule.py", RULE.replace("from verdict import VERDICT", "VERDICT = True"))
    write("own_search.py", SEARCH)
    monkeypatch.syspath_prepend(file.parent)
    module = importlib.import_module("own_rule")
    try:
        text = CONFIG.replace("code/rule.py, code/random.py", "own_rule.py, own_search.py")
        assert load_plan(write("trial.yaml", text)).solvers["rule"].plugins
        load_plugins(())
        assert RULES["cumulative.mine"].propagator is module.Mine
    finally:
        load_plugins(())
        RULES.remove("cumulative.mine")
        del sys.modules["own_rule"]


@pytest.mark.parametrize("file", ["coins.py", "coins/__init__.py"])
def test_a_problem_travels_to_a_process_that_lacks_its_file(write, file):
    source = write(file, PROBLEM)
    plan = load_plan(write("trial.yaml", f"{CHANGE}plugins: {Path(file).parts[0]}"))
    source.unlink()
    parcel = pickle.dumps(plan.plugins) + pickle.dumps(first_run(plan, "s"))
    assert python(NODE, input=parcel).split() == [b"optimal", b"3"]


def test_a_package_with_an_entry_point_travels_to_a_node_with_another_version(write, tmp_path):
    for site, source in {"driver": PROBLEM, "node": "raise SystemExit('an old version')"}.items():
        write(f"{site}/coins/__init__.py", "")
        write(f"{site}/coins/change.py", source)
        write(f"{site}/coins-1.dist-info/METADATA", "Name: coins\nVersion: 1\n")
        write(f"{site}/coins-1.dist-info/entry_points.txt", "[portfolio.plugins]\nchange = coins.change\n")
    driver = f"""\
import pickle, sys, pathlib
from portfolio.experiment.plan import load_plan
plan = load_plan(pathlib.Path({str(write("trial.yaml", CHANGE))!r}))
for part in plan.plugins, plan.run("key", plan.instances[0].name, "s", 1):
    pickle.dump(part, sys.stdout.buffer)
"""
    parcel = python(driver, tmp_path / "driver")
    assert python(NODE, tmp_path / "node", input=parcel).split() == [b"optimal", b"3"]


@pytest.mark.parametrize(
    ("source", "complaint"),
    [
        ("x = 1\ndef f(:\n", r"code/rule.py:2: SyntaxError"),
        (RULE + "1 / 0\n", r"code/rule.py:8: .*ZeroDivisionError"),
        ("\nimport no_such_library\n", r"code/rule.py:2: .*no_such_library"),
        (RULE.replace("mine", "energetic"), r"code/rule.py:4: .*already a propagator"),
        ("raise SystemExit(0)", r"code/rule.py:1: .*SystemExit"),
        (None, r"trial.yaml:2: .*rule.py: cannot be read"),
    ],
)
def test_a_broken_plugin_is_refused_by_line_and_leaves_nothing_behind(config, write, source, complaint):
    file = write("code/rule.py", source or "")
    if source is None:
        file.unlink()
    with pytest.raises(InputError, match=complaint):
        load_plan(config)
    assert "cumulative.mine" not in RULES
    write("code/rule.py", RULE)
    assert "rule" in load_plan(config).solvers


def test_the_commands_take_a_plugin(cli, write):
    file = write("coins.py", PROBLEM)
    assert "change" in cli("list", "--plugin", file).out
    done = cli(
        "solve", "--problem", "change", "--generate", "cents=8", "--search", "static", "--plugin", file
    )
    assert (done.code, done.out.split()[-3:]) == (0, ["coins", "[2,", "2]"])
