import importlib
import io
import pkgutil
import sys
from typing import Annotated

import typer

from portfolio import __version__, cli
from portfolio.cli.app import BAD_INPUT, FAULT, app
from portfolio.errors import InputError, RunnerError
from portfolio.report.console import err


def _print_version(asked: bool) -> None:
    if asked:
        print(f"portfolio {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    pass


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):  # an ASCII locale cannot show every name
        sys.stdout.reconfigure(errors="backslashreplace")
    for module in pkgutil.iter_modules(cli.__path__):
        importlib.import_module(f"{cli.__name__}.{module.name}")
    try:
        app(prog_name="portfolio")
    except (InputError, RunnerError) as error:
        err.print(f"error: {error}", style="red")
        sys.exit(BAD_INPUT if isinstance(error, InputError) else FAULT)
