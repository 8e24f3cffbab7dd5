"""What a release wrote or accepted must keep working.

Each folder beside this file was written by that release, with host and CPU names made neutral. Never write
one again with later code. `catalogue.json` lists its rules, and for each problem the kinds of constraint and
the key of the default solver's run on the default generated instance. `interface.py` writes
`interface.json`.
"""

import json
import shutil
from itertools import combinations
from pathlib import Path

import pytest

import portfolio
from portfolio.distributed.driver import open_journal, work_for
from portfolio.execution.execute import execute
from portfolio.execution.job_grouping import jobs_for
from portfolio.execution.observer import Observer
from portfolio.execution.shards import keys_of
from portfolio.experiment.plan import load_plan
from portfolio.problems.base import PROBLEMS
from portfolio.report.pictures import read_pictures
from portfolio.results.journal import planned_runs
from portfolio.results.loading import load_results
from solver_core.rules import full_name

RELEASES = sorted(file.parent for file in Path(__file__).parent.glob("*/catalogue.json"))
EXPERIMENTS = ["solve", "replay"]


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request, tmp_path):
    return shutil.copytree(request.param, tmp_path / "release")


@pytest.fixture
def catalogue(release):
    return json.loads((release / "catalogue.json").read_text())


def stored_rows(folder):
    records = map(json.loads, (folder / "journal.jsonl").read_text().splitlines())
    return {record["key"]: record for record in records if record.pop("record") == "run"}


@pytest.mark.parametrize("name", EXPERIMENTS)
def test_its_journal_opens_whole(release, name):
    results, stored = load_results(release / name), stored_rows(release / name)
    assert len(results.runs) == len(stored) > 0
    assert all(row.items() >= stored[row["key"]].items() for row in results.rows)
    assert not results.faults
    tables = portfolio.compare(release / name)
    assert tables["scores"]["solved"].sum() == len(stored)
    assert ("gains" in tables) == (name == "replay")


def test_its_pictures_open(release):
    _, *lines = (release / "solve/pictures.jsonl").read_bytes().splitlines()
    pictures = read_pictures(release / "solve", stored_rows(release / "solve"))
    assert [json.loads(line) for line in pictures.values()] == [json.loads(line) for line in lines] != []


@pytest.mark.parametrize("name", EXPERIMENTS)
def test_its_finished_experiment_does_no_run_again(release, name):
    plan = load_plan(release / f"{name}.yaml")
    work = work_for(plan, open_journal(release / name, plan.record()), retry_errors=True)
    assert (work.missing, work.planned) == (0, len(stored_rows(release / name)))


def test_its_interrupted_experiment_resumes_with_the_missing_run(release):
    journal, plan = release / "solve/journal.jsonl", load_plan(release / "solve.yaml")
    *kept, lost = journal.read_text().splitlines(keepends=True)
    journal.write_text("".join(kept))
    work = work_for(plan, open_journal(journal.parent, plan.record()), retry_errors=False)
    assert keys_of(work.shards) == {json.loads(lost)["key"]}


def test_its_experiment_finished_by_this_release_says_so(release, cli):
    journal, plan = release / "solve/journal.jsonl", load_plan(release / "solve.yaml")
    *kept, lost = journal.read_text().splitlines(keepends=True)
    assert "versions of portfolio" not in cli("report", journal.parent).err
    run = next(run for run in planned_runs(plan.record()) if run[0] == json.loads(lost)["key"])
    journal.write_text("".join(kept) + json.dumps({"record": "run"} | execute(plan.run(*run))) + "\n")
    said = " ".join(cli("report", journal.parent).err.split())
    then = json.loads(lost)["versions"]["portfolio"]
    assert f"different versions of portfolio: {then} (" in said
    assert f"{portfolio.__version__} (1 run)" in said


def test_its_tree_replays_as_it_did(release):
    config = release / "replay.yaml"
    config.write_text(config.read_text().replace("save_trees: true", "trees: replay"))
    plan = load_plan(config)
    (job,) = jobs_for(plan, [plan.run(*run) for run in planned_runs(plan.record())], release)
    assert job.saved_tree

    def outcomes(rows):
        fields = "status", "objective", "solution", "nodes", "backtracks", "replayed", "tree"
        return {row["solver"]: [row[field] for field in fields] for row in rows}

    assert outcomes(job.perform(Observer())) == outcomes(stored_rows(release / "replay").values())


def test_its_run_keys_stand_for_every_problem(catalogue, write):
    for entry in catalogue["problems"]:
        config = {"problem": entry["problem"], "model": entry["model"], "instances": [{"generate": {}}]}
        plan = load_plan(write("config.yaml", json.dumps(config | {"solvers": {"default": {}}})))
        assert [key for key, *_ in planned_runs(plan.record())] == [entry["key"]], entry


def assert_short_names_stand(rules, kinds_then, kinds_now):
    for kind in kinds_then:
        for short in rules[kind]:
            if sum(short in rules[other] for other in kinds_then) == 1:
                assert full_name(short, kinds_now) == f"{kind}.{short}"


def test_a_short_rule_name_keeps_its_meaning_in_every_problem(catalogue):
    for entry in catalogue["problems"]:
        problem = PROBLEMS[entry["problem"]]
        kinds = problem.constraints_for(problem.model_options.parse(entry["model"]))
        assert_short_names_stand(catalogue["rules"], entry["constraints"], kinds)


def test_a_short_rule_name_keeps_its_meaning_in_every_model(catalogue):
    """A model may mix any kinds, and it takes two to make a name ambiguous."""
    for kinds in combinations(catalogue["rules"], 2):
        assert_short_names_stand(catalogue["rules"], kinds, kinds)
