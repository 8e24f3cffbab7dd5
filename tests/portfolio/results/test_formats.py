import json
import math
import shutil
import subprocess
import sys
from random import Random

import pytest

import portfolio
from tests.docs.test_docs import ROOT, blocks
from tests.portfolio.tables import CARS, fractions, table, varied_folder

CSV = """\
instance,solver,time,status
café,A,3,optimal
b,A,5,optimal
c,A,8,optimal
d,A,1200.5,timeout
e,A,,error
café,B,12,optimal
b,B,2.5,optimal
c,B,4,optimal
d,B,0.1,optimal
e,B,60,unknown
"""
FIRST = "---\nalgname: A\nsuccess: converged, ok\nfree_format: True\n---\n"
FIRST += "a ok 3\nb converged 5\nc ok 8\nd slow 9\n"
SECOND = "a c 12\nb c 2.5\n\n# a remark\nc c 4\nd c 0.1\ne d 60\n"
KNOWN = {"A": [0.2, 0.6, 0.6], "B": [0.6, 0.6, 0.8]}
EUROPEAN = CSV.replace(",", ";").replace(".", ",")

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.mark.parametrize(
    "content",
    [
        CSV,
        CSV.encode("utf-8-sig"),
        CSV.replace(",", "\t").encode("utf-16"),
        CSV.replace("\n", "\r\n").encode("cp1252"),
        CSV.rstrip(),
        CSV.upper(),
        CSV.replace(",", " , "),
        CSV.replace("\n", ",,\n\n,,,\n# a, remark\n"),
        CSV.replace("2.5", '"2.5"').replace("1200.5", '"1,200.5"'),
        CSV.replace("café,B", "instance,solver,time,status\ncafe\u0301,B"),
        EUROPEAN,
        "sep=;\nResults of my solver, by instance;;;\n\n" + EUROPEAN.replace("1200,5", "1.200,5"),
        "instance,solver,seconds\na,A,3\nb,A,5\nc,A,8\nd,A,TO\ne,A,\na,B,12\nb,B,2.5\nc,B,4\nd,B,.1\ne,B,NaN",
    ],
    ids=range(13),
)
def test_a_table_reads_the_same_however_it_was_saved(write, content):
    assert fractions(write("t.csv", content), tau=[1, 2, 4]) == KNOWN


def test_thousands_are_read_as_the_other_numbers_suggest(write):
    path = write("t.csv", "instance;solver;time;nodes\ni;A;0,5;1.500\ni;B;1;500\n")
    assert portfolio.profile(path, metric="nodes")["tau"].max() == 3


def test_a_status_under_another_heading_is_not_ignored_in_silence(write, cli):
    assert "end looks like a status" in cli("profile", write("t.csv", CSV.replace("status", "end"))).err


@pytest.mark.parametrize(
    ("header", "options"),
    [
        ("Model name,Algorithm,Runtime,Result", {}),
        ("problem,config,solve_time (s),outcome", {}),
        ("case,tool,took,end", {"column": ["instance=Case", "solver=tool", "time=took", "status=end"]}),
    ],
)
def test_headings_are_recognised_or_mapped(write, header, options):
    path = write("t.csv", CSV.replace("instance,solver,time,status", header))
    assert fractions(path, tau=[1, 2, 4], **options) == KNOWN


def test_a_column_per_solver_and_a_file_per_solver(write, tmp_path):
    assert fractions(write("w", ",A,B\na,3,12\nb,5,2.5\nc,8,4\nd,>60,.1\ne,TO,"), tau=[1, 2, 4]) == KNOWN
    paths = [
        write("A.csv", "instance,seed,time\na,0,3\nb,0,5\nc,0,8\nd,0,\ne,0,"),
        write("B.csv", "Problem;Random seed;Runtime (ms)\na;7;12000\nb;7;2500\nc;7;4000\nd;7;100\ne;7;-"),
    ]
    assert fractions(paths, tau=[1, 2, 4]) == fractions(tmp_path, tau=[1, 2, 4]) == KNOWN
    with pytest.raises(portfolio.InputError, match=r"is a perprof table, but A\.csv is a CSV table"):
        portfolio.profile([paths[0], write("B.table", SECOND)])


def test_published_tables(public):
    paths = sorted(public.parent.glob("tables/published/*.csv")) or pytest.skip("needs the published tables")
    said = portfolio.compare(paths)["verdict"].iloc[0]
    assert (said.winner.split()[0], list(said.solved.values())) == ("Optal", [153, 138])
    assert "of 242 instances within 3,600 s" in said.lines[0]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="there is no `pdflatex` on PATH")
