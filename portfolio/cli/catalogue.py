import portfolio
from portfolio.cli.app import Plugins, app


@app.command("list")
def catalogue(plugins: Plugins = None) -> None:
    """List the problems, propagators, searches and engines."""
    from portfolio.report.terminal import print_frame

    for kind, entries in portfolio.catalogue(plugins=plugins or ()).groupby("kind", sort=False):
        used = [name for name in entries.columns if name != "kind" and (entries[name] != "").any()]
        print_frame(entries[used].rename(columns={"name": str(kind)}))
