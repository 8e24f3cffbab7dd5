"""Runs that misbehave, in real solver processes."""

import pickle
from contextlib import closing
from dataclasses import replace
from json import loads

import pytest

from portfolio.execution import file_transfer
from portfolio.execution.supervision.supervisor import MOST_KILLS, CannotStart, Supervisor
from portfolio.execution.work import missing_work
from portfolio.experiment.plan import load_plan
from portfolio.problems.base import PROBLEMS
from tests.portfolio.distributed.support import counts, is_alive, stunt, write_config
from tests.portfolio.problems.industrial.support import SAMPLES

TIME, LIMITS = 0.5, {"time": 0.5, "backtracks": 200, "memory": "600MB"}
STOPPED = {
    "segfault": ("error", "crash", "killed by SIGSEGV"),
    "leave": ("error", "crash", "exited with 3"),
    "be_killed": ("error", "crash", f"killed by SIGKILL {MOST_KILLS} times"),
    "spin": ("feasible", "time", "ignored its time limit"),
    "sleep": ("feasible", "time", "ignored its time limit"),
    "hog": ("memory-out", "memory", "the limit is 600 MB"),
    "hog_briefly": ("memory-out", "memory", "the limit is 600 MB"),
    "hog_in_a_child": ("memory-out", "memory", "the limit is 600 MB"),
}
HARMLESS = ("be_killed_once", "compile_slowly", "daemon")


def work_of(config):
    plan = load_plan(config)
    return plan, missing_work(plan, plan.record(), set(), config.parent)


def supervised(work, folder, after_each=lambda: None):
    """The rows by solver."""
    with closing(Supervisor(work.terms, lambda piece: file_transfer.store(piece, folder, 0))) as supervisor:
        for ticket in work.shards[0]:
            assert supervisor.perform([ticket], 1, lambda key: None) == 1
            after_each()
        rows = [loads(entry.line) for entry in supervisor.hand_over()]
    assert len(rows) == work.missing
    return {row["solver"]: row for row in rows}


def objectives(row):
    return [objective for _, objective in row["incumbents"]]


def test_a_killed_run_keeps_its_front(tmp_path):
    solvers = {"whole": {}, "killed": stunt("segfault", tmp_path) | {"after": "all"}}
    department = {"problem": "nuclear-medicine", "instances": str(SAMPLES / "nuclear-medicine.yaml")}
    rows = supervised(work_of(write_config(tmp_path, solvers, **department))[1], tmp_path)
    whole, killed = rows["whole"], rows["killed"]
    assert killed["stopped"] == "crash"
    assert len(whole["front"]["points"]) > 1
    assert (killed["front"], killed["criteria"]) == (whole["front"], whole["criteria"])


def test_a_machine_that_lacks_a_solver_does_no_run(tmp_path, write):
    write("travels", "")
    programs = {"here": "sh", "own": "./travels", "absent": "no-such-solver"}
    solvers = {name: {"engine": "command", "command": [it], "search": None} for name, it in programs.items()}
    _, work = work_of(write_config(tmp_path, {"plain": {}} | solvers, limits={"time": 1}))
    with closing(Supervisor(work.terms, lambda piece: None)) as supervisor:
        with pytest.raises(CannotStart, match=r"^it cannot run absent: there is no program no-such-solver$"):
            supervisor.perform(work.shards[0], 1, lambda key: None)
        assert supervisor.hand_over() == []


def test_what_a_run_prints_is_logged_under_its_name(tmp_path):
    solvers = {act: stunt(act, tmp_path) for act in ("chat", "leave", "flood")}
    _, work = work_of(write_config(tmp_path, {"quiet": {}} | solvers | {"last": {}}))
    rows = supervised(work, tmp_path)
    entries = [entry.splitlines() for entry in (tmp_path / "plugins.log").read_text().split("\n\n")[:-1]]
    for (heading, *_), act in zip(entries, solvers, strict=True):
        assert heading.startswith(f"== {act} (seed 1) on {rows[act]['instance']}, run {rows[act]['key']}")
    chat, leave, flood = (lines[1:] for lines in entries)
    assert (chat, leave) == (["  said in Python", "  said in C \ufffd"], ["  last words"])
    assert (flood[0], flood[-1]) == ("  [earlier output is left out]", "  the end")
    assert len(flood) < 5000


