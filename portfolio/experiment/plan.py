"""An experiment, read and validated: every instance by every solver by every seed."""

import functools
from collections.abc import Callable
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from portfolio.experiment.batch import Batch
from portfolio.experiment.instances import Instance, Library, uniquely_named
from portfolio.experiment.solvers import named_solvers
from portfolio.experiment.spanning import config_for
from portfolio.experiment.study import Study, read_study
from portfolio.problems.base import Problem, problem_named
from portfolio.public.sets import credit, set_of
from portfolio.reading.document import Document
from portfolio.reading.text import plain_path, printable, user_path
from portfolio.solvers.heuristic import backend_for
from portfolio.spec.bundles import Bundle, from_path
from portfolio.spec.config import Config, Flattening, Limits
from portfolio.spec.keys import digest, told_apart
from portfolio.spec.plugins import active_plugin, installed_plugins, load_plugins
from portfolio.spec.run import Run
from portfolio.spec.settings import Settings
from solver_core.errors import ModelError, unknown

QUICKSTART = Path(__file__).parent.parent / "quickstart.yaml"
MAX_RUNS = 2_000_000


class Part(NamedTuple):
    """What is done on the instances of one problem."""

    solvers: dict[str, Settings]
    study: Study

    def solver_keys(self, limits: dict[str, Any]) -> list[str]:
        return told_apart(digest([each, limits, *self.study.key_parts()]) for each in self.solvers.values())


@dataclass(frozen=True)
class Plan:
    name: str
    instances: list[Instance]
    parts: dict[str, Part]  # by problem. Their solvers have the same names.
    seeds: tuple[int, ...]
    limits: Limits
    baseline: str | None
    plugins: tuple[Bundle, ...] = ()  # a node calls `load_plugins` on them before it unpickles any run
    pilot: dict[str, Any] | None = None  # how far it is scaled down
    min_baseline: float = 0.0
    flattening: Flattening = field(default_factory=Flattening)

    @property
    def solvers(self) -> dict[str, Settings]:
        """As they are on the first problem."""
        return next(iter(self.parts.values())).solvers

    def run(self, key: str, instance: str, solver: str, seed: int) -> Run:
        found = self._instances_by_name[instance]
        settings = self.parts[found.problem].solvers[solver]
        return Run(
            key,
            found.problem,
            instance,
            found.data,
            solver,
            settings,
            seed,
            self.limits,
            flattening=self.flattening,
        )

    @functools.cached_property
    def _instances_by_name(self) -> dict[str, Instance]:
        return {instance.name: instance for instance in self.instances}

    def record(self) -> dict[str, Any]:
        """What the journal keeps of it: enough to name, check and tabulate the runs."""
        limits = self.limits.model_dump(exclude_defaults=True)
        instance_keys = told_apart(digest([instance.problem, instance.data]) for instance in self.instances)
        (_, first), *others = self.parts.items()
        other_keys = {problem: part.solver_keys(limits) for problem, part in others}
        sets = {set_of(instance.path) for instance in self.instances if instance.path}
        return {
            "name": self.name,
            "problem": ", ".join(self.parts),
            **first.study.record(),
            "baseline": self.baseline,
            "limits": limits,
            "plugins": {plugin.digest: plugin.name or plugin.files[0][0] for plugin in self.plugins},
            "credits": [text for text in map(credit, sorted(sets)) if text],
            **({"min_baseline": self.min_baseline} if self.min_baseline else {}),
            **({"pilot": self.pilot} if self.pilot else {}),
            "seeds": list(self.seeds),
            "solvers": [
                {
                    "name": name,
                    "key": key,
                    **asdict(first.solvers[name]),
                    "variant": ", ".join(
                        filter(None, (part.solvers[name].variant for part in self.parts.values()))
                    ),
                    **(
                        {"keys": {problem: keys[k] for problem, keys in other_keys.items()}} if others else {}
                    ),
                }
                for k, (name, key) in enumerate(zip(first.solvers, first.solver_keys(limits), strict=True))
            ],
            "instances": [
                {
                    "name": instance.name,
                    "key": key,
                    **asdict(instance.bounds),
                    "labels": list(instance.labels),
                    **({"problem": instance.problem} if others else {}),
                }
                for instance, key in zip(self.instances, instance_keys, strict=True)
            ],
        }


