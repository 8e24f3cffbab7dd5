"""The application that commands register with, and their exit codes."""

from collections.abc import Sequence
from typing import Any

import typer

from portfolio.errors import InputError
from portfolio.report.console import print_faults

FAULT, BAD_INPUT, INTERRUPTED = 1, 2, 130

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
    from portfolio.experiment.document import parse_value

    try:
        return parse_value(text)
    except ValueError:
        raise InputError(f"cannot read {text!r} as a YAML value") from None
