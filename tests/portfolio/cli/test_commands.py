import io
import json
import subprocess
import sys

import pytest
from rich.console import Console

from tests.portfolio.samples import PATTERSON, SHOP

FIRST_COLUMNS = (
    "instance solver seed status objective bound time wall_time setup_time nodes backtracks solutions"
)


def test_solve_prints_the_row_as_json(cli, write):
    finished = cli(
        "solve", write("tiny.rcp", PATTERSON), "--problem", "rcpsp", "--search", "static", "--json"
    )
    row = json.loads(finished.out)
    assert finished.code == 0
    assert list(row)[:12] == FIRST_COLUMNS.split()
    assert (row["instance"], row["status"], row["objective"], row["bound"]) == ("tiny", "optimal", 5, 5)
    assert row["solution"] == {"starts": [0, 0, 3, 3, 5]}


@pytest.mark.parametrize(
    ("options", "status"),
    [
        (["--upper-bound", 8], "infeasible"),
        (["--upper-bound", 9], "optimal"),
        (
            ["--propagators", "binary, overload", "--search", "{name: lns, relax: 0.5}", "--time-limit", 5],
            "optimal",
        ),
    ],
)
def test_solve_options(cli, write, options, status):
    write("bounds.csv", "set,instance,lower,upper\nmine,tiny,9,9\n")
    finished = cli("solve", write("mine/tiny", SHOP), "--problem", "jobshop", *options)
    assert (finished.code, finished.err) == (0, "")
    assert f"status       {status}" in finished.out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("solve tiny --problem jobshop --search coss", "did you mean 'cos'"),
        ("solve tiny --problem jobshop --propagators vilem", "did you mean 'vilim'"),
        ("solve tiny --problem jobshop --time-limit 0", "greater than 0"),
        ("solve tiny --problem rcpsp", "tiny:3: "),
        ("solve absent --problem jobshop", "absent: cannot be read"),
        ("run absent.yaml", "absent.yaml: cannot be read"),
        ("check tiny", "tiny:2: expected keys and values"),
        ("profile .", "not a result folder"),
        ("generate jobshop job=3", "did you mean 'jobs'"),
    ],
)
def test_bad_input_gets_one_line_and_code_2(cli, write, tmp_path, monkeypatch, arguments, message):
    write("tiny", SHOP)
    monkeypatch.chdir(tmp_path)
    finished = cli(*arguments.split())
    assert (finished.code, finished.out, finished.err.count("\n")) == (2, "", 1)
    assert message in finished.err


def test_generate_then_check(cli, write, tmp_path):
    assert cli("generate", "jobshop", "jobs=3", "--count", 4, "--out", tmp_path / "made").out.count("\n") == 4
    config = write("c.yaml", "problem: jobshop\ninstances: made\ngrid: {searches: [cos, lns]}")
    assert "= 8 runs" in cli("check", config).out


def test_list_reads_the_registries(cli):
    listed = cli("list").out
    assert all(name in listed for name in ("rcpsp", "unary.vilim", "cumulative.energetic-check", "set-times"))


def test_checking_a_config_needs_neither_ray_nor_numba():
    code = "import sys, portfolio; portfolio.check('configs/quickstart.yaml'); "
    code += "print({'ray', 'numba'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_the_catalogue_fits_a_terminal(cli, monkeypatch):
    terminal = Console(file=io.StringIO(), force_terminal=True, color_system=None, width=70, markup=False)
    monkeypatch.setattr("portfolio.report.catalogue.out", terminal)
    cli("list")
    lines = terminal.file.getvalue().splitlines()
    assert max(map(len, lines)) <= 70
    assert "default" in lines[lines.index("unary.vilim") + 3]
