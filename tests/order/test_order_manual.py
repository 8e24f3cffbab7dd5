import subprocess
import sys

from tests.test_docs import ROOT, blocks


def test_the_manuals_list_algorithm_finds_its_optimum(write):
    (example,) = blocks(ROOT / "docs/order.md", "python")
    subprocess.run([sys.executable, write("one_machine.py", example)], check=True)
