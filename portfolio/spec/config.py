"""The schema of an experiment's YAML file. The manual shows the docstring of each field."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, ConfigDict, Field, model_validator

from solver_core.errors import ModelError
from solver_core.options import Options, field_name

DEFAULT_SECONDS = 60.0


def listed(value: Any) -> Any:
    """One item may stand for a list of one."""
    return value if isinstance(value, list | tuple) else [value]


def _names(value: Any) -> Any:
    return [name for name in value.split(",") if name.strip()] if isinstance(value, str) else value


def _labels(value: Any) -> Any:
    return [f"{key}={each}" for key, each in value.items()] if isinstance(value, dict) else listed(value)


def _bytes(value: Any) -> Any:
    """KB, MB, GB and TB are powers of 1000; KiB, MiB, GiB and TiB, and a bare K, M, G or T, of 1024."""
    if value is None or (type(value) is int and value >= 2**20):
        return value
    match = re.fullmatch(r"(\d{1,9}(?:\.\d+)?) ?([kmgt])(i?b)?", str(value).strip().lower())
    if not match:
        raise ValueError("expected a size with its unit, such as 2GB or 500MB")
    return round(float(match[1]) * (1000 if match[3] == "b" else 1024) ** ("kmgt".index(match[2]) + 1))


Names = Annotated[tuple[str, ...], BeforeValidator(_names)]
Seed = Annotated[int, Field(ge=-(2**63), lt=2**63)]
Label = Annotated[str, Field(min_length=1, max_length=200)]


class Limits(Options):
    time: float | None = Field(None, gt=0)
    """CPU seconds for one run."""
    backtracks: int | None = Field(None, ge=1)
    """Leaves of the search tree, failed or solved, for one run."""
    memory: Annotated[int | None, BeforeValidator(_bytes)] = Field(None, ge=1)
    """The resident size of a run, with its unit, such as `2GB`. KB, MB, GB and TB are powers of 1000; KiB,
    MiB, GiB and TiB, or K, M, G and T, are powers of 1024."""


class SolverConfig(Options):
    """Any other key is an option of the engine."""

    model_config = ConfigDict(extra="allow")

    engine: str | None = None
    """Who does the runs: `portfolio` unless another engine of the catalogue is named."""
    propagators: Names = ()
    """Rules, each as `constraint.rule`, or as the rule alone where the problem leaves no doubt. A constraint
    with none named gets its default."""
    search: Any = None
    """A name, or a name with options, such as `{name: lns, relax: 0.2}`. The default is the problem's."""
    model: dict[str, Any] = Field(default_factory=dict)
    """Options of the problem's model. They take precedence over those at the top level."""
    learning: bool | None = None
    """Whether to learn a nogood from each failure. By default only `auto`, `learning` and `activity` do."""


class Grid(Options):
    propagators: dict[Label, Names] = Field(default_factory=dict)
    """Sets of rules, by name."""
    searches: Any = None
    """A list of searches, or a mapping from names to searches."""
    models: dict[Label, dict[str, Any]] = Field(default_factory=dict)
    """Sets of model options, by name. Solvers are then named `model/propagators/search`."""
    learning: Annotated[tuple[bool, ...], BeforeValidator(listed)] = ()
    """`[false, true]` runs each solver without and with learning, as `NAME/plain` and `NAME/learning`."""


class Source(Options):
    """Exactly one of `files`, `set`, `generate` and `mzn`. A plain string means `files`."""

    problem: str | None = None
    """The problem of these instances, if it is not the config's."""
    mzn: str | None = None
    """A MiniZinc model, or a pattern for several, relative to the config."""
    data: Annotated[
        tuple[Annotated[tuple[str, ...], BeforeValidator(listed)], ...], BeforeValidator(listed)
    ] = ()
    """For `mzn`: one pattern or a list. Each .dzn or .json file makes an instance. The patterns of an inner
    list are read together, as in `[[common.dzn, "cases/*.dzn"]]`."""
    files: str | None = None
    """A file, folder or pattern, relative to the config."""
    set: Label | None = None
    """A set in the data folder, such as `rcpsp/j30`. Its name is a label too."""
    match: Annotated[tuple[str, ...], BeforeValidator(listed)] = ()
    """One pattern or a list, to keep only the instances with such names."""
    generate: dict[str, Any] | None = None
    """`count`, `seed` and the options of the problem's generator. A list of values gives `count` instances
    for each, labelled as in `tasks=30`. Raising `count` adds instances and changes none."""
    labels: Annotated[tuple[Label, ...], BeforeValidator(_labels)] = ()
    """Names for this group of instances in the report. Changing them reruns nothing."""

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if sum(kind is not None for kind in (self.files, self.set, self.generate, self.mzn)) != 1:
            raise ModelError(
                "an entry of instances is a file pattern, `set: NAME`, or `generate: {...}`; or `mzn: MODEL`"
            )
        if self.data and self.mzn is None:
            raise ModelError("`data` needs `mzn`, the model that reads it", ("data",))
        if self.mzn is not None and (self.problem or "minizinc").strip().lower() != "minizinc":
            raise ModelError("`mzn` is for the problem minizinc", ("problem",))
        return self