def test_latex_compiles(tmp_path):
    names = ["cp --free", "α≤2", "a_b&c%#$^~\\", "<b>x</b>", "[x]|*", "Müller 日本", '"!`']
    portfolio.export(table(**{name: [1] for name in names}), tmp_path / "t.tex")
    text = (tmp_path / "t.tex").read_text()
    assert all(part in text for part in ("cp -{}-free", r"$\alpha$$\leq$2", r"M\"{u}ller"))
    (tmp_path / "main.tex").write_text(r"\documentclass{article}\begin{document}\input{t}\end{document}")
    command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", "main"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    assert "Missing character" not in (tmp_path / "main.log").read_text(errors="replace")


def cars_with(**changes):
    return json.dumps(CARS | changes, indent=1)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("t.csv", "", ":1: expected a header"),
        ("t.csv", "Title\ncase,time\na,1", ":2: none of the columns case, time names the instance"),
        ("t.csv", "instance,tool,time\na,x,1\na,y,1", ":3: a is already on line 2, and no column names"),
        ("t.csv", "instance,solver,time\n", ":1: the header has no rows"),
        ("t.csv", "instance,solver\na,b", ":1: no column holds a metric"),
        ("t.csv", "instance,solver,time,Time\na,b,1,2", ":1: two columns are named 'time'"),
        ("t.csv", CSV[:-12], ":11: the row has 2 cell"),
        ("t.csv", CSV.replace("2.5", "2,5"), ":8: the row has 5 cell"),
        ("t.csv", CSV.replace("2.5", '"2.5'), ":8: a quoted cell is broken"),
        ("t.csv", CSV.replace("2.5", "fast"), ":8: time is 'fast'"),
        ("t.csv", CSV.replace("2.5", "-1"), ":8: time is negative"),
        ("t.csv", CSV.replace("2.5", "1e999"), ":8: time is over the limit"),
        ("t.csv", CSV.replace("unknown", "optiml"), ":11: unknown status 'optiml'; did you mean 'optimal'"),
        ("t.csv", CSV.replace("b,B", "b,"), ":8: the solver has no name"),
        ("t.csv", CSV + "b,A,1,optimal", ":12: A on b is already on line 3"),
        ("t.csv", EUROPEAN.replace("0,1", "0.1"), ":10: '0.1' and '1200,5' (line 5) use different"),
        ("t.csv", 'instance,solver,time\na,b,"1,234"', ":2: '1,234' may have a decimal comma"),
        ("t.json", cars_with()[:90], ":11: is not valid JSON"),
        ("t.json", "[" * 10**5, ":1: is nested too deeply"),
        (
            "t.json",
            cars_with().replace("labels", "lables"),
            ":3: unknown key 'lables'; did you mean 'labels'",
        ),
        ("t.json", cars_with(labels=["Road"]), ":6: instance 3 must be a list of positions"),
        ("t.json", '{"data": {"A": {"x": [1]},\n"B": {"x": [1, 2]}}}', ":2: x of B has 2 values for 1"),
        ("t.json", '{"data": {"A": {"x": [1]},\n"A": {"x": [1]}}}', ":2: the key 'A' is given twice"),
        ("t.table", FIRST.replace("algname", "algnam"), ":2: unknown key 'algnam'; did you mean"),
        ("t.table", FIRST.replace("True", "False"), ":9: the flag 'slow'"),
        ("t.table", FIRST[:30], ":1: the header is not closed"),
        ("t.table", SECOND + "f c", ":8: expected 3 columns"),
        ("t.table", SECOND + "a c 1", ":8: a is already on line 1"),
    ],
    ids=lambda value: value[:24],
)
def test_a_fault_is_named_with_its_line(write, name, content, message):
    with pytest.raises(portfolio.InputError) as raised:
        portfolio.profile(write(name, content))
    assert name + message in str(raised.value)


def test_perprof_tables_by_name_or_by_folder(write, tmp_path):
    paths = [write("first.table", FIRST), write("B.table", SECOND)]
    assert fractions(paths, tau=[1, 2, 4]) == fractions(tmp_path, tau=[1, 2, 4]) == KNOWN


def test_the_options_of_a_perprof_header(write):
    write("some", "a\nb\n")
    header = "---\ncol_time: 1\ncol_name: 3\nmintime: 2\nmaxtime: 9\nsubset: some\n---\n"
    paths = [write("A.txt", header + "0.1 c a\n9 c b\n1 c c"), write("B.txt", "a c 4\nb c 20")]
    assert fractions(paths, tau=[1, 2]) == {"A": [0.5, 0.5], "B": [0.5, 1]}


