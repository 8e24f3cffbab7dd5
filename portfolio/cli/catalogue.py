import portfolio
from portfolio.cli.app import app


@app.command("list")
def catalogue() -> None:
    """List the problems, propagators and searches."""
    from portfolio.report.terminal import print_frame

    for kind, entries in portfolio.catalogue().groupby("kind", sort=False):
        used = [name for name in entries.columns if name != "kind" and (entries[name] != "").any()]
        print_frame(entries[used].rename(columns={"name": str(kind)}))
