import os
import signal
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

from portfolio.cli.main import main
from portfolio.spec.plugins import load_plugins

WITHOUT_KERNELS = tuple(f"tests/portfolio/{name}/" for name in ("analysis", "reading", "report", "results"))


def pytest_collection_modifyitems(items):
    """One worker starts on these, or it would wait while the other compiles the engine."""
    items.sort(key=lambda item: not item.nodeid.startswith(WITHOUT_KERNELS))


@pytest.fixture
def public():
    """The folder of public instances."""
    folder = os.environ.get("PORTFOLIO_DATA")
    if not folder or not Path(folder, "jobshop").is_dir():
        pytest.skip("needs the public instances: set PORTFOLIO_DATA")
    return Path(folder)


@pytest.fixture
def write(tmp_path):
    """Write a file under the test's folder, and return its path."""

    def write(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


class Finished(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture
def cli(monkeypatch, capsys):
    """Run the command line in this process."""

    def cli(*arguments):
        monkeypatch.setattr(sys, "argv", ["portfolio", *map(str, arguments)])
        with pytest.raises(SystemExit) as stopped:
            main()
        return Finished(stopped.value.code, *capsys.readouterr())

    return cli


@pytest.fixture(autouse=True)
def _nothing_from_outside(monkeypatch):
    monkeypatch.setenv("GIT_ALLOW_PROTOCOL", "file")
    monkeypatch.delenv("RAY_ADDRESS", raising=False)


@pytest.fixture(autouse=True)
def _no_plugin_left_behind():
    yield
    load_plugins(())


@pytest.fixture(autouse=True, scope="session")
def _ctrl_c_works():
    """A shell starts a background job with SIGINT ignored, which the commands under test would inherit."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
