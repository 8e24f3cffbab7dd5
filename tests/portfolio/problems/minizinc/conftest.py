import shutil

import pytest


@pytest.fixture
def minizinc():
    if not shutil.which("minizinc"):
        pytest.skip("needs the program minizinc")
