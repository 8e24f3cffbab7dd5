import os
import subprocess
import sys

import pytest

import portfolio
from portfolio import InputError
from portfolio.reading.text import read_text

HEAD = "problem: rcpsp\ninstances: [{generate: {tasks: 3}}]\n"
FOREIGN = [
    ("cp1251", "быстрый"),
    ("cp1251", "tt-б"),
    ("cp1251", "а"),
    ("gbk", "快速"),
    ("gbk", "tt新"),
    ("cp949", "빠른"),
    ("cp949", "tt새"),
    ("shift_jis", "はやい"),
    ("cp1250", "Łódź"),
    ("cp1253", "γρήγορο"),
]


@pytest.fixture
def solvers(write):
    return lambda content: list(portfolio.check(write("trial.yaml", content))["solver"])


@pytest.mark.parametrize(
    "name", ["café", "Größe", "Müller’s – 2×", "ação", "Été", "5µs", "café_ü", "ÉTÉ à Nîmes"]
)
def test_western_names_are_read_from_their_code_page(solvers, name):
    assert solvers(f"{HEAD}solvers: {{{name}: {{}}}}".encode("cp1252")) == [name]


@pytest.mark.parametrize(("encoding", "name"), FOREIGN)
def test_another_code_page_is_refused_in_a_name_unless_it_is_declared(solvers, write, encoding, name):
    text = f"{HEAD}solvers:\n  {name}: {{}}\n"
    with pytest.raises(InputError, match=r"trial.yaml:4: .*save the file as UTF-8"):
        solvers(text.encode(encoding))
    with pytest.raises(InputError, match=r"table:4: .*save the file as UTF-8"):
        read_text(write("table", text.encode(encoding)))
    assert solvers(f"# encoding: {encoding}\n{text}".encode(encoding)) == [name]
    assert solvers(f"{HEAD}solvers: {{s: {{}}}}  # {name}\n".encode(encoding)) == ["s"]


def test_a_stray_byte_in_utf8_spoils_only_its_own_place(solvers):
    text = f"{HEAD}solvers:\n  café: {{}}\n".encode()
    assert solvers(text + b"# it\x92s fast\n") == ["café"]
    with pytest.raises(InputError, match=r"trial.yaml:5: .*not UTF-8"):
        solvers(text + b"  th\xe9: {}\n")


def bomb(levels):
    return "a0: &a0 [x, x]\n" + "".join(f"a{i + 1}: &a{i + 1} [{f'*a{i}, ' * 9}]\n" for i in range(levels))


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        (bomb(30), ":7: .*250,000 values"),
        (
            "a0: &a0 {x: 1}\n" + "".join(f"a{i + 1}: &a{i + 1} {{<<: [*a{i}, *a{i}]}}\n" for i in range(60)),
            "the limit of",
        ),
        ("a: " + "[" * 10**6, ":1: .*nest"),
        ("a0: &a0 x\n" + "".join(f"a{i + 1}: &a{i + 1} [*a{i}]\n" for i in range(99)), ":32: .*32 levels"),
        ("a: &a [*a]", ":1: .*refers to nothing"),
        ("a: !!python/object:os.system x", ":1: the tag"),
        ("instances:\n  - *.sm", ":2: .*needs quotes"),
        ("#" * (4 * 2**20 + 1), "limit of 4 MB"),
        (
            HEAD.replace("tasks: 3", "count: 1000000") + "solvers: {s: {}}\nseeds: [1, 2, 3]",
            ":2: .*3,000,000 runs",
        ),
        (
            HEAD.replace("tasks: 3", "count: 1000000, tasks: [3, 4]") + "solvers: {s: {}}",
            ":2: .*1,000,000 instances",
        ),
        (
            HEAD
            + f"grid: {{propagators: { ({f'p{i}': [] for i in range(200)}) }, searches: {['cos'] * 200}}}",
            ":3: .*10,000",
        ),
        (HEAD + f"solvers: {{s: {{}}}}\nseeds: [{2**63}]", ":4: "),
    ],
    ids=lambda value: value[-30:],
)
def test_what_is_beyond_a_limit_is_refused(solvers, text, complaint):
    with pytest.raises(InputError, match=complaint):
        solvers(text)


def test_an_alias_shares_settings(solvers):
    assert solvers(HEAD + "solvers:\n  a: &a {search: cos}\n  b: {<<: *a, search: static}") == ["a", "b"]


def test_names_beyond_ascii_are_found_and_printed_under_an_ascii_locale(write):
    write("données/été.rcp", "1 0\n0 0\n")
    config = write("essai.yaml", "problem: rcpsp\ninstances: données/*.rcp\nsolvers: {快速: {}}")
    locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0", "PYTHONIOENCODING": ""}
    command = [sys.executable, "-m", "portfolio", "check", config]
    done = subprocess.run(command, env=os.environ | locale, capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
    assert rb"Solvers: \u5feb\u901f" in done.stdout
