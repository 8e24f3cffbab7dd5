import json
import os
from xml.etree import ElementTree

import pandas as pd
import pytest

import portfolio
from portfolio.problems.picture import usage
from portfolio.report.files import write_files
from portfolio.report.styles import style
from portfolio.results.loading import load_results
from tests.portfolio.tables import fractions, result_folder, varied_folder

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def test_report_writes_figures_and_tables(tmp_path, cli):
    folder = varied_folder(tmp_path, ("_$x^", "er", "<日本>"))
    stale = tmp_path / "tables/gains.tex"
    stale.parent.mkdir()
    stale.touch()
    (tmp_path / "report.html").touch()
    finished = cli("report", folder, "--par", 2)
    assert finished.code == 0
    assert json.loads((folder / "verdict.json").read_text())["headline"] == finished.out.splitlines()[0]
    for name in ("profile", "profile-backtracks", "cactus", "scatter", "gap"):
        assert (folder / f"figures/{name}.png").read_bytes().startswith(b"\x89PNG")
        assert (folder / f"figures/{name}.pdf").read_bytes().startswith(b"%PDF")
        assert ElementTree.parse(folder / f"figures/{name}.svg").getroot().tag.endswith("svg")
    written, computed = pd.read_csv(folder / "tables/scores.csv"), portfolio.compare(folder, par=2)["scores"]
    pd.testing.assert_frame_equal(written, computed)
    assert "PAR-2" in (folder / "tables/scores.tex").read_text()
    assert not stale.exists()


def test_styles_differ_in_greyscale():
    assert len({style(index)[1:] for index in range(30)}) == 30


def test_files_are_written_again_only_after_the_journal_changed(tmp_path):
    folder = result_folder(tmp_path, [{"instance": "i", "solver": "s"}])
    os.utime(folder / "journal.jsonl", (0, 0))
    write_files(load_results(folder), folder)
    (folder / "report.html").write_text("left alone")
    write_files(load_results(folder), folder)
    assert (folder / "report.html").read_text() == "left alone"
    (folder / "journal.jsonl").touch()
    write_files(load_results(folder), folder)
    assert "s solved 1 of 1" in (folder / "report.html").read_text()


def test_a_run_that_was_interrupted_at_once_still_gets_a_report(tmp_path, cli):
    folder = result_folder(tmp_path, [{"instance": "i", "solver": "s"}], baseline="s", what_if=["x:guard=0"])
    lines = (folder / "journal.jsonl").read_text().splitlines(keepends=True)
    (folder / "journal.jsonl").write_text("".join(lines[:2]))
    write_files(load_results(folder), folder)
    assert "nothing to compare" in (folder / "report.html").read_text()
    assert "Only 0 of the 1 planned runs" in cli("report", folder).err


def test_runs_csv_of_a_replay_gives_the_profile_of_its_folder(tmp_path):
    usual = {"instance": "i", "status": "feasible"}
    runs = [usual | {"solver": "A", "replayed": True}, usual | {"solver": "B", "replayed": False}]
    runs.append(usual | {"solver": "C", "replayed": True, "status": "invalid"})
    write_files(load_results(result_folder(tmp_path, runs, mode="replay")), tmp_path)
    with pytest.warns(UserWarning, match="invalid"):
        assert fractions(tmp_path / "runs.csv") == fractions(tmp_path) == {"A": [1], "B": [0], "C": [0]}


def test_solution_counts_are_reported(tmp_path):
    usual = {"solver": "s", "all_solutions": True}
    runs = [
        usual | {"instance": "q8", "solutions": 92},
        usual | {"instance": "q20", "solutions": 7, "status": "feasible"},
    ]
    counts = portfolio.compare(result_folder(tmp_path, runs))["counts"]
    assert counts[["instance", "solutions", "complete"]].to_numpy().tolist() == [["q8", 92, 1], ["q20", 7, 0]]


def test_usage_adds_up_and_ignores_empty_uses():
    assert usage("r", [(0, 3, 2), (2, 5, 1), (3, 4, 2), (1, 1, 9)]).steps == [(0, 2), (2, 3), (4, 1), (5, 0)]


@pytest.mark.parametrize(
    "options, runs, gain",
    [
        ({}, 4, 0.5),
        ({"label": "small"}, 2, 0.0),
        ({"without_label": "small"}, 2, 1.0),
        ({"min_baseline": 1.5}, 3, 2 / 3),
        ({"min_baseline": 2, "seeds": "max"}, 4, 0.5),
        ({"label": "small", "seeds": "median"}, 2, 0.0),
    ],
)
def test_replays_gains_and_counts_cover_the_chosen_cases_only(tmp_path, options, runs, gain):
    times = {("a", 1): 1, ("a", 2): 2, ("b", 1): 8, ("b", 2): 9}  # of the baseline; its rival takes 5 s
    usual = {"replayed": True, "matching": 1.0, "all_solutions": True, "solutions": 7}
    rows = [
        usual | {"instance": instance, "seed": seed, "solver": solver, "time": time}
        for (instance, seed), own in times.items()
        for solver, time in (("tt", own), ("er", 5))
    ]
    folder = result_folder(tmp_path, rows, labels={"a": ["small"]}, mode="replay", baseline="tt")
    tables = portfolio.compare(folder, **options)
    assert tables["replay"]["trees"].tolist() == [runs, runs]
    assert tables["gains"][["runs", "actual"]].values.tolist() == [[runs, gain]]
    assert tables["counts"]["runs"].sum() == 2 * runs
