from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from portfolio.cli.app import app
from portfolio.report.console import out, show_table


@app.command()
def fetch(
    sets: Annotated[
        list[str] | None, Argument(help="Such as rcpsp/j30, or rcpsp for all its sets. None lists them.")
    ] = None,
    mirror: Annotated[str | None, Option(help="An address or folder to use instead of GitHub's.")] = None,
    origins: Annotated[Path | None, Option(help="Your own CSV of set,repository,commit,folder.")] = None,
) -> None:
    """Download public instance sets into the data folder."""
    from rich.table import Table

    from portfolio.public.fetch import fetch_sets, origins_in
    from portfolio.public.sets import data_folder

    for each in fetch_sets(sets or (), mirror, origins):
        out.print(f"{each.set}: {each.files:,} files, {each.added:,} of them new, in {each.folder}")
        if each.authors:
            out.print(f"  Please cite {each.authors}.")
    if not sets:
        table = Table("set", "files here", "authors", "repository", "its licence", box=None)
        for origin in origins_in(origins):
            here = len(list((data_folder() / origin.set).glob("[!.]*")))
            table.add_row(origin.set, str(here), origin.authors, origin.repository, origin.licence)
        show_table(table)
        out.print(f"The data folder is {data_folder()}")
