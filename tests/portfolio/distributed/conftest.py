import functools

import pytest

from cluster.local import LocalCluster
from tests.portfolio.distributed.support import Command, Gate


@pytest.fixture
def gate(tmp_path):
    gate = Gate(tmp_path)
    yield gate
    gate.open()


@pytest.fixture
def start(tmp_path):
    """Start a command in the test's folder. It does not outlive the test."""
    commands = []

    def start(*arguments, **options):
        commands.append(Command(tmp_path, *arguments, **options))
        return commands[-1]

    yield start
    for command in commands:
        command.kill()
        command.wait()


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """Two nodes with a CPU each. A test that kills one adds another."""
    with LocalCluster(tmp_path_factory.mktemp("kept")) as cluster:
        cluster.add_node()
        cluster.add_node()
        yield cluster


@pytest.fixture
def client(start, cluster):
    return functools.partial(start, variables=cluster.variables)