def test_a_run_that_is_stopped_keeps_its_cause_and_incumbent_and_harms_no_other(tmp_path):
    solvers = {}
    for act in STOPPED:
        solvers |= {f"before {act}": {}, act: stunt(act, tmp_path)}
    plan, work = work_of(write_config(tmp_path, solvers | {"last": {}}, limits=LIMITS))
    rows = supervised(work, tmp_path)
    for act, (status, stopped, cause) in STOPPED.items():
        row, innocent = rows[act], rows[f"before {act}"]
        assert (act, row["status"], row["stopped"]) == (act, status, stopped)
        assert cause in row["notes"]
        # A brief peak may fall between two looks, and then the run is stopped only at its end.
        kept, undisturbed = objectives(row), objectives(innocent)
        assert kept[0] == undisturbed[0]
        assert set(kept) <= set(undisturbed if act == "hog_briefly" else undisturbed[:1])
        assert row["objective"] == kept[-1]
        assert PROBLEMS["jobshop"].check(plan.instances[0].data, row["solution"]) == row["objective"]
        assert counts(innocent) == counts(rows["last"])
        assert innocent["stopped"] is None
    assert "in segfault" in rows["segfault"]["traceback"]
    assert "last words" in rows["leave"]["traceback"]
    assert all(TIME < rows[act]["time"] <= 2 + 1.1 * TIME for act in ("spin", "sleep"))


def test_a_peak_of_memory_between_two_looks_is_caught_when_the_run_ends(tmp_path, monkeypatch):
    monkeypatch.setattr(Supervisor, "_is_in_breach", lambda *arguments: False)
    solvers = {"brief": stunt("hog_briefly", tmp_path), "plain": {}}
    rows = supervised(work_of(write_config(tmp_path, solvers, limits=LIMITS))[1], tmp_path)
    assert (rows["brief"]["status"], rows["brief"]["stopped"]) == ("memory-out", "memory")
    kept, undisturbed = objectives(rows["brief"]), objectives(rows["plain"])
    assert set(kept) <= set(undisturbed)  # the stunt is a slow check, so later solutions are sampled
    assert (kept[0], kept[-1]) == (undisturbed[0], undisturbed[-1])
    assert rows["plain"]["stopped"] is None


def test_a_run_does_not_answer_for_a_kill_for_compiling_or_for_memory_left_by_another(tmp_path):
    solvers = {act: stunt(act, tmp_path) for act in HARMLESS} | {"plain": {}}
    solvers |= dict.fromkeys(("hoard", "hoard again"), stunt("hoard", tmp_path))
    _, work = work_of(write_config(tmp_path, solvers, limits=LIMITS))
    daemons = tmp_path / "daemon"

    def no_daemon_outlives_its_run():
        assert not daemons.exists() or not is_alive(int(daemons.read_text()))

    rows = supervised(work, tmp_path, no_daemon_outlives_its_run)
    assert daemons.exists()
    assert rows["compile_slowly"]["wall_time"] > 2.5
    assert {name: counts(row) for name, row in rows.items()} == dict.fromkeys(solvers, counts(rows["plain"]))


def test_a_machine_that_cannot_load_a_plugin_blames_no_run(tmp_path):
    _, work = work_of(write_config(tmp_path, {"plain": {}}))
    needs_a_library = pickle.dumps(Supervisor, protocol=0).replace(b"portfolio.execution", b"absent")
    with pytest.raises(CannotStart, match="No module named 'absent'"):
        supervised(replace(work, terms=replace(work.terms, plugins=needs_a_library)), tmp_path)


def test_a_file_arrives_whole_even_if_pieces_come_twice(tmp_path, write):
    content = bytes(range(256)) * 5000
    for piece in file_transfer.pieces(write("source", content), "trees/a.tree"):
        assert file_transfer.kept_files(tmp_path / "out") == set()
        file_transfer.store(piece, tmp_path / "out", 1)
        file_transfer.store(piece, tmp_path / "out", 1)
    assert (tmp_path / "out/trees/a.tree").read_bytes() == content
    for name in ("../up", "/tmp/a", "journal.jsonl"):
        with pytest.raises(ValueError, match="subfolder"):
            file_transfer.store(file_transfer.Piece(name, 0, b"", True), tmp_path / "out", 1)
