import math
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import portfolio
from portfolio.cli.app import app
from portfolio.report.console import out


@app.command()
def check(
    config: Annotated[Path, Argument(help="The experiment's YAML file.")],
    address: Annotated[
        str | None, Option(help="A Ray cluster, whose nodes must have the outside solvers.")
    ] = None,
) -> None:
    """Validate a config and its instances, and run nothing."""
    from portfolio.report.tables import number

    runs = portfolio.check(config, address=address)
    sizes = " × ".join(f"{runs[name].nunique():,} {name}(s)" for name in ("instance", "solver", "seed"))
    out.print(f"{config} is valid: {sizes} = {len(runs):,} runs")
    out.print(f"Solvers: {', '.join(runs['solver'].unique())}")
    if math.isfinite(hours := runs["core_hours"].sum()):
        out.print(f"At most {number(hours)} core-hours, besides set-up")
    else:
        out.print("Without a time limit, there is no bound on its core-hours: try `run --pilot`")
