import json
import re
import tempfile
import time
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from portfolio.errors import InputError, ProgramError
from portfolio.problems.base import InvalidSolution, Problem
from portfolio.problems.minizinc import driver
from portfolio.problems.minizinc.data import Flat, ModelInstance, Sources
from portfolio.problems.minizinc.flattening import AS_DATA, CacheEntry, flattened, library_digest
from portfolio.solvers.base import Backend, Outcome, Submit, backend
from portfolio.solvers.minizinc.flags import SET_BY_THE_RUN, bundle_of, for_flattening, for_solving
from portfolio.solvers.minizinc.gecode import library_of, repaired
from portfolio.solvers.minizinc.tasks import task_for
from portfolio.spec.bundles import Bundle
from portfolio.spec.config import listed
from portfolio.spec.plugins import active_plugin
from portfolio.spec.run import Run
from solver_core import ModelError
from solver_core.errors import within
from solver_core.flatzinc.output import COMPLETE, SOLUTION_END, UNSATISFIABLE
from solver_core.options import Options

CHECKING_SECONDS = 1.0  # for the solutions before the last, each of which takes a flattening
LONGEST_START = 30.0
ERROR = "=====ERROR====="

_STATISTIC = re.compile(r"%%%mzn-stat:? +(\w+) *= *(.*)")


class MiniZincOptions(Options):
    solver: str = Field("gecode", description="An id or tag from `minizinc --solvers`, or a .msc file.")
    flags: Annotated[tuple[str, ...], BeforeValidator(listed)] = Field(
        (), description="For `minizinc`, such as `[-f]`."
    )
    cpus: int = Field(
        1, ge=1, le=1024, description="Threads, passed as `-p`. The time is that of all of them."
    )


class _Solver:
    """As it is installed on this machine."""

    def __init__(self, name: str) -> None:
        self.configuration = driver.solver_named(name)
        self.repair = repaired(self.configuration)
        self.name = str(self.repair or name)
        self.version = " ".join(self.configuration.get(key, "") for key in ("name", "version")).strip()

    def takes(self, flag: str) -> bool:
        return flag in self.configuration.get("stdFlags", ())

    def try_out(self, flags: Sequence[str]) -> None:
        """MiniZinc also lists solvers whose program or library is missing."""
        with tempfile.TemporaryDirectory(prefix="portfolio-minizinc-") as folder:
            Path(folder, "trial.fzn").write_text("var 1..2: x :: output_var;\nsolve satisfy;\n")
            try:
                driver.run(["--solver", self.name, *for_solving(flags), "trial.fzn"], Path(folder))
            except InputError as error:
                raise ModelError(f"{self.version} does not start on this machine: {error}") from None

    def flatten(self, run: Run, sources: Sources) -> Flat:
        flags, library = _options(run).flags, library_of(self.configuration)
        files = [each for each in map(active_plugin, run.settings.plugins) if not each.name]
        content = library and library_digest(library), flags, [each.digest for each in files]
        entry = CacheEntry(sources, self.name, self.version, *content)
        if found := entry.load():
            return found[0]
        given = [*for_flattening(flags, files), *AS_DATA]
        try:
            flat = flattened(sources, self.name, given, driver.Allowance(**dict(run.flattening)))
        except InputError as error:
            raise ModelError(f"it cannot be flattened for {self.version}: {error}") from None
        entry.store(flat, "")
        return flat


def _options(run: Run) -> MiniZincOptions:
    return MiniZincOptions.parse(
        {key: value for key, value in (run.settings.options or {}).items() if key != "version"}
    )


