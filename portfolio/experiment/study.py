"""What a config asks for beyond plain runs: replay, tracking and fictional propagators."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from portfolio.analysis.fictional import Fictional
from portfolio.experiment.instances import Instance
from portfolio.experiment.saved_trees import SavedTrees
from portfolio.problems.base import problem_named
from portfolio.reading.document import Document, Where
from portfolio.solvers.settings import merged_options, settings_for
from portfolio.spec.config import Config, Limits, ReplayOptions, SolverConfig
from portfolio.spec.keys import digest
from portfolio.spec.settings import NATIVE, Settings
from solver_core.errors import ModelError, unknown, within
from solver_core.replay.fairness import (
    require_as_strong,
    require_recordable,
    rules_in_force,
)
from solver_core.replay.tree import DEFAULT_MEMORY
from solver_core.rules import expand
from solver_core.search.base import normalized, why_not_recordable

LIMIT_FACTOR = 10  # a replay's default limit, over its recording's
LIMIT_WITHOUT_TIME = 600.0
RECORDABLE_DEFAULT = "cos"  # for a problem whose default search cannot be recorded


@dataclass(frozen=True)
class Replay:
    baseline: str
    repeats: int
    time: float
    matching: bool
    save_trees: bool
    tree_memory: int


@dataclass(frozen=True)
class Study:
    replay: Replay | None = None
    saved: SavedTrees | None = None
    track: bool = False
    what_if: tuple[Fictional, ...] = ()
    keyed: tuple[Any, ...] = ()

    def key_parts(self) -> list[Any]:
        """What a solver's key covers besides its settings and limits."""
        return [*self.keyed, *(["track"] if self.track else [])]

    def record(self) -> dict[str, Any]:
        """The entries of the journal's plan."""
        record: dict[str, Any] = {"mode": "replay" if self.replay else "solve"}
        if self.replay:
            record["replay"] = {"time": self.replay.time, "repeats": self.replay.repeats}
        if passes := self.track + bool(self.replay and self.replay.matching):
            record["further_passes"] = passes
        if self.what_if:
            record["what_if"] = [each.model_dump(exclude_none=True) for each in self.what_if]
        return record

    def require_trees(self, problem: str, instances: Iterable[Instance], seeds: Iterable[int]) -> None:
        if self.saved:
            for instance in instances:
                for seed in seeds:
                    self.saved.path(problem, instance.name, instance.data, seed)


def read_study(
    config: Config, solvers: dict[str, Settings], document: Document
) -> tuple[Study, dict[str, Settings]]:
    """With the solvers as they will run: in a replay, one that names no search takes the baseline's."""
    with document.blame():
        study = Study(track=config.track, what_if=tuple(_fictional(config, solvers)))
        if config.mode == "solve":
            for key in ("replay", "repeats"):
                if getattr(config, key) not in (None, 1):
                    raise ModelError(f"`{key}` needs `mode: replay`", (key,))
            return study, solvers
        if config.baseline is None:
            raise ModelError("a replay needs `baseline:`, the solver whose tree is recorded", ("mode",))
        options = config.replay or ReplayOptions()
        solvers = _with_baseline_search(config, solvers, config.baseline)
        _require_comparable(config, solvers, config.baseline)
        replay = _replay(config, options, config.baseline)
    saved = None
    if options.trees is not None:
        with document.blame("replay", "trees"):
            saved = SavedTrees(document.path.parent / options.trees, solvers[config.baseline])
    # A time limit ends each recording elsewhere, so any change to the group of solvers means a new one.
    keyed = (
        replace(replay, baseline=digest(solvers[config.baseline]), tree_memory=0),
        sorted(map(digest, solvers.values())),
        saved and saved.digest,
    )
    return replace(study, replay=replay, saved=saved, keyed=keyed), solvers


