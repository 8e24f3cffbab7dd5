"""The two kinds of search plug-in, and their catalogue."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Literal, TypeVar

from pydantic import AfterValidator

from solver_core.engine.domains import NONE
from solver_core.engine.store import Store
from solver_core.errors import ModelError
from solver_core.kernels.struct import Struct, virtual
from solver_core.options import Options
from solver_core.registry import Registry, summary_of
from solver_core.search.choice import BRANCH, DONE, Choice
from solver_core.search.progress import Progress
from solver_core.setup import Setup

# What `Search.advance` returns.
WORKING, SOLUTION, EXHAUSTED, LIMIT = range(4)


class Strategy(Struct):
    """Anything that can be named as a search. `__init__` runs in Python, after the rules are posted."""

    options: ClassVar[type[Options]] = Options
    why_not_recordable: ClassVar[str | None] = None  # what keeps a replay from repeating its tree
    why_not_learning: ClassVar[str | None] = None
    learns: ClassVar[Literal["if asked", "where it pays", "always"]] = "if asked"

    def __init__(self, setup: Setup, options: Any) -> None:
        pass

    @classmethod
    def obstacle_to_recording(cls, options: Any) -> str | None:
        """For a search whose `why_not_recordable` depends on its options."""
        return cls.why_not_recordable

    @classmethod
    def under_named_rules(cls) -> dict[str, Any]:
        """Options that it takes by default when the user names propagators, so that those do the work."""
        return {}

    def loses_optimum(self) -> str | None:
        """Why exhausting this search proves nothing about the optimum or feasibility; None if it does."""
        return None

    def skips_solutions(self) -> bool:
        """Whether it leaves out solutions that are no better than others, and so cannot count them."""
        return False

    def can_end(self) -> bool:
        """False if only a limit stops it."""
        return True

    def own_rules(self) -> tuple[str, ...]:
        """Names for whatever works on the constraints beside the rules chosen for the run."""
        return ()


class Brancher(Strategy):
    """Chooses the branches of a depth-first search."""

    @virtual
    def choose(self, store: Store, choice: Choice) -> int:
        """Fill in `choice` and return BRANCH; or return DONE, or DEAD_END to give up on this node."""
        raise NotImplementedError

    @virtual
    def on_failure(self, store: Store, variable: int) -> None:
        """Called at each failed node with the variable last branched on, or NONE at the root."""

    def driver(self, setup: Setup) -> "Search | None":
        """What runs it when it is the whole search, if not one depth-first tree."""
        return None

    def needs_learning(self) -> bool:
        return False

    def decide(self, store: Store, choice: Choice) -> int:
        """As `choose`, but DONE only at a solution: variables left open are fixed in order."""
        verdict = self.choose(store, choice)
        if verdict == DONE:
            x = store.first_open()
            if x != NONE:
                verdict = choice.assign(x, store.min(x))
        if verdict == BRANCH and len(choice.projections):
            x = choice.projections[0].due_before(store, choice.variable)
            if x != NONE:
                return choice.assign(x, store.min(x))
        return verdict


class Search(Strategy):
    """Explores in compiled code, and can be resumed after any return."""

    why_not_recordable: ClassVar[str | None] = "it does not say that it works through `Progress` alone"

    @virtual
    def advance(self, store: Store, progress: Progress) -> int:
        """SOLUTION, EXHAUSTED, LIMIT (of backtracks), or WORKING when it needs fuel or room."""
        raise NotImplementedError

    def make_room(self, store: Store) -> None:
        """Called in Python before each `advance`, after the store has grown."""

    def finds_solutions_without_store(self) -> bool:
        return False

    def live_brancher(self) -> Brancher | None:
        """Whoever makes its decisions, for a replay to compare with; None if no single brancher does."""
        return None


@dataclass(frozen=True)
class SearchEntry:
    name: str
    strategy: type[Strategy]
    source: str

    @property
    def summary(self) -> str:
        return summary_of(self.strategy)


SEARCHES: Registry[SearchEntry] = Registry("search", "solver_core.search")
StrategyClass = TypeVar("StrategyClass", bound=type[Strategy])


def search(name: str, *, source: str = "") -> Callable[[StrategyClass], StrategyClass]:
    """Register a `Brancher` or a `Search`."""

    def register(strategy: StrategyClass) -> StrategyClass:
        SEARCHES.add(name, SearchEntry(name, strategy, source))
        return strategy

    return register


SearchSpec = str | Mapping[str, Any]  # a name, or {"name": ..., option: value, ...}


def _parse(spec: SearchSpec) -> tuple[SearchEntry, Options]:
    given = dict(spec) if isinstance(spec, Mapping) else {"name": spec}
    name = given.pop("name", None)
    if not isinstance(name, str):
        raise ModelError("a search is a name, or options with a name, such as {name: lns, relax: 0.2}")
    entry = SEARCHES[name.strip().lower()]
    return entry, entry.strategy.options.parse(given)


def normalized(spec: SearchSpec) -> dict[str, Any]:
    """The same for any two ways of writing one search. Raises a ModelError for a wrong one."""
    entry, options = _parse(spec)
    return {"name": entry.name, **options.model_dump(mode="json", exclude_defaults=True)}


def for_named_rules(spec: SearchSpec) -> dict[str, Any]:
    """The search to run when the user has named propagators."""
    entry, options = _parse(spec)
    given = options.model_dump(mode="json", exclude_unset=True)
    return normalized({"name": entry.name, **entry.strategy.under_named_rules(), **given})


def normalized_brancher(spec: SearchSpec) -> dict[str, Any]:
    """For an option that names the brancher within another search."""
    entry, _ = _parse(spec)
    if not issubclass(entry.strategy, Brancher):
        raise ModelError(f"{entry.name} cannot run inside another search")
    return normalized(spec)


InnerSearch = Annotated[Any, AfterValidator(normalized_brancher)]


def _searches_in(spec: SearchSpec) -> Iterator[tuple[SearchEntry, Options]]:
    """This one, and those that its options name."""
    entry, options = _parse(spec)
    yield entry, options
    for option in options.model_dump(mode="json", exclude_defaults=True).values():
        if isinstance(option, dict) and "name" in option:
            yield from _searches_in(option)


def why_not_recordable(spec: SearchSpec) -> str | None:
    for entry, options in _searches_in(spec):
        if reason := entry.strategy.obstacle_to_recording(options):
            return f"the search {entry.name} cannot be recorded, because {reason}"
    return None


def settled_learning(spec: SearchSpec, learning: bool | None) -> bool | None:
    """None if the search does the same without being told. Raises a ModelError if it cannot do as told."""
    entries = [entry for entry, _ in _searches_in(spec)]
    for entry in entries:
        if learning and (reason := entry.strategy.why_not_learning):
            raise ModelError(f"the search {entry.name} cannot learn, because {reason}")
        if learning is False and entry.strategy.learns == "always":
            raise ModelError(f"the search {entry.name} always learns: choose another, or leave learning on")
    unasked = {"if asked": False, "where it pays": None, "always": True}
    return None if all(unasked[entry.strategy.learns] == learning for entry in entries) else learning


def create(spec: SearchSpec, setup: Setup) -> Any:
    entry, options = _parse(spec)
    return entry.strategy(setup, options)
