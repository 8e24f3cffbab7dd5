"""The manual's examples run, and its links lead somewhere. `make docs` checks those within the site."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

from docs.hooks import reference_pages

ROOT = Path(__file__).parents[2]
PAGES_OUTSIDE_THE_SITE = ["README.md", "CONTRIBUTING.md", "results/README.md"]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", ["how-to/python.md", "how-to/modelling.md"])
def test_the_python_examples_run(tmp_path, page):
    examples = blocks(ROOT / "docs" / page, "python")
    assert examples
    subprocess.run([sys.executable, "-c", "\n".join(examples)], cwd=tmp_path, check=True)


def test_the_reference_is_generated_from_the_code(cli):
    pages = reference_pages()
    assert pages["catalogue"] == cli("list", "--markdown").out
    assert "| `--retry-errors` |  | Also redo" in pages["commands"]
    assert "| `repeats` | `1` | Timed replays" in pages["config-keys"]
    assert "::: solver_core.Cumulative" in pages["api-modelling"]


@pytest.mark.parametrize("name", PAGES_OUTSIDE_THE_SITE)
def test_links_lead_somewhere(name):
    page = ROOT / name
    targets = re.findall(r"\]\((?!https?:)([^)]+)\)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_pages_that_the_code_mentions_exist():
    sources = [path for package in ("portfolio", "solver_core") for path in (ROOT / package).rglob("*.py")]
    mentioned = {page for path in sources for page in re.findall(r"docs/[\w/-]+\.md", path.read_text())}
    assert [page for page in mentioned if not (ROOT / page).exists()] == []