Sample = Callable[[list[Instance]], list[Instance]]


def load_plan(
    path: Path, adjusted: Callable[[Config], Config] = lambda config: config, sample: Sample | None = None
) -> Plan:
    """Raises an InputError for the first fault in the config or in any instance."""
    if str(path) == "quickstart" and not path.is_file():
        path = QUICKSTART
    document = Document(path)
    with document.blame():
        config = adjusted(Config.parse(document.data))
    plugins = _load_plugins(config, document)
    problems = _problems(config, document)
    distinct = list(dict.fromkeys(problems))
    parts = {each.name: _part(config_for(config, each, distinct), each, document) for each in distinct}
    first = parts[problems[0].name]
    instances = _instances(config, problems, document, len(first.solvers) * len(config.seeds), sample)
    with document.blame("replay", "trees"):
        for problem, part in parts.items():
            part.study.require_trees(
                problem, (each for each in instances if each.problem == problem), config.seeds
            )
    used = {digest for part in parts.values() for each in part.solvers.values() for digest in each.plugins}
    plugins += [bundle for bundle in map(active_plugin, sorted(used)) if bundle not in plugins]
    name = config.name or printable(plain_path(path).stem)
    plan = Plan(
        name,
        instances,
        parts,
        config.seeds,
        config.limits,
        config.baseline,
        tuple(plugins),
        flattening=config.flattening,
        min_baseline=config.min_baseline,
    )
    for problem, instance in {each.problem: each for each in reversed(instances)}.items():
        for name, settings in parts[problem].solvers.items():
            with document.blame("solvers" if name in config.solvers else "grid", name):
                backend_for(problem_named(problem), settings.engine).try_out(
                    plan.run("", instance.name, name, 0)
                )
    return plan


def _problems(config: Config, document: Document) -> list[Problem[Any]]:
    """Of each entry of `instances`."""
    with document.blame("problem"):
        problem_named(config.problem)
    problems = []
    for position, source in enumerate(config.instances):
        with document.blame("instances", position, "problem"):
            problems.append(problem_named(config.problem_of(source)))
    return problems


def _part(config: Config, problem: Problem[Any], document: Document) -> Part:
    solvers = named_solvers(config, problem, document)
    with document.blame():
        if config.baseline is not None and config.baseline not in solvers:
            raise ModelError(unknown("solver", config.baseline, solvers), ("baseline",))
        if len(set(config.seeds)) < len(config.seeds):
            raise ModelError("a seed is given twice", ("seeds",))
        if config.limits.time is None and config.limits.backtracks is None:
            raise ModelError("limits needs `time` or `backtracks`", ("limits",))
    study, solvers = read_study(config, solvers, document)
    return Part(solvers, study)


def _load_plugins(config: Config, document: Document) -> list[Bundle]:
    plugins = []
    for position, file in enumerate(config.plugins):
        with document.blame("plugins", position):
            plugins.append(from_path(document.path.parent / user_path(file)))
    load_plugins([*installed_plugins(), *plugins])
    return plugins


def _instances(
    config: Config, problems: list[Problem[Any]], document: Document, runs_each: int, sample: Sample | None
) -> list[Instance]:
    """Too many are refused before any is generated. With a sample, only that is generated."""

    def refuse_above_limit(count: int) -> None:
        if count * runs_each > MAX_RUNS:
            raise ModelError(f"this makes {count * runs_each:,} runs or more; the limit is {MAX_RUNS:,}")

    expected = 0
    for position, source in enumerate(config.instances):
        with document.blame("instances", position, "generate"):
            expected += 1 if source.generate is None else Batch(problems[position], source.generate).size
            refuse_above_limit(expected)
    libraries = {problem.name: Library(problem, config.flattening) for problem in problems}
    instances = []
    for position, source in enumerate(config.instances):
        with document.blame("instances", position):
            name = problems[position].name
            label = (name,) if len(libraries) > 1 else ()
            found = libraries[name].from_source(source, document.path.parent, is_lazy=bool(sample))
            instances += [replace(each, problem=name, labels=(*each.labels, *label)) for each in found]
            refuse_above_limit(len(instances))
    with document.blame("instances"):
        return uniquely_named([each.made() for each in sample(instances)] if sample else instances)
