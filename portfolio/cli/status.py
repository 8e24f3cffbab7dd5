import json
from dataclasses import asdict
from datetime import timedelta
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from portfolio.cli.app import app
from portfolio.report.console import out

MOST_FAULTS_SHOWN = 5


@app.command()
def status(
    folder: Annotated[Path, Argument(help="A result folder.")],
    as_json: Annotated[bool, Option("--json", help="Print it as JSON.")] = False,
) -> None:
    """Show how far an experiment is, whether it runs here, in a job or under Slurm."""
    from portfolio.distributed.watching import status_of
    from portfolio.results.activity import Activity

    found = status_of(folder)
    done, activity = found.statuses.total(), found.activity
    left = found.planned - done
    if as_json:
        facts = {"version": 1, **vars(found), "done": done, "left": left, **asdict(activity or Activity())}
        print(json.dumps({name: value for name, value in facts.items() if name != "activity"}))
        return
    out.print(f"{found.name}: {found.state}" + f" ({found.detail})" * bool(found.detail))
    lines = {"runs": f"{done:,} done and {left:,} left, of {found.planned:,}"}
    if done:
        lines["statuses"] = ", ".join(f"{count:,} {name}" for name, count in sorted(found.statuses.items()))
    if activity:
        lines["workers"] = f"{activity.busy:,} busy of {activity.workers:,}, on {activity.nodes:,} node(s)"
        lines["workers"] += f"; {activity.deaths:,} died" * bool(activity.deaths)
        seconds = activity.seconds_left
        lines["time left"] = (
            "not known yet" if seconds is None else f"about {timedelta(seconds=round(seconds))}"
        )
    lines["faults"] = f"{len(found.faults):,}" if found.faults else "none"
    for name, text in lines.items():
        out.print(f"{name:<12} {text}")
    for fault in found.faults[:MOST_FAULTS_SHOWN]:
        out.print(f"  {fault}", style="red")
    if len(found.faults) > MOST_FAULTS_SHOWN:
        out.print(f"  and {len(found.faults) - MOST_FAULTS_SHOWN:,} more", style="red")
