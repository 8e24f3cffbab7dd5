from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import portfolio
from portfolio.cli.app import Plugins, Seed, app, key_values
from portfolio.errors import InputError


@app.command()
def generate(
    problem: Annotated[str, Argument(help="See `portfolio list`, also for the options.")],
    options: Annotated[list[str] | None, Argument(help="Such as jobs=15 machines=10.")] = None,
    count: Annotated[int, Option(help="How many instances to write.")] = 1,
    seed: Seed = 1,
    out: Annotated[Path, Option(help="The folder to write to.")] = Path(),
    plugins: Plugins = None,
) -> None:
    """Write random instances to files, and print their paths."""
    given = {"count": count, "seed": seed} | key_values(options, "a generator option")
    for key in given.keys() & {"problem", "out", "plugins"}:
        raise InputError(f"{key} is not a generator option")
    for path in portfolio.generate(problem, out=out, plugins=plugins or (), **given)["path"]:
        print(path)
