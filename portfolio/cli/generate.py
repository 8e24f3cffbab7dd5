from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import portfolio
from portfolio.cli.app import app, yaml_value
from portfolio.errors import InputError


@app.command()
def generate(
    problem: Annotated[str, Argument(help="See `portfolio list`, also for the options.")],
    options: Annotated[list[str] | None, Argument(help="Such as jobs=15 machines=10.")] = None,
    count: int = 1,
    seed: int = 1,
    out: Annotated[Path, Option(help="The folder to write to.")] = Path(),
) -> None:
    """Write random instances to files, and print their paths."""
    given = {"count": count, "seed": seed}
    for option in options or []:
        key, equals, value = option.partition("=")
        if not equals or key in ("problem", "out"):
            raise InputError(f"expected a generator option as KEY=VALUE, not {option!r}")
        given[key] = yaml_value(value)
    for path in portfolio.generate(problem, out=out, **given)["path"]:
        print(path)
