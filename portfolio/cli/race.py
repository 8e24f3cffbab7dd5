import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from portfolio.cli.app import Data, Plugins, Seed, app, finish, key_values
from portfolio.cli.solve import print_row
from portfolio.report.console import err, out

if TYPE_CHECKING:
    from portfolio.solvers.race.referee import Event

SHOWN = ("instance", "status", "objective", "bound", "found_by", "proved_by", "cpus", "time", "notes")
HAPPENINGS = {"solution": "found {}", "bound": "bound {}", "proof": "ends the race", "lost": "is lost"}


@app.command()
def race(
    problem: Annotated[str, Option(help="See `portfolio list`.")],
    file: Annotated[Path | None, Argument(help="An instance file; FILE#3 is the third in it.")] = None,
    workers: Annotated[
        int | None,
        Option(help="Racers, a CPU each. Default: those of --config, else this machine's, up to 8."),
    ] = None,
    time_limit: Annotated[float | None, Option(help="CPU seconds for each racer.")] = None,
    seed: Seed = 1,
    upper_bound: Annotated[int | None, Option(help="Accept only an objective of at most this.")] = None,
    config: Annotated[Path | None, Option(help="Race the solvers of this config.")] = None,
    best_of: Annotated[Path | None, Option(help="Race the best portfolio of this result folder.")] = None,
    address: Annotated[str | None, Option(help="A Ray cluster. Default: a private one.")] = None,
    model: Annotated[list[str] | None, Option(help="A model option, as KEY=VALUE. May be repeated.")] = None,
    generate: Annotated[list[str] | None, Option(help="As for `solve`, instead of FILE.")] = None,
    data: Data = None,
    plugins: Plugins = None,
    as_json: Annotated[bool, Option("--json", help="Print the whole row as JSON.")] = False,
) -> None:
    """Run several solvers on one instance, sharing what they find. Ctrl-C prints the best so far."""
    from portfolio.distributed.race import race_file

    solved = race_file(
        file,
        problem,
        workers=workers,
        time_limit=time_limit,
        seed=seed,
        upper_bound=upper_bound,
        model=key_values(model, "a model option"),
        generate=key_values(generate, "a generator option"),
        config=config,
        best_of=best_of,
        address=address,
        plugins=plugins or (),
        data=data or (),
        on_event=_print_event,
        notify=err.print,
    )
    if as_json:
        print(json.dumps(solved.row))
    else:
        print_row(solved.row, SHOWN, solved.text)
        for racer in solved.row.get("racers", ()):
            out.print(
                f"{'racer':<12} {racer['name']}: {racer['improvements']} improvements, "
                f"{racer['backtracks']:,} backtracks, {racer['time']:.2f} s"
            )
    finish(solved.faults, solved.interrupted)


def _print_event(event: "Event") -> None:
    err.print(f"{event.time:8.2f} s  {event.racer} {HAPPENINGS[event.kind].format(event.value)}")
