"""The manual's examples run."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

import portfolio

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", ["python.md", "modelling.md"])
def test_the_python_examples_run(tmp_path, page):
    examples = blocks(ROOT / "docs" / page, "python")
    assert examples
    subprocess.run([sys.executable, "-c", "\n".join(examples)], cwd=tmp_path, check=True)


def test_the_readmes_config_is_valid(write):
    assert len(portfolio.check(write("energetic.yaml", blocks(ROOT / "README.md", "yaml")[0]))) == 40


def test_the_catalogue_is_up_to_date(cli):
    assert cli("list", "--markdown").out == (ROOT / "docs/catalogue.md").read_text(), "run `make docs`"


def anchors(page):
    headings = re.findall(r"^#+ (.+)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / name if name else page
        assert target.exists() and (not anchor or anchor in anchors(target)), (name, anchor)


def test_the_readme_leads_to_every_page():
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in PAGES[0].read_text()] == []
