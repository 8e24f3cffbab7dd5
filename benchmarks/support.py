"""What the benchmarks share."""

import subprocess
import sys
from pathlib import Path

from portfolio.execution.provenance import provenance
from portfolio.experiment.instances import data_folder
from solver_core.rules import RULES

GECODE_LIBRARIES = ("search", "minimodel", "int", "set", "float", "kernel", "support")


def public_file(name: str) -> Path:
    path = data_folder() / name
    if not path.is_file():
        sys.exit(f"{path} is missing: point PORTFOLIO_DATA at the public instances")
    return path


def rules_of(*kinds: str) -> list[str]:
    return [name for name in RULES.names() if name.partition(".")[0] in kinds]


def build_with_gecode(source: str, folder: Path) -> Path:
    program = folder / Path(source).stem
    libraries = [f"-lgecode{name}" for name in GECODE_LIBRARIES]
    command = [
        "g++",
        "-O3",
        "-std=c++17",
        str(Path(__file__).with_name(source)),
        "-o",
        str(program),
        *libraries,
    ]
    try:
        subprocess.run(command, check=True)
    except (OSError, subprocess.CalledProcessError):
        sys.exit("this benchmark needs g++ and Gecode (on Debian: apt-get install g++ libgecode-dev)")
    return program


def conclude(targets: dict[str, bool]) -> None:
    """Exit with 1 unless every target is met."""
    print(f"Measured on {provenance()['cpu']}")
    for target, met in targets.items():
        print(f"{'met' if met else 'MISSED'}: {target}")
    sys.exit(0 if all(targets.values()) else 1)