class Flattening(Options):
    time: float = Field(300.0, gt=0)
    """Elapsed seconds that MiniZinc may take to flatten one instance."""
    memory: Annotated[int, BeforeValidator(_bytes)] = Field(8 * 10**9, ge=1)
    """The resident size that it may reach, with a unit as in `limits`. The default is 8GB."""


class ReplayOptions(Options):
    time: float | None = Field(None, gt=0)
    """CPU seconds for one replay: by default ten times `limits.time`, or 600 without one. A solver that does
    not finish is not repeated."""
    matching: bool = True
    """Measure the share of decisions that the live search would take too, in one more pass per solver."""
    tree_memory: str | None = None
    """A tree beyond this size, 64MB by default, goes to a temporary file as it is recorded."""
    save_trees: bool = False
    """Keep the trees in `trees/` of the result folder."""
    trees: str | None = None
    """Record nothing, and replay the trees in this folder, relative to the config."""


class Config(Options):
    name: Label | None = None
    """Results go to `results/<name>`. The default is the file's stem."""
    problem: str
    """A problem of the catalogue, or of a plug-in. Entries of `instances` may name their own."""
    plugins: Annotated[tuple[str, ...], BeforeValidator(listed)] = ()
    """Files or package folders with your own rules, searches and problems, relative to the config."""
    mode: Literal["solve", "replay"] = "solve"
    """With `replay`, every solver walks the tree that the baseline recorded."""
    instances: Annotated[
        tuple[Annotated[Source, BeforeValidator(lambda v: {"files": v} if isinstance(v, str) else v)], ...],
        BeforeValidator(listed),
        Field(min_length=1),
    ]
    """Where the instances come from."""
    solvers: dict[Label, Annotated[SolverConfig, BeforeValidator(lambda v: {} if v is None else v)]] = Field(
        default_factory=dict
    )
    """The solvers to compare, by name."""
    grid: Grid | None = None
    """Further solvers: every set of propagators with every search, named `propagators/search`."""
    model: dict[str, Any] = Field(default_factory=dict)
    """Options of the problem's model for every solver, unless it says otherwise."""
    all_solutions: bool = False
    """Count the solutions of a problem without an objective. The count is complete if the status is `optimal`
    or `infeasible`. The checker sees the first 1,000 and the last."""
    baseline: Label | None = None
    """The solver that profiles are relative to. The default is the best on each instance."""
    min_baseline: float = Field(0.0, ge=0)
    """Comparisons of time leave out the instances that the baseline finishes in fewer seconds, unless
    `--min-baseline` says otherwise. Changing it reruns nothing."""
    limits: Limits = Limits(time=DEFAULT_SECONDS)
    """Either `time` or `backtracks` is needed. With no `limits` at all, a run gets 60 seconds."""
    seeds: Annotated[tuple[Seed, ...], BeforeValidator(listed), Field(min_length=1)] = (1,)
    """Each solver runs on each instance once for each seed."""
    repeats: int = Field(1, ge=1, le=1000)
    """Timed replays per solver. Solvers take turns, and the row keeps the median."""
    track: bool = False
    """Measure each rule's useful and fruitless time, in one more pass per solver."""
    what_if: Annotated[tuple[Any, ...], BeforeValidator(listed)] = ()
    """Fictional propagators, such as `energetic:reduce=0.9`. They need `track`."""
    replay: ReplayOptions | None = None
    """Settings for `mode: replay`."""
    flattening: Flattening = Flattening()
    """Limits for turning a MiniZinc model into FlatZinc, which happens before any run."""

    @model_validator(mode="before")
    @classmethod
    def _problem_of_the_entries(cls, data: Any) -> Any:
        """`problem` may be left out if every entry has its own."""
        if not isinstance(data, dict) or "problem" in map(field_name, data):
            return data
        entries = [each if isinstance(each, dict) else {} for each in listed(data.get("instances"))]
        own = [each.get("problem") or ("mzn" in each and "minizinc") for each in entries]
        return data | {"problem": own[0]} if own and all(own) else data

    def problem_of(self, source: Source) -> str:
        return source.problem or (self.problem if source.mzn is None else "minizinc")
