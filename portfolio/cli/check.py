import math
from datetime import timedelta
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
    runs = portfolio.check(config, address=address)
    sizes = " × ".join(f"{runs[name].nunique():,} {name}(s)" for name in ("instance", "solver", "seed"))
    out.print(f"{config} is valid: {sizes} = {len(runs):,} runs")
    out.print(f"Solvers: {', '.join(runs['solver'].unique())}")
    if (seconds := runs["time_limit"].sum()) < timedelta.max.total_seconds():
        out.print(f"At most {timedelta(seconds=math.ceil(seconds))} of CPU time")
