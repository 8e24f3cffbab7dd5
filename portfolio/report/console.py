"""The two streams. Names from users are printed as they are, never as markup."""

from collections.abc import Sequence

from rich.console import Console
from rich.table import Table

MOST_FAULTS_SHOWN = 50
UNWRAPPED = 1000

out = Console(markup=False, highlight=False, emoji=False, soft_wrap=True)
err = Console(markup=False, highlight=False, emoji=False, soft_wrap=True, stderr=True)


def show_table(table: Table) -> None:
    """Cells wrap to fit a terminal, but not in a file or a pipe."""
    console = out if out.is_terminal else Console(markup=False, highlight=False, emoji=False, width=UNWRAPPED)
    console.print(table, soft_wrap=False)


def print_faults(faults: Sequence[str]) -> None:
    if faults:
        err.print(
            f"DO NOT PUBLISH THESE RESULTS: {len(faults)} contradiction(s) or broken run(s)", style="bold red"
        )
    for fault in faults[:MOST_FAULTS_SHOWN]:
        err.print(f"  {fault}", style="red")
    if len(faults) > MOST_FAULTS_SHOWN:
        err.print(f"  and {len(faults) - MOST_FAULTS_SHOWN} more", style="red")
