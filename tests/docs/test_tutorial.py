"""The pages with files are followed as a reader would: save each block, and type each command."""

import os
import re
import subprocess
import sys

import pandas as pd
import pytest

import portfolio
from portfolio.execution.execute import execute
from portfolio.experiment.plan import load_plan
from tests.docs.test_docs import ROOT, blocks


@pytest.fixture
def follow(write, tmp_path):
    """Save a page's files, and return a function that runs shell commands among them."""

    def shell(commands, **variables):
        prelude = f'python() {{ "{sys.executable}" "$@"; }}; portfolio() {{ python -m portfolio "$@"; }}\n'
        environment = os.environ | {"PYTHONPATH": str(ROOT)} | variables
        return subprocess.run(
            ["bash", "-ec", prelude + commands], cwd=tmp_path, env=environment, capture_output=True, text=True
        )

    def follow(page):
        for block in blocks(ROOT / "docs" / page, "(?:python|yaml)"):
            write(block.partition("\n")[0].removeprefix("# "), block)
        return shell, blocks(ROOT / "docs" / page, "sh")

    return follow


def test_the_first_experiment_ends_in_a_report(follow, tmp_path):
    shell, (commands,) = follow("start/first-experiment.md")
    done = shell(commands)
    assert done.returncode == 0, done.stderr
    assert (tmp_path / "results/first/report.html").exists()


def test_the_tutorial_leads_from_a_rule_to_its_potential(follow, tmp_path):
    shell, steps = follow("start/tutorial.md")
    outputs = []
    for step in steps:
        done = shell(step)
        assert done.returncode == 0, done.stderr
        outputs.append(done.stdout)
    check, solve, _, potential, reasons, _ = outputs
    assert (check, reasons, "optimal" in solve) == ("", "", True)
    assert all(text in potential for text in ("90% cheaper", "perfectly guarded", "upper bound"))
    backtracks = pd.read_csv(tmp_path / "results/pairs/runs.csv").pivot(
        index="instance", columns="solver", values="backtracks"
    )
    assert (backtracks["tt+pairs"] <= backtracks["tt"]).all()
    assert (backtracks["tt+pairs"] < backtracks["tt"]).any()

    totals = pd.read_csv(tmp_path / "results/learning/runs.csv").groupby("solver")["backtracks"].sum()
    assert totals["tt+pairs/cos/learning"] < totals["tt/cos/learning"] < totals["tt+pairs/cos/plain"]
    explained = tmp_path / "explained.py"
    explained.write_text(explained.read_text().replace(" + 1)", ")"))
    assert "a reason excludes the solution" in shell(steps[4]).stderr

    before, rule = portfolio.check(tmp_path / "pairs.yaml"), tmp_path / "pairs.py"
    rule.write_text(rule.read_text().replace("ect[i] > tasks", "ect[i] >= tasks"))
    assert re.search("cumulative.pairs: it (lost the solution|rejected)", shell(steps[0]).stderr)
    after = portfolio.check(tmp_path / "pairs.yaml")
    assert set(after["key"]).isdisjoint(before["key"])


def test_the_example_plugins_work_together(follow):
    shell, (commands,) = follow("how-to/extending.md")
    done = shell(commands, NUMBA_DISABLE_JIT="1")
    assert done.returncode == 0, done.stderr
    assert done.stdout.split()[-4:] == ["counts", "[0,", "4,", "0]"]
    assert shell("python one_machine.py").returncode == 0  # it asserts its own result


def test_the_example_of_outside_solvers_runs(follow, tmp_path):
    pytest.importorskip("ortools")
    follow("how-to/outside-solvers.md")
    plan = load_plan(tmp_path / "outside.yaml")
    statuses = [execute(plan.run("", plan.instances[0].name, name, 1))["status"] for name in plan.solvers]
    assert statuses == ["optimal", "optimal", "optimal", "feasible"]
