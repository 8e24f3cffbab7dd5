"""An experiment, read and validated: every instance by every solver by every seed."""

import functools
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from portfolio.experiment.batch import Batch
from portfolio.experiment.instances import Instance, Library, uniquely_named
from portfolio.experiment.solvers import named_solvers
from portfolio.experiment.study import Study, read_study
from portfolio.problems.base import Problem, problem_named
from portfolio.public.sets import credit, set_of
from portfolio.reading.document import Document
from portfolio.reading.text import printable, user_path
from portfolio.solvers.heuristic import backend_for
from portfolio.spec.bundles import Bundle, from_path
from portfolio.spec.config import Config, Limits
from portfolio.spec.keys import digest, told_apart
from portfolio.spec.plugins import active_plugin, installed_plugins, load_plugins
from portfolio.spec.run import Run
from portfolio.spec.settings import Settings
from solver_core.errors import ModelError, unknown

QUICKSTART = Path(__file__).parent.parent / "quickstart.yaml"
MAX_RUNS = 2_000_000


@dataclass(frozen=True)
class Plan:
    name: str
    problem: str
    instances: list[Instance]
    solvers: dict[str, Settings]
    seeds: tuple[int, ...]
    limits: Limits
    baseline: str | None
    study: Study = Study()  # noqa: RUF009 (frozen)
    plugins: tuple[Bundle, ...] = ()  # a node calls `load_plugins` on them before it unpickles any run

    def run(self, key: str, instance: str, solver: str, seed: int) -> Run:
        data = self._instances_by_name[instance].data
        return Run(key, self.problem, instance, data, solver, self.solvers[solver], seed, self.limits)

    @functools.cached_property
    def _instances_by_name(self) -> dict[str, Instance]:
        return {instance.name: instance for instance in self.instances}

    def record(self) -> dict[str, Any]:
        """What the journal keeps of it: enough to name, check and tabulate the runs."""
        limits = self.limits.model_dump(exclude_defaults=True)
        instance_keys = told_apart(digest([self.problem, instance.data]) for instance in self.instances)
        solver_keys = told_apart(
            digest([settings, limits, *self.study.key_parts()]) for settings in self.solvers.values()
        )
        sets = {set_of(instance.path) for instance in self.instances if instance.path}
        return {
            "name": self.name,
            "problem": self.problem,
            **self.study.record(),
            "baseline": self.baseline,
            "limits": limits,
            "plugins": {plugin.digest: plugin.name or plugin.files[0][0] for plugin in self.plugins},
            "credits": [text for text in map(credit, sorted(sets)) if text],
            "seeds": list(self.seeds),
            "solvers": [
                {"name": name, "key": key, **asdict(settings), "variant": settings.variant or ""}
                for (name, settings), key in zip(self.solvers.items(), solver_keys, strict=True)
            ],
            "instances": [
                {
                    "name": instance.name,
                    "key": key,
                    **asdict(instance.bounds),
                    "labels": list(instance.labels),
                }
                for instance, key in zip(self.instances, instance_keys, strict=True)
            ],
        }


def load_plan(path: Path) -> Plan:
    """Raises an InputError for the first fault in the config or in any instance."""
    if str(path) == "quickstart" and not path.is_file():
        path = QUICKSTART
    document = Document(path)
    with document.blame():
        config = Config.parse(document.data)
    plugins = _load_plugins(config, document)
    with document.blame("problem"):
        problem = problem_named(config.problem)
    solvers = named_solvers(config, problem, document)
    with document.blame():
        if config.baseline is not None and config.baseline not in solvers:
            raise ModelError(unknown("solver", config.baseline, solvers), ("baseline",))
        if len(set(config.seeds)) < len(config.seeds):
            raise ModelError("a seed is given twice", ("seeds",))
        if config.limits.time is None and config.limits.backtracks is None:
            raise ModelError("limits needs `time` or `backtracks`", ("limits",))
    study, solvers = read_study(config, solvers, document)
    instances = _instances(config, problem, document, len(solvers) * len(config.seeds))
    with document.blame("replay", "trees"):
        study.require_trees(problem.name, instances, config.seeds)
    used = sorted({digest for settings in solvers.values() for digest in settings.plugins})
    plugins += [bundle for bundle in map(active_plugin, used) if bundle not in plugins]
    name = config.name or printable(path.stem)
    plan = Plan(
        name,
        problem.name,
        instances,
        solvers,
        config.seeds,
        config.limits,
        config.baseline,
        study,
        tuple(plugins),
    )
    for name, settings in solvers.items():
        with document.blame("solvers" if name in config.solvers else "grid", name):
            backend_for(problem, settings.engine).try_out(plan.run("", plan.instances[0].name, name, 0))
    return plan


def _load_plugins(config: Config, document: Document) -> list[Bundle]:
    plugins = []
    for position, file in enumerate(config.plugins):
        with document.blame("plugins", position):
            plugins.append(from_path(document.path.parent / user_path(file)))
    load_plugins([*installed_plugins(), *plugins])
    return plugins


def _instances(config: Config, problem: Problem[Any], document: Document, runs_each: int) -> list[Instance]:
    """Too many are refused before any is generated."""

    def refuse_above_limit(count: int) -> None:
        if count * runs_each > MAX_RUNS:
            raise ModelError(f"this makes {count * runs_each:,} runs or more; the limit is {MAX_RUNS:,}")

    expected = 0
    for position, source in enumerate(config.instances):
        with document.blame("instances", position, "generate"):
            expected += 1 if source.generate is None else Batch(problem, source.generate).size
            refuse_above_limit(expected)
    library, instances = Library(problem), []
    for position, source in enumerate(config.instances):
        with document.blame("instances", position):
            instances += library.from_source(source, document.path.parent)
            refuse_above_limit(len(instances))
    with document.blame("instances"):
        return uniquely_named(instances)