def _replay(config: Config, options: ReplayOptions, baseline: str) -> Replay:
    if options.save_trees and options.trees is not None:
        raise ModelError("these trees are saved already: leave out `save_trees`", ("replay", "save_trees"))
    try:
        memory = Limits.parse({"memory": options.tree_memory}).memory or DEFAULT_MEMORY
    except ModelError as error:
        raise ModelError(f"tree_{error}", ("replay", "tree_memory")) from None
    default = LIMIT_FACTOR * config.limits.time if config.limits.time else LIMIT_WITHOUT_TIME
    time = options.time or default
    return Replay(baseline, config.repeats, time, options.matching, options.save_trees, memory)


def _place(config: Config, solver: str) -> Where:
    return ("solvers", solver) if solver in config.solvers else ("grid",)


def _with_baseline_search(config: Config, solvers: dict[str, Settings], baseline: str) -> dict[str, Settings]:
    def names_no_search(name: str) -> bool:
        if name in config.solvers:
            return config.solvers[name].search is None
        return config.grid is not None and config.grid.searches is None

    problem, search, solvers = problem_named(config.problem), solvers[baseline].search, dict(solvers)
    if not search:  # another backend, which is refused next
        return solvers
    if names_no_search(baseline) and why_not_recordable(search):
        search = normalized(RECORDABLE_DEFAULT)
    for name, settings in solvers.items():
        if names_no_search(name) and settings.engine == NATIVE:
            given = config.solvers.get(name) or SolverConfig(
                propagators=settings.propagators, learning=settings.learning
            )
            model = settings.model or {}
            if name in config.solvers:  # as written, without what the default search switched on
                model = merged_options(config.model, given.model)
            changed = given.model_copy(update={"search": search, "model": model})
            with within(*_place(config, name)):
                solvers[name] = replace(settings_for(problem, changed, config.all_solutions), search=search)
    return solvers


def _require_comparable(config: Config, solvers: dict[str, Settings], baseline: str) -> None:
    for name, settings in solvers.items():
        if settings.engine != NATIVE:
            raise ModelError(
                f"the engine {settings.engine} can neither record nor replay; compare it in `mode: solve`",
                (*_place(config, name), "engine"),
            )
        if settings.learning:
            with within(*_place(config, name)):
                require_recordable(settings.search, learning=True)
    reference = solvers[baseline]
    with within(*_place(config, baseline)):
        problem = problem_named(config.problem)
        if problem.tradeoff(problem.model_options.parse(reference.model or {})):
            raise ModelError(
                "a model with several objectives cannot be replayed; use `mode: solve`", ("model",)
            )
        require_recordable(reference.search)
    for name, settings in solvers.items():
        with within(*_place(config, name)):
            if settings.search != reference.search:
                raise ModelError(
                    f"{name} would replay the tree of {baseline}'s search, {reference.search_text}, and not "
                    f"use {settings.search_text}; give it the same search or none, or use `mode: solve`",
                    ("search",),
                )
            if settings.model != reference.model:
                raise ModelError(
                    f"{name} has other model options than {baseline}, so it may have other variables or drop "
                    "solutions of the tree; give both the same `model:`, or use `mode: solve`",
                    ("model",),
                )
            require_as_strong(name, settings.propagators, baseline, rules_in_force(reference.propagators))


def _fictional(config: Config, solvers: dict[str, Settings]) -> Iterator[Fictional]:
    seen: list[Fictional] = []
    for position, given in enumerate(config.what_if):
        with within("what_if", position):
            if not config.track:
                raise ModelError("fictional propagators need `track: true`")
            spec = Fictional.read(given)
            if spec.solver is not None and spec.solver not in solvers:
                raise ModelError(unknown("solver", spec.solver, solvers), ("solver",))
            if spec in seen or (spec.name and spec.name in [*solvers, *(each.name for each in seen)]):
                raise ModelError(f"two solvers are named {spec.name or spec.label('…')!r}", ("name",))
            chosen = [each for name, each in solvers.items() if spec.solver in (None, name)]
            _require_rules(spec, set().union(*(rules_in_force(each.propagators) for each in chosen)))
        seen.append(spec)
        yield spec


def _require_rules(spec: Fictional, names: set[str]) -> None:
    with within("propagator"):
        spec.require_among(names)
    for rule in expand(names):
        if spec.complexity is not None and spec.covers(rule.name):
            spec.real_complexity(rule.name, rule.cost)
