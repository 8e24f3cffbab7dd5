import portfolio
from portfolio.cli.app import Plugins, app


@app.command("list")
def catalogue(plugins: Plugins = None) -> None:
    """List the problems, propagators, searches and engines."""
    from portfolio.experiment.plugins import use_plugins
    from portfolio.report.terminal import print_frame

    use_plugins(plugins or ())
    for kind, entries in portfolio.catalogue().groupby("kind", sort=False):
        used = [name for name in entries.columns if name != "kind" and (entries[name] != "").any()]
        print_frame(entries[used].rename(columns={"name": str(kind)}))
