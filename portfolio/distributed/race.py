"""One race on Ray, outside any experiment."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from portfolio.distributed.pool import local_cpus
from portfolio.distributed.racers import RayTrack
from portfolio.distributed.session import is_embedded, ray_session
from portfolio.errors import InputError, as_input_error
from portfolio.execution.interrupts import termination_as_interrupt
from portfolio.execution.single import Solved, one_instance, solve_run
from portfolio.experiment.solvers import named_solvers
from portfolio.problems.base import Problem, problem_named
from portfolio.reading.document import Document
from portfolio.reading.text import user_path
from portfolio.solvers.race.backend import Race
from portfolio.solvers.race.lineup import Lineup, racer_runs, settled
from portfolio.solvers.race.referee import Event
from portfolio.solvers.settings import settings_for
from portfolio.spec.config import Config, Limits, SolverConfig
from portfolio.spec.plugins import active_plugin, use_plugins
from portfolio.spec.run import Run
from portfolio.spec.settings import NATIVE, Settings
from solver_core.errors import ModelError

MOST_DEFAULT_WORKERS = 8


def race_file(
    file: Path | None,
    problem_name: str,
    *,
    workers: int | None = None,
    time_limit: float | None = None,
    seed: int = 1,
    upper_bound: int | None = None,
    model: dict[str, Any] | None = None,
    generate: dict[str, Any] | None = None,
    config: Path | None = None,
    best_of: Path | None = None,
    address: str | None = None,
    plugins: Iterable[Path] = (),
    data: Sequence[Path] = (),
    on_event: Callable[[Event], None] = lambda event: None,
    notify: Callable[[str], None] = lambda message: None,
) -> Solved:
    """`time_limit` is for each racer, and so about the elapsed time."""
    if sum(bool(source) for source in (config, best_of, model)) > 1:
        raise InputError("give only one of --config, --best-of and --model: a line-up has its own models")
    document = Document(config) if config else None
    given = _lineup_config(document, problem_name) if document else None
    own_plugins = [config.parent / user_path(name) for name in given.plugins] if config and given else []
    use_plugins([*plugins, *own_plugins])
    with as_input_error():
        problem = problem_named(problem_name)
        instance = one_instance(problem, file, generate, data)
        usual = min(local_cpus(), MOST_DEFAULT_WORKERS)
        if document and given:
            lineup = named_solvers(given, problem, document)
            usual = len(lineup)
        elif best_of:
            lineup = _best_of(best_of, problem, max(1, workers or usual))
        else:
            settings_for(problem, SolverConfig(model=model or {}))
            lineup = settled(problem, {}, model or {})
        solver = {"engine": Race.name, "workers": usual if workers is None else workers}
        settings = settings_for(problem, SolverConfig.parse(solver | {"model": _first(lineup).model or {}}))
        limits = Limits.parse({"time": time_limit})
        limits = limits.model_copy(update={"time": limits.time and limits.time * settings.cpus})
        run = Run(
            "", problem.name, instance.name, instance.data, Race.name, settings, seed, limits, upper_bound
        )
        digests = {digest for racer in racer_runs(run, lineup) for digest in racer.settings.plugins}
        bundles = [active_plugin(digest) for digest in sorted(digests)]
        sign = -1 if problem.sense(instance.data) == "maximize" else 1

        def announce(event: Event) -> None:
            on_event(replace(event, value=event.value and sign * event.value))

        track = partial(RayTrack, plugins=bundles, notify=notify, same_files=is_embedded(address))
        with ray_session(address, run.cpus), termination_as_interrupt():
            return solve_run(run, instance, lambda run: Race(run, lineup, track, announce))


def _first(lineup: Lineup) -> Settings:
    return next(iter(lineup.values()))


def _lineup_config(document: Document, problem_name: str) -> Config:
    """An experiment's config, of which only the solvers are needed."""
    with document.blame():
        unused = {"problem": problem_name, "instances": ["none"]}
        config = Config.parse(unused | document.data if isinstance(document.data, dict) else document.data)
    with document.blame("problem"):
        if config.problem.strip().lower() != problem_name.strip().lower():
            raise ModelError(f"this config is for {config.problem}, not {problem_name}")
    return config


def _best_of(folder: Path, problem: Problem[Any], count: int) -> Lineup:
    """Of an experiment's solvers that can race, those that do best side by side."""
    from portfolio.analysis.costs import Criteria  # pandas is slow to import
    from portfolio.analysis.findings import Comparison
    from portfolio.analysis.portfolios import best_solvers
    from portfolio.results.loading import dataset_of, load_results

    results = load_results(folder)
    if results.plan["problem"] != problem.name:
        raise InputError(f"holds results for {results.plan['problem']}, not {problem.name}", folder)
    if results.faults:
        raise InputError(f"has results that cannot be trusted: {results.faults[0]}", folder)
    stored = {
        entry["name"]: SolverConfig(
            propagators=tuple(entry["propagators"]),
            search=entry["search"],
            model=entry["model"] or {},
            learning=entry.get("learning"),
        )
        for entry in results.plan["solvers"]
        if entry["engine"] == NATIVE
    }
    if not stored:
        raise InputError("has no solver that can race", folder)
    criteria = Criteria(solvers=list(stored), baselines=list(stored))
    names = best_solvers(Comparison(dataset_of(results), criteria).telling_costs, count)
    return {name: _as_it_ran(problem, stored[name]) for name in names}


def _as_it_ran(problem: Problem[Any], solver: SolverConfig) -> Settings:
    """A plan spells out default propagators, which must not read as a choice that restricts the search."""
    settings = settings_for(problem, solver.model_copy(update={"propagators": ()}))
    named = settings_for(problem, solver.model_copy(update={"search": "static"}))
    return replace(settings, propagators=named.propagators, plugins=settings.plugins + named.plugins)