def test_imported_results_can_contradict_each_other(write, cli):
    finished = cli(
        "profile", write("t.csv", "instance,solver,time,status,objective\ni,A,1,opt,9\ni,B,1,opt,8")
    )
    assert finished.code == 1
    assert "A (seed 1) proved 9" in finished.err


@pytest.mark.parametrize("target", ["out.csv", "out.json", "tables"])
def test_what_is_exported_reads_back_the_same(tmp_path, target):
    folder = varied_folder(tmp_path / "results", ("=1+1", '../é, "x"', "a_b"))
    portfolio.export(folder, tmp_path / target)
    taus = [1, 1.5, 3, math.inf]
    assert fractions(tmp_path / target, tau=taus) == fractions(folder, tau=taus)
    assert {path.name for path in tmp_path.iterdir()} == {"results", target}


def test_the_cars_keep_their_labels_and_components(write, tmp_path):
    portfolio.export(write("cars.json", json.dumps(CARS)), tmp_path / "again.json")
    again = json.loads((tmp_path / "again.json").read_text())
    assert {key: again[key] for key in CARS} == CARS


def test_perprof_gets_only_what_it_accepts(tmp_path):
    runs = table(A=[0, 4, None]).assign(instance=["a_b", "a-b", "a b"])
    portfolio.export(runs, tmp_path)
    rows = [line.split() for line in (tmp_path / "001-A.table").read_text().splitlines()[5:]]
    assert len({name.replace("_", "-") for name, _, _ in rows}) == 3
    assert [(flag, float(cost) > 0) for _, flag, cost in rows] == [("c", True), ("c", True), ("d", True)]


def test_the_manuals_example_works(write):
    example = write("example.json", blocks(ROOT / "docs/how-to/tables.md", "json")[0])
    assert fractions(example, tau=[1]) == {"old": [0], "new": [1]}


def test_names_stay_text(tmp_path):
    runs = table(**{r"=\x_1 & 5% <b>|": [1]})
    for name, expected in {
        "t.csv": r"'=\x_1 & 5% <b>|",
        "t.tex": r"=\textbackslash{}x\_1 \& 5\% \textless{}b\textgreater{}\textbar{} & 1.00",
        "t.md": r"| =\\x\_1 \& 5% \<b\>\| | 1.00",
    }.items():
        portfolio.export(runs, tmp_path / name)
        assert expected in (tmp_path / name).read_text()


def test_an_export_never_overwrites_its_source(write, cli):
    path = write("t.csv", CSV)
    assert cli("profile", path, "--export", path).code == 2
    assert path.read_text() == CSV


@pytest.mark.parametrize(
    ("name", "text"),
    [("t.csv", CSV), ("t.csv", EUROPEAN), ("t.json", cars_with()), ("t.table", FIRST)],
    ids=range(4),
)
def test_a_damaged_file_is_read_or_refused_with_a_line(write, name, text):
    random, outcomes = Random(1), set()
    junk = [
        *'",;:\n\t#-.[]{}0&*',
        "",
        "null",
        "1e400",
        "9" * 30,
        "-inf",
        "nan",
        "\x1b",
        "seed",
        "---\n",
        "\\ud800",
    ]
    for _ in range(200):
        damaged = text
        for _ in range(random.randint(1, 3)):
            start = random.randrange(len(damaged) + 1)
            damaged = damaged[:start] + random.choice(junk) + damaged[start + random.choice([0, 1, 5, 999]) :]
        try:
            shares = portfolio.profile(write(name, damaged))["fraction"]
            assert shares.between(0, 1).all()
            outcomes.add("read")
        except portfolio.InputError as error:
            assert error.path and error.line, damaged
            outcomes.add("refused")
    assert outcomes == {"read", "refused"}


def test_reading_results_needs_neither_ray_nor_numba(write, tmp_path):
    code = """if True:
        import sys, portfolio
        from portfolio.cli.main import main
        portfolio.profile(sys.argv.pop())
        try:
            main()
        finally:
            print({"ray", "numba"} & set(sys.modules))"""
    command = [sys.executable, "-c", code, "report", write("t.csv", CSV), varied_folder(tmp_path / "results")]
    assert subprocess.check_output(command, text=True).endswith("set()\n")
    assert (tmp_path / "t-report/report.html").exists()
