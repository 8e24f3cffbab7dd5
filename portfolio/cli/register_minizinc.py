import json
import sys
from pathlib import Path
from typing import Annotated

from typer import Option

from portfolio.cli.app import app
from portfolio.errors import InputError
from portfolio.report.console import out as console
from portfolio.version import __version__


@app.command()
def register_minizinc(
    out: Annotated[
        Path | None, Option(help="The folder for portfolio.msc. Default: ~/.minizinc/solvers.")
    ] = None,
) -> None:
    """Make `minizinc --solver portfolio` work."""
    from solver_core.flatzinc.configuration import solver_configuration

    path = (out or Path.home() / ".minizinc" / "solvers") / "portfolio.msc"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(solver_configuration(__version__, _command()), indent=2) + "\n")
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", path) from None
    console.print(f"Wrote {path}")
    if out:
        console.print(f"MiniZinc finds it with MZN_SOLVER_PATH={out.absolute()}")


def _command() -> list[str]:
    """For this copy of the solver and this Python."""
    root = str(Path(__file__).parents[2])
    start = f"import sys; sys.path.insert(0, {root!r}); from portfolio.cli.flatzinc import main; main()"
    # MiniZinc follows links, which would lead out of a virtual environment.
    return ["/bin/sh", "-c", 'exec "$0" "$@"', sys.executable, "-P", "-c", start]
