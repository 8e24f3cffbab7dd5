"""The manual's examples run."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

import portfolio

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


def test_the_python_examples_run(tmp_path):
    examples = blocks(ROOT / "docs/python.md", "python")
    assert examples
    subprocess.run([sys.executable, "-c", "\n".join(examples)], cwd=tmp_path, check=True)


def test_the_readmes_config_is_valid(write):
    assert len(portfolio.check(write("energetic.yaml", blocks(ROOT / "README.md", "yaml")[0]))) == 40


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
