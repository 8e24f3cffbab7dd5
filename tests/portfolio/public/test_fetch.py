"""Only ever against a local repository: conftest.py lets git use no other protocol."""

import fnmatch
import gzip
import subprocess
import tarfile

import pytest

from portfolio import InputError
from portfolio.experiment.plan import load_plan
from portfolio.public.bounds import Bounds
from portfolio.public.sets import known_origins
from portfolio.reading.text import plain_path
from tests.portfolio.samples import PATTERSON, SHOP

CRLF = SHOP.replace("\n", "\r\n").encode()
CONFIG = "problem: jobshop\ninstances: [{set: jobshop/ft}]\nsolvers: {s: {}}"


@pytest.fixture
def data(tmp_path, monkeypatch):
    monkeypatch.setenv("PORTFOLIO_DATA", str(tmp_path / "data"))
    return tmp_path / "data"


@pytest.fixture
def fetch(cli, write, tmp_path, data):
    """The pinned commit is not the repository's latest."""
    repository = tmp_path / "mirror/some/one"

    def git(*arguments):
        identity = ["-c", "user.name=test", "-c", "user.email=test@localhost", "-c", "core.autocrlf=false"]
        return subprocess.check_output(["git", *identity, *arguments], cwd=repository, text=True).strip()

    files = {"shops/ft06": CRLF, "shops/ft10": SHOP, "shops/la01": SHOP, "deep/a/1.rcp": PATTERSON}
    files |= {"mixed/tai_4x4_1.txt": "1 1\n3", "mixed/gp03-01.txt": "1 1\n3"}
    files["large/tai_j1000_m10_1.data.gz"] = gzip.compress(CRLF)
    files |= dict.fromkeys(
        ["ruler/ruler.mzn", "ruler/easy/1.dzn", "ruler/hard/1.dzn", "maze/maze.mzn"], "% text"
    )
    for name, content in (files | {".gitattributes": "ft10 eol=crlf"}).items():
        write(repository / name, content)
    (repository / "shops/ft20").symlink_to(write("private", "secret"))
    with tarfile.open(repository / "j30.sm.tgz", "w:gz") as archive:
        archive.add(repository / "deep/a/1.rcp", "../j30/j301_1.sm")
    git("init", "-q")
    git("config", "uploadpack.allowFilter", "true")
    git("add", ".")
    git("commit", "-qm", "pinned")
    commit = git("rev-parse", "HEAD")
    write(repository / "shops/ft06", "changed later")
    git("commit", "-qam", "later")
    folders = {"jobshop/ft": "shops", "rcpsp/j30": "j30.sm.tgz", "rcpsp/own": "deep/**", "tsp/none": "absent"}
    folders |= {"minizinc": ".", "openshop/taillard": "mixed", "jobshop/large-ta": "large"}
    rows = [f"{name},some/one,{commit},{folder}" for name, folder in folders.items()]
    table = write(
        "origins.csv", "\n".join(["set,repository,commit,folder", *rows, f"tsp/lost,some/one,{'1' * 40},x"])
    )
    return lambda *names: cli("fetch", *names, "--origins", table, "--mirror", tmp_path / "mirror")


def test_the_minizinc_suite_keeps_its_folders_and_may_come_one_by_one(fetch, data):
    def fetched():
        return sorted(path.relative_to(data / "minizinc").as_posix() for path in data.rglob("[!.]*.*"))

    assert "3 files" in fetch("minizinc/ruler").out
    assert fetched() == ["ruler/easy/1.dzn", "ruler/hard/1.dzn", "ruler/ruler.mzn"]
    assert "4 files, 1 of them new" in fetch("minizinc").out
    assert "has no *.[md]zn in absent" in fetch("minizinc/absent").err


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.glob("[!.]*")}


def test_a_set_arrives_byte_for_byte_with_its_bounds_and_authors(fetch, data, write):
    with pytest.raises(InputError, match="`portfolio fetch jobshop/ft` downloads it"):
        load_plan(write("trial.yaml", CONFIG))
    done = fetch("ft")
    assert (done.code, "Fisher and Thompson 1963" in done.out) == (0, True)
    assert contents(data / "jobshop/ft") == {"ft06": CRLF, "ft10": SHOP.encode()}
    plan = load_plan(write("trial.yaml", CONFIG))
    assert [instance.bounds for instance in plan.instances] == [Bounds(55, 55), Bounds(930, 930)]
    assert plan.record()["credits"] == ["jobshop/ft: Fisher and Thompson 1963, from tamy0612/JSPLIB"]
    write("data/jobshop/bounds.csv", "Mine;;\nSet;Instance;Lower;Upper\nFT;ft06;8.0;\n")
    assert [each.bounds for each in load_plan(write("trial.yaml", CONFIG)).instances] == [
        Bounds(8),
        Bounds(930, 930),
    ]


def test_archives_and_subfolders_are_flattened(fetch, data):
    assert fetch("rcpsp").code == 0
    assert sorted(str(file.relative_to(data)) for file in data.rglob("[!.]*.*")) == [
        "rcpsp/j30/j301_1.sm",
        "rcpsp/own/1.rcp",
    ]


def test_fetching_again_downloads_only_if_a_file_is_missing_and_overwrites_none(fetch, data, write, tmp_path):
    fetch("jobshop/ft")
    (tmp_path / "mirror").rename(tmp_path / "away")
    assert "2 files, 0 of them new" in fetch("jobshop/ft").out
    (tmp_path / "away").rename(tmp_path / "mirror")
    (data / "jobshop/ft/ft10").unlink()
    write("data/jobshop/ft/ft06", "edited")
    assert fetch("jobshop/ft").code == 2
    assert contents(data / "jobshop/ft") == {"ft06": b"edited"}
    write("data/jobshop/ft/ft06", CRLF)
    assert "2 files, 1 of them new" in fetch("jobshop/ft").out


@pytest.mark.parametrize(
    ("names", "code", "complaint"),
    [
        (["ft", "rcpsp/j3"], 2, "did you mean 'rcpsp/j30'"),
        (["tsp/none"], 1, "has no"),
        (["tsp/lost"], 1, "git fetch"),
    ],
)
def test_a_failure_leaves_nothing(fetch, data, names, code, complaint):
    done = fetch(*names)
    assert (done.code, complaint in done.err, data.exists()) == (code, True, False)


def test_without_a_set_it_only_lists(fetch, data):
    assert "jobshop/ft" in fetch().out
    assert not data.exists()


def test_the_known_patterns_match_the_public_files(public):
    names = [
        (plain_path(file).name, each.files)
        for each in known_origins()
        if each.set != "minizinc"
        for file in (public / each.set).glob("[!.]*")
    ]
    assert names
    assert [pair for pair in names if not fnmatch.fnmatch(*pair)] == []


@pytest.mark.parametrize(
    ("name", "file", "optimum"),
    [("openshop/taillard", "tai_4x4_1.txt", 193), ("jobshop/large-ta", "tai_j1000_m10_1.data.gz", 515334)],
)
def test_files_are_fetched_and_have_bounds_under_their_real_names(fetch, data, write, name, file, optimum):
    assert fetch(name).code == 0
    assert list(contents(data / name)) == [file]
    problem = name.partition("/")[0]
    config = CONFIG.replace("jobshop/ft", name).replace("problem: jobshop", f"problem: {problem}")
    assert [each.bounds for each in load_plan(write("trial.yaml", config)).instances] == [
        Bounds(optimum, optimum)
    ]
