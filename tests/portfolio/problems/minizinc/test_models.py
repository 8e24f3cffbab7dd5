"""Their models on our solver, through the real MiniZinc."""

import gzip
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import portfolio
from portfolio import InputError
from portfolio.execution.execute import execute
from portfolio.execution.jobs import Job
from portfolio.experiment.plan import load_plan
from portfolio.problems.base import PROBLEMS, InvalidSolution
from portfolio.results.journal import planned_runs
from portfolio.solvers.base import BACKENDS

EXAMPLES = Path(__file__).parents[4] / "configs/examples"
GAIN = """include "part.mzn";
int: n;
var 0..n: x;
var 0..n: y;
constraint apart(x, y);
solve :: int_search([x, y], input_order, indomain_min) maximize x * y;
output ["gain \\(x * y)\\n"];
"""
FLAT = "var 1..3: x :: output_var; var 1..9: y; constraint int_times(x, x, y); solve maximize y;\n"

# Every global that the library overrides, on index sets that start anywhere.
GLOBALS = [
    "circuit(x)",
    "inverse(array1d(1..2, [x[0], x[1]]), array1d(-1..0, [x[-1], x[2]]))",
    "alldifferent(x) /\\ table([x[0], x[1]], [| 0, 1 | 2, -1 | 1, 1 |])",
    "table([x[0] > 0, x[1] > 0], [| true, false | false, true |])",
    "regular([v + 2 | v in x], 2, 4, [| 1, 2, 0, 1 | 2, 0, 1, 1 |], 1, {2})",
    "regular(x, 2, 0..1, array2d(1..2, 0..1, [1, 2, 2, 1]), 1, {1})",
    "global_cardinality(x, [0, 2], [x[0], 1]) \\/ false",
    "global_cardinality(x, [0, 2], [1, 0], [2, 1])",
    "bin_packing_load(array1d(0..1, [x[2] + 2, 3]), [x[-1], x[0], x[1]], [1, 2, 3])",
    "bin_packing(3, x, array1d(-1..2, [1, 2, 2, 3]))",
    "cumulative([x[-1], x[0], 0], [2, x[1] + 1, 1], [x[2] + 1, 1, 1], 2)",
    "disjunctive([x[-1], x[0], 0], [x[1] + 1, 0, 2])",
    "disjunctive_strict([x[-1], x[0], 0], [x[1] + 1, 0, 2])",
    "diffn([x[-1], x[0], 0], [x[1], x[2], 0], [2, 1, 2], [1, 2, 2])",
    "[| 1, x[2] | x[-1], 0 | 2, 2 |][x[0] + 1, x[1]] = x[2] /\\ [| 1, 0 | 2, 1 |][x[0], x[1]] >= x[-1]",
    "x[x[0]] = min(x) + max(x) /\\ x[1] div x[2] = x[-1] mod 2",
]


def solve(file, **options):
    table = portfolio.solve(file, "minizinc", **({"search": "annotation"} | options))
    return table.iloc[0].to_dict() | table.attrs


@pytest.fixture
def gain(write, minizinc):
    write("part.mzn", "predicate apart(var int: a, var int: b) = a + b <= 7;")
    return write("gain.mzn", GAIN)


def test_a_maximum_is_reported_in_its_own_sense_with_the_models_output(gain, write, cli):
    data = write("n.json", '{"n": 9}')
    row = json.loads(
        cli("solve", gain, "--data", data, "--problem=minizinc", "--search=annotation", "--json").out
    )
    assert (row["instance"], row["sense"], row["objective"], row["bound"]) == ("gain/n", "maximize", 12, 12)
    assert [objective for _, objective in row["incumbents"]][-2:] == [10, 12]
    assert cli("solve", gain, "--data", data, "--problem=minizinc", "--search=annotation").out.endswith(
        "\ngain 12\n"
    )
    stopped = solve(gain, data=data, backtrack_limit=3)
    assert stopped["objective"] < 12 <= stopped["bound"]
    assert solve(gain, data=data, start=row["solution"], backtrack_limit=1)["objective"] == 12
    write("part.mzn", "predicate apart(var int: a, var int: b) = a + b <= 4;")
    assert solve(gain, data=data)["objective"] == 4


