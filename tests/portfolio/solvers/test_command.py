import sys

import psutil
import pytest

from portfolio import InputError
from portfolio.execution.execute import execute
from portfolio.experiment.plan import load_plan
from portfolio.spec.plugins import load_plugins
from tests.portfolio.samples import SHOP

BEST = 'solution: {"starts": [0, 4, 0, 5, 3, 6]}'
SERIAL = 'solution: {"starts": [0, 3, 5, 9, 10, 12]}'


@pytest.fixture
def planned(write):
    def planned(solver, limits="{time: 30}"):
        write("tiny.txt", SHOP)
        text = (
            f"problem: jobshop\ninstances: tiny.txt\nlimits: {limits}\nsolvers:\n  s:\n    engine: command\n"
        )
        return load_plan(write("trial.yaml", f"{text}    {solver}\n"))

    return planned


@pytest.fixture
def row_of(write, planned):
    def row_of(script, arguments="", **limits):
        file = write("solver.py", script)
        plan = planned(f"command: [{{python}}, solver.py, {arguments}]", **limits)
        file.unlink()
        load_plugins(())
        load_plugins(plan.plugins)
        return execute(plan.run("key", "tiny", "s", 7))

    return row_of


def printing(*lines):
    return "".join(f"print({line!r})\n" for line in lines)


@pytest.mark.parametrize(
    ("lines", "status", "objective", "note"),
    [
        (["a log line", SERIAL, BEST, SERIAL, "Status: OPTIMAL\r"], "optimal", 9, ""),
        ([SERIAL], "feasible", 15, ""),
        ([], "unknown", None, ""),
        (["status: infeasible"], "infeasible", None, ""),
        (["status: optimal"], "invalid", None, "printed no solution"),
        ([BEST, "status: infeasible"], "invalid", None, "printed a solution"),
        (['solution: {"starts": [0, 0, 0, 0, 0, 0]}', BEST], "invalid", None, "checker rejected"),
        ([BEST.replace("}", ', "objective": 8}')], "invalid", None, "is 9, not 8"),
        (["solution: [1, 2"], "error", None, "expected a JSON object"),
        (["bound: 1.5"], "error", None, "expected a whole number"),
    ],
)
def test_what_a_program_prints_is_checked(row_of, lines, status, objective, note):
    row = row_of(printing(*lines))
    assert (row["status"], row["objective"]) == (status, objective)
    assert note in row["notes"]


def test_a_program_is_given_its_arguments_without_a_shell(row_of):
    script = """\
import json, sys
instance, data, *rest = sys.argv[1:]
assert open(instance).read().split()[:4] == ["3", "2", "0", "3"]
assert json.load(open(data))["machines"] == 2
assert rest == ["--seed=7", "30", "$HOME; *", "{x}"], rest
print("bound: 8\\nnodes: 3\\nbacktracks: 2", end="")
"""
    row = row_of(script, "{instance}, {json}, '--seed={seed}', {time_limit}, '$HOME; *', '{x}'")
    assert [row[name] for name in ("notes", "bound", "nodes", "backtracks")] == ["", 8, 3, 2]


def test_a_program_that_fails_is_recorded_with_its_error_output(row_of):
    row = row_of("raise SystemExit('no licence')")
    assert (row["status"], row["notes"]) == ("error", "ProgramError: it exited with code 1: no licence")


@pytest.mark.parametrize("forever", ["while True: pass", "time.sleep(1000)"])
def test_a_program_and_its_child_are_stopped_at_the_limit(row_of, tmp_path, forever):
    script = f"""\
import os, signal, time
# One write for the line, since both processes answer at once.
signal.signal(signal.SIGTERM, lambda *_: os.write(1, b"status: optimal\\n"))
print({SERIAL!r})
if os.fork() == 0:
    os.setpgid(0, 0)
    open({str(tmp_path / "child")!r}, "w").write(str(os.getpid()))
{forever}
"""
    row = row_of(script, limits="{time: 0.5}")
    assert (row["status"], row["objective"], row["notes"]) == ("feasible", 15, "stopped at the time limit")
    child = int((tmp_path / "child").read_text())
    children = [process for process in psutil.process_iter() if process.pid == child]
    alive = psutil.wait_procs(children, timeout=1)[1]
    assert all(process.status() == psutil.STATUS_ZOMBIE for process in alive)


@pytest.mark.parametrize(
    ("begun", "last_words", "status", "objective", "note"),
    [
        ("", BEST, "feasible", 9, "stopped at the time limit"),
        ("status: optimal", "status: optimal", "feasible", 15, "garbled"),
        (BEST[:20], "interrupted", "feasible", 15, "garbled"),
        ("bound: 8", f"bound: 8\n{BEST}", "feasible", 9, "garbled"),
        ("", 'solution: {"starts": [0, 0, 0, 0, 0, 0]}', "invalid", None, "checker rejected"),
    ],
)
def test_a_line_garbled_by_the_stop_is_skipped(row_of, begun, last_words, status, objective, note):
    script = f"""\
import signal, sys, time
signal.signal(signal.SIGTERM, lambda *_: (print({last_words!r}), sys.exit()))
print({SERIAL!r})
print({begun!r}, end="")
time.sleep(1000)
"""
    row = row_of(script, limits="{time: 0.5}")
    assert (row["status"], row["objective"], row["bound"]) == (status, objective, None)
    assert note in row["notes"]


def test_a_program_above_the_config_travels_with_its_files_and_an_edit_changes_the_key(write):
    write("bin/solver", f"#!{sys.executable}\nprint(open('data/answer').read())")
    write("work/tiny.txt", SHOP)
    solver = "{engine: command, command: [../bin/solver], files: data}"
    config = write("work/trial.yaml", f"problem: jobshop\ninstances: tiny.txt\nsolvers: {{s: {solver}}}")
    results = set()
    for answer in (BEST, SERIAL):
        write("work/data/answer", answer)
        plan = load_plan(config)
        results.add((plan.record()["solvers"][0]["key"], execute(plan.run("", "tiny", "s", 1))["objective"]))
    assert sorted(objective for _, objective in results) == [9, 15]
    assert len({key for key, _ in results}) == 2


@pytest.mark.parametrize(
    ("solver", "complaint"),
    [
        ("command: solver --fast", ":7: .*no shell"),
        ("command: [solver, '{instnace}']", ":7: .*did you mean 'instance'"),
        ("comand: [solver]", ":7: .*did you mean 'command'"),
        ("command: [./absent]", ":7: there is no program"),
        ("command: [solver, {backtrack_limit}]", ":5: .*no such limit"),
        ("search: cos", ":7: the engine command takes no search"),
    ],
)
def test_a_wrong_command_is_refused_before_any_run(planned, solver, complaint):
    with pytest.raises(InputError, match=complaint):
        planned(solver)