@backend
class MiniZinc(Backend):
    """Any solver that MiniZinc knows, such as Gecode or Chuffed."""

    name = "minizinc"
    options = MiniZincOptions
    counts_solutions = is_outside = True

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        if run.upper_bound is not None:
            raise ModelError("the engine minizinc takes no upper bound")
        self._options = _options(run)
        self._solver = _Solver(self._options.solver)
        self._task = task_for(run, partial(self._solver.flatten, run))
        self._found: list[tuple[float, str]] = []
        self._incumbents: list[list[Any]] = []
        self._statistics: dict[str, Any] = {}
        self._status, self._time, self._checked, self._start = "", 0.0, 0, 0.0
        self._start = self._solve(["-t", "1"], LONGEST_START, listens=False)

    @classmethod
    def settle(cls, problem: Problem[Any], options: MiniZincOptions) -> dict[str, Any]:
        """With the version, so that an upgrade makes the runs stale."""
        for flag in filter(SET_BY_THE_RUN.fullmatch, options.flags):
            raise ModelError(f"{flag} is set by the experiment, not by a solver", ("flags",))
        if options.solver.endswith(".msc"):
            options = options.model_copy(update={"solver": str(Path(options.solver).expanduser().absolute())})
        with within("solver"):
            return super().settle(problem, options) | {"version": _Solver(options.solver).version}

    @classmethod
    def try_out(cls, run: Run) -> None:
        solver = _Solver(_options(run).solver)
        solver.try_out(_options(run).flags)
        task = task_for(run, partial(solver.flatten, run))
        if task.optimises and run.settings.all_solutions:
            raise ModelError("only a model without an objective has its solutions counted")

    @classmethod
    def files(cls, options: MiniZincOptions, base: Path) -> Bundle | None:
        return bundle_of(options.flags, base)

    @classmethod
    def lack(cls, options: dict[str, Any]) -> str | None:
        try:
            solver = _Solver(options.get("solver", "gecode"))
            solver.try_out(options.get("flags", ()))
        except ModelError as error:
            return str(error)
        found, wanted = solver.version, options["version"]
        return None if found == wanted else f"it has {found}, not {wanted}"

    @classmethod
    def cpus(cls, options: MiniZincOptions) -> int:
        return options.cpus

    def search(self, submit: Submit) -> None:
        flags = ["-s", *(["-p", str(self._options.cpus)] if self._options.cpus > 1 else [])]
        if self._task.optimises or self.run.settings.all_solutions:
            flags += (
                ["-i"]
                if self._task.optimises and self._solver.takes("-i")
                else ["-a"] * self._solver.takes("-a")
            )
        flags += ["-r", str(self.run.seed % 2**31)] if self._solver.takes("-r") else []
        limit = self.run.limits.time
        try:
            self._solve(flags, limit and limit + self._start, listens=True)
        finally:
            self._submit_all(submit)
        if self._status == UNSATISFIABLE and self._found:
            raise InvalidSolution("the solver calls the model unsatisfiable, but printed a solution")

    def outcome(self) -> Outcome:
        statistics, count = self._statistics, len(self._found)
        is_counting = self.run.settings.all_solutions
        is_settled = count > 0 and not self._task.optimises and not is_counting
        notes = [f"{self._solver.version} under MiniZinc {driver.version()}"]
        notes += ["with a repaired copy of its library"] * bool(self._solver.repair)
        notes = [
            ", ".join(notes),
            *["the checker did not see every solution"] * (self._checked < count),
        ]
        notes += [f"it printed {self._status}"] * ("UNBOUNDED" in self._status.upper())
        nodes, failures = (
            value if type(value) is int else None for value in map(statistics.get, ("nodes", "failures"))
        )
        return Outcome(
            proved=is_settled or self._status == (COMPLETE if count else UNSATISFIABLE),
            time=self._time,
            nodes=nodes,
            backtracks=None if failures is None else failures + count,
            solutions=self._task.count(text for _, text in self._found) if is_counting else count,
            notes=tuple(notes),
            fields={
                "incumbents": self._incumbents,
                "statistics": statistics,
                "engine_version": self._solver.version,
            },
        )

    def _solve(self, flags: Sequence[str], limit: float | None, listens: bool) -> float:
        """Its CPU seconds. Ours reads a model off the clock, so the start of this one is left out too."""
        from portfolio.solvers.command.process import Program  # psutil is slow to import

        with tempfile.TemporaryDirectory(prefix="portfolio-minizinc-") as folder:
            Path(folder, "flat.fzn").write_text(self._task.flat.text, "utf-8")
            arguments = [
                driver.executable(),
                "--solver",
                self._solver.name,
                "--non-unique",
                *for_solving(self._options.flags),
                *flags,
            ]
            lines: list[str] = []
            with Program([*arguments, "flat.fzn"], Path(folder), limit, interrupts=True) as program:
                try:
                    for line in program.lines():
                        if listens:
                            self._time = max(0.0, program.seconds - self._start)
                            self._hear(line, lines, program.was_stopped)
                except ProgramError:
                    if listens:
                        raise
        if listens and self._status == ERROR:
            raise ProgramError(f"{self._solver.version} reported an error")
        if listens:
            self._time = max(self._time, program.seconds - self._start)
            own = self._statistics.get("solveTime")
            if type(own) is float and not program.was_stopped and self._options.cpus == 1:
                self._time = min(own, program.seconds)  # sharper than a difference, in a short run
        return program.seconds

    def _hear(self, line: str, pending: list[str], is_late: bool) -> None:
        if found := _STATISTIC.fullmatch(line):
            self._statistics[found[1]] = found[2]
            with suppress(ValueError):
                self._statistics[found[1]] = json.loads(found[2], parse_constant=int)
        elif is_late or line.startswith("%"):
            return
        elif line == SOLUTION_END:
            self._found.append((self._time, "".join(pending)))
            pending.clear()
        elif line.startswith("====="):
            self._status = line
        else:
            pending.append(f"{line}\n")

    def _submit_all(self, submit: Submit) -> None:
        """After the run, so that checking takes no CPU from the solver."""
        chosen = self._found if self._task.optimises else self._found[:100] + self._found[100:][-1:]
        claims = self._task.answers([text for _, text in chosen]) if chosen else []
        deadline = time.monotonic() + CHECKING_SECONDS
        best = min(range(len(claims)), key=lambda k: (claims[k][1] or 0, -k), default=0)
        for k, (answer, objective) in enumerate(claims):
            seconds = min(chosen[k][0], self._time)
            is_cheap = not isinstance(self.run.data, ModelInstance) or not self.run.data.sources
            if k == best or is_cheap or time.monotonic() < deadline:
                submit(answer, objective, seconds)
                self._checked += 1
            if objective is not None and (not self._incumbents or objective < self._incumbents[-1][1]):
                self._incumbents.append([round(seconds, 6), objective])