def test_flatzinc_needs_no_minizinc_and_a_model_says_what_to_install(write, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert solve(write("flat.fzn", FLAT))["output"] == "x = 3;\n"
    with pytest.raises(InputError, match="apt install minizinc"):
        solve(write("model.mzn", "var 1..2: x;"))
    with pytest.raises(InputError, match=r"cut\.fzn:1: .*truncated"):
        solve(write("cut.fzn", FLAT[:50]))


def test_a_comment_may_be_in_any_code_page(write, minizinc):
    for name in ("old.fzn", "old.mzn"):
        assert (
            solve(write(name, "% Привет мир\nvar 1..3: x;\nsolve maximize x;".encode("cp1251")))["objective"]
            == 3
        )


def test_an_optimum_at_a_guessed_bound_is_no_proof(write):
    row = solve(write("open.fzn", "var int: x; solve minimize x;"))
    assert (row["status"], "kept the unbounded x" in row["notes"]) == ("feasible", True)


def test_no_solution_within_a_guessed_bound_is_no_proof(write):
    cube = "var 2000000..3000000: x; var int: y; constraint int_pow(x, 3, y); solve satisfy;"
    assert solve(write("cube.fzn", cube))["status"] == "unknown"


def test_a_model_that_flattening_refutes_keeps_its_goal(write, minizinc):
    row = solve(write("none.mzn", "var 1..3: x; constraint x > 5; solve maximize x;"))
    assert (row["status"], row["sense"]) == ("infeasible", "maximize")


def test_an_included_file_may_have_the_name_that_data_are_given(write, minizinc):
    write("data-1.dzn", "low = 2;")
    model = write("m.mzn", 'include "data-1.dzn"; int: low; int: n; var low..n: x; solve minimize x - n;')
    assert solve(model, data=write("n.dzn", "n = 5;"))["objective"] == -3


@pytest.mark.parametrize(
    ("model", "message"),
    [
        ("var 1..3: x;\nconstraint x > ;", r"bad\.mzn:2: syntax error"),
        ("\n\nint: n;\nvar 1..n: x;", r"bad\.mzn:3: .*`n' must be defined"),
        ("var 1..3: x;\nconstraint nothing(x);", r"bad\.mzn:2: .*nothing"),
        ("predicate own(var int: x);\nvar 1..3: x;\nconstraint own(x);", "unknown predicate 'own'"),
        ("var 0.0..1.0: f;\nsolve maximize f;", "f: floats are not supported"),
    ],
)
def test_a_bad_model_is_refused_with_its_place(write, minizinc, model, message):
    with pytest.raises(InputError, match=message):
        solve(write("bad.mzn", model))


@pytest.mark.parametrize(
    ("limit", "message"), [("time: 0.1", "limit of 0.1 s"), ("memory: 2MB", "limit of 2 MB")]
)
def test_a_flattening_is_stopped_at_its_limits(write, minizinc, limit, message):
    write(
        "huge.mzn", "array[1..3000] of var 1..9: x; constraint forall(i, j in 1..3000)(x[i] * j != x[j] + i);"
    )
    with pytest.raises(InputError, match=message):
        load_plan(
            write("c.yaml", f"instances: [{{mzn: huge.mzn}}]\nsolvers: {{s: {{}}}}\nflattening: {{{limit}}}")
        )


def test_a_folder_pairs_models_with_their_data(gain, write):
    write("gain-small.dzn", "n = 2;")
    write("other.mzn", "int: k; var 0..k: z;")
    write("other/1.dzn", "k = 1;")
    write("deeper/alone.mzn", "var bool: b;")
    plan = load_plan(write("c.yaml", "problem: minizinc\ninstances: [.]\nsolvers: {s: {}}"))
    assert {each.name: each.labels for each in plan.instances} == {
        "gain/gain-small": ("gain",),
        "other/1": ("other",),
        "alone": ("alone",),
    }


def test_one_experiment_spans_problems_and_keeps_its_keys(gain, write):
    write("9.dzn", "n = 9;")
    entries = ["{mzn: gain.mzn, data: 9.dzn}", "{problem: rcpsp, generate: {tasks: 5}}"]
    solvers = "solvers: {ours: {search: cos, propagators: [alldifferent.gac]}, theirs: {engine: minizinc}}"
    plan = load_plan(write("both.yaml", f"instances: [{', '.join(entries)}]\n{solvers}"))
    runs = [plan.run(*each) for each in planned_runs(plan.record())]
    rows = [execute(run) for run in runs]
    assert [(row["problem"], row["status"]) for row in rows] == [("minizinc", "optimal")] * 2 + [
        ("rcpsp", "optimal")
    ] * 2
    assert (rows[0]["objective"], rows[1]["objective"], rows[2]["objective"]) == (
        12,
        12,
        rows[3]["objective"],
    )
    assert (
        rows[1]["engine_version"].startswith("Gecode") and rows[1]["statistics"]["nodes"] == rows[1]["nodes"]
    )
    assert [each[1] for each in rows[1]["incumbents"]][-2:] == [10, 12]
    assert Job(()).stopped_row(runs[0], {"objective": -5, "incumbents": [[0.1, -5]]})["objective"] == 5
    swapped = load_plan(write("swapped.yaml", f"instances: [{', '.join(entries[::-1])}]\n{solvers}"))
    assert set(planned_runs(swapped.record())) == set(planned_runs(plan.record()))


def test_an_outside_solution_is_fed_back_to_the_model(gain, write):
    write("9.dzn", "n = 9;")
    plan = load_plan(write("c.yaml", "instances: [{mzn: gain.mzn, data: 9.dzn}]\nsolvers: {s: {}}"))
    check, data = PROBLEMS["minizinc"].check, plan.instances[0].data
    assert check(data, {"x": 3, "y": 4, "_objective": 12}) == -12
    for wrong in (
        {"x": 4, "y": 4},
        {"x": 3, "y": 4, "_objective": 13},
        {"x": 3, "z": 1},
        {"x": 1, "_objective": 7},
    ):
        with pytest.raises(InvalidSolution):
            check(data, wrong)


def test_feeding_back_leaves_a_model_that_reads_bounds_as_it_is(write, minizinc):
    model = (
        "var 0..9: x; array[0..1] of var lb(x)..ub(x): y; constraint y[0] < x /\\ y[1] > x; solve minimize x;"
    )
    assert solve(write("bounds.mzn", model), search=None, engine="minizinc")["objective"] == 1


def test_an_outside_solver_takes_flatzinc_and_a_missing_one_is_named(write, minizinc):
    assert solve(write("flat.fzn", FLAT), search=None, engine="minizinc")["objective"] == 9
    config = "problem: minizinc\ninstances: [flat.fzn]\nsolvers: {s: {engine: minizinc, solver: gecoed}}"
    with pytest.raises(InputError, match=r"c\.yaml:3: .*has no solver 'gecoed'; did you mean 'gecode'"):
        portfolio.check(write("c.yaml", config))
    assert BACKENDS["minizinc"].lack({"version": "Gecode 0.1"}).endswith("not Gecode 0.1")


def test_a_solver_that_does_not_start_is_refused(write, minizinc):
    write("flat.fzn", FLAT)
    own = write("own.msc", '{"id": "own", "name": "Own", "version": "1", "executable": "/no/where"}')
    config = f"problem: minizinc\ninstances: [flat.fzn]\nsolvers: {{s: {{engine: minizinc, solver: {own}}}}}"
    with pytest.raises(InputError, match=r"c\.yaml:3: Own 1 does not start"):
        portfolio.check(write("c.yaml", config))


def test_an_outside_solver_may_have_an_enum_as_its_objective(write, minizinc):
    model = write("m.mzn", "enum E = {A, B, C}; var E: x; constraint x != C; solve maximize x;")
    assert solve(model, search=None, engine="minizinc")["objective"] == 2


def test_an_outside_solver_reads_the_folders_in_its_flags_within_the_limits(write, minizinc):
    write("m.mzn", 'include "alldifferent.mzn"; array[1..3] of var 1..3: x; constraint alldifferent(x);')
    solvers = "solvers: {s: {engine: minizinc, flags: [-I, own]}}"

    def plan_with(body, more=""):
        write("own/alldifferent.mzn", f"predicate alldifferent(array[int] of var int: x) = {body};")
        return load_plan(write("c.yaml", f"instances: [{{mzn: m.mzn}}]\n{solvers}\n{more}"))

    plans = map(plan_with, ("x[1] < x[2] /\\ x[2] < x[3]", "false"))
    rows = [execute(plan.run(*each)) for plan in plans for each in planned_runs(plan.record())]
    assert [row["status"] for row in rows] == ["optimal", "infeasible"]
    assert rows[0]["key"] != rows[1]["key"]
    with pytest.raises(InputError, match=r"for Gecode.*limit of 0.1 s"):
        plan_with("forall(i, j in 1..9000)(x[1] * i != x[2] + j)", "flattening: {time: 0.1}")


def test_every_solver_counts_the_models_own_variables(write, minizinc):
    either = "constraint x <= y \\/ let { var 1..9: z } in z > x + y;"
    model = write("m.mzn", f'var 1..5: x; var 1..5: y; {either} output ["\\(x)"];')
    counts = [
        solve(model, all_solutions=True, **solver)["solutions"]
        for solver in ({}, {"search": None, "engine": "minizinc"})
    ]
    assert counts == [24, 24]


def test_the_example_is_valid(minizinc):
    assert len(portfolio.check(EXAMPLES / "minizinc.yaml")) == 28


@pytest.fixture
def driver(cli, tmp_path, minizinc):
    assert cli("register-minizinc", "--out", tmp_path).code == 0

    def run(*arguments, solver="portfolio"):
        command = ["minizinc", "--solver", solver, *map(str, arguments)]
        environment = os.environ | {"MZN_SOLVER_PATH": str(tmp_path), "PYTHONPATH": ""}
        return subprocess.run(command, env=environment, capture_output=True, text=True, check=True).stdout

    return run


def test_the_library_keeps_the_solutions_of_the_standard_one(driver, write):
    for constraint in GLOBALS:
        model = write(
            "g.mzn", f'include "globals.mzn"; array[-1..2] of var -1..2: x; constraint {constraint};'
        )
        expected = driver("-G", "std", "-a", model, solver="gecode").count("----------")
        assert solve(model, all_solutions=True)["solutions"] == expected > 0, constraint


def test_the_driver_runs_our_solver_with_the_standard_flags(driver, gain, write):
    printed = driver("-a", "-s", "-r", 3, "-t", 600_000, "--learning", gain, "-D", "n=9")
    assert "gain 10\n----------\ngain 12\n----------\n==========" in printed
    assert "%%%mzn-stat: objective=12" in printed and "%%%mzn-stat: nogoods=" in printed
    three = write(
        "three.mzn", 'include "globals.mzn"; array[1..3] of var 1..3: x; constraint alldifferent(x);'
    )
    printed = driver("-n", 4, "-v", "--search", "annotation", "--propagators", "alldifferent.gac", three)
    assert (printed.count("----------"), "==========" in printed) == (4, False)


def test_our_solver_alone_takes_a_compressed_file(write):
    file = write("flat.fzn.gz", gzip.compress(FLAT.encode()))
    command = [sys.executable, "-m", "portfolio.cli.flatzinc", "--search", "annotation", file]
    assert subprocess.check_output(command, text=True) == "x = 3;\n----------\n==========\n"
