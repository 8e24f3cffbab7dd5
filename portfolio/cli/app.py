"""The application that commands register with, and their exit codes."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from portfolio.errors import InputError
from portfolio.report.console import print_faults

FAULT, BAD_INPUT, INTERRUPTED = 1, 2, 130

Plugins = Annotated[list[Path] | None, typer.Option("--plugin", help="A plug-in's file. May be repeated.")]
Data = Annotated[
    list[Path] | None, typer.Option(help="A .dzn or .json file for a .mzn model. May be repeated.")
]
Seed = Annotated[int, typer.Option(help="The seed of all random choices.")]

app = typer.Typer(
    help="Learn which propagators and searches win on your instances.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def finish(faults: Sequence[str], interrupted: bool = False) -> None:
    print_faults(faults)
    raise typer.Exit(INTERRUPTED if interrupted else FAULT if faults else 0)


def yaml_value(text: str) -> Any:
    """An argument written as it would be in a config."""
    from portfolio.reading.document import parse_value

    try:
        return parse_value(text)
    except ValueError:
        raise InputError(f"cannot read {text!r} as a YAML value") from None


def key_values(arguments: Iterable[str] | None, what: str) -> dict[str, Any]:
    """From arguments such as `jobs=15`."""
    given = {}
    for argument in arguments or ():
        key, equals, value = argument.partition("=")
        if not equals:
            raise InputError(f"expected {what} as KEY=VALUE, not {argument!r}")
        if key in given:
            raise InputError(f"the key {key!r} is given twice")
        given[key] = yaml_value(value)
    return given
