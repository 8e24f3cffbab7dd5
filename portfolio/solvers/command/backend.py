import dataclasses
import json
import re
import shutil
import sys
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING, Any

from portfolio.errors import ProgramError
from portfolio.problems.base import PROBLEMS, InvalidSolution
from portfolio.solvers.base import Backend, Outcome, Submit, backend
from portfolio.solvers.command.arguments import CommandOptions, bundle_of, filled_in, missing_program
from portfolio.spec.bundles import Bundle
from portfolio.spec.plugins import active_plugin, travelling_files
from portfolio.spec.run import Run
from solver_core import ModelError

if TYPE_CHECKING:
    from portfolio.solvers.command.process import Program

_STATEMENT = re.compile(r"\ufeff?\s*(solution|bound|status|nodes|backtracks)\s*:\s*(.*?)\s*", re.IGNORECASE)
_STATUSES = ("optimal", "infeasible", "feasible", "unknown")


@backend
class Command(Backend):
    """Any program: an argument list, run without a shell."""

    name = "command"
    options = CommandOptions

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self._options = CommandOptions.parse(run.settings.options)
        self._program: Program | None = None
        self._numbers: dict[str, int] = {}
        self._status, self._has_solution = "unknown", False
        self._heard_garbled = False

    @classmethod
    def try_out(cls, run: Run) -> None:
        options = CommandOptions.parse(run.settings.options)
        if options.uses("instance"):
            PROBLEMS[run.problem].write(run.data)
        for name in ("backtrack_limit", "memory_limit"):
            if options.uses(name) and _values(run)[name] is None:
                raise ModelError(f"the command has {{{name}}}, but the config sets no such limit")

    @classmethod
    def files(cls, options: CommandOptions, base: Path) -> Bundle | None:
        return bundle_of(options, base)

    @classmethod
    def lack(cls, options: dict[str, Any]) -> str | None:
        return missing_program(CommandOptions.parse(options), travelling_files())

    @classmethod
    def cpus(cls, options: CommandOptions) -> int:
        return options.cpus

    def search(self, submit: Submit) -> None:
        from portfolio.solvers.command.process import Program  # psutil is slow to import

        with tempfile.TemporaryDirectory(prefix="portfolio-command-") as temporary:
            folder = Path(temporary, "work")
            arguments = self._prepare(folder)
            with Program(arguments, folder, self.run.limits.time) as self._program:
                for line in self._program.lines():
                    self._read(line, self._program, submit)
        if self._status != "unknown" and self._has_solution == (self._status == "infeasible"):
            printed = "a" if self._has_solution else "no"
            raise InvalidSolution(f"the program says {self._status}, but printed {printed} solution")

    def outcome(self) -> Outcome:
        numbers, program = self._numbers, self._program
        notes = ["stopped at the time limit"] if program and program.was_stopped else []
        if self._heard_garbled:
            notes.append("skipped a garbled statement after that")
        return Outcome(
            proved=self._status == ("optimal" if self._has_solution else "infeasible"),
            bound=numbers.get("bound"),
            time=program.seconds if program else 0.0,
            nodes=numbers.get("nodes"),
            backtracks=numbers.get("backtracks"),
            notes=tuple(notes),
        )

    def _prepare(self, folder: Path) -> list[str]:
        """Each run gets its own copy of the files, so it cannot change another's."""
        run, problem = self.run, PROBLEMS[self.run.problem]
        folder.mkdir()
        for bundle in map(active_plugin, run.settings.plugins):
            if not bundle.name:
                shutil.copytree(bundle.unpacked(), folder, dirs_exist_ok=True)
        files = {
            "instance": folder.with_name(f"instance{problem.suffix}"),
            "json": folder.with_name("data.json"),
        }
        if self._options.uses("instance"):
            files["instance"].write_text(problem.write(run.data), encoding="utf-8")
        if self._options.uses("json"):
            files["json"].write_text(json.dumps(dataclasses.asdict(run.data)), encoding="utf-8")
        return filled_in(self._options, _values(run) | files, folder)

    def _read(self, line: str, program: "Program", submit: Submit) -> None:
        try:
            if statement := _STATEMENT.fullmatch(line):
                self._hear(statement[1].lower(), statement[2], program, submit)
        except ProgramError:
            # Our signal can land in the middle of a line, or make several processes print at once.
            if not program.was_stopped:
                raise
            self._heard_garbled = True

    def _hear(self, keyword: str, value: str, program: "Program", submit: Submit) -> None:
        if keyword == "solution":
            _submit_json(value, program.seconds, submit)
            self._has_solution = True
        elif keyword == "status" and value.lower() in _STATUSES:
            if not program.was_stopped:  # a proof must come within the limit
                self._status = value.lower()
        elif keyword != "status" and re.fullmatch(r"-?[0-9]{1,18}", value):
            self._numbers[keyword] = int(value)
        else:
            expected = " or ".join(_STATUSES) if keyword == "status" else "a whole number"
            raise ProgramError(f"expected {expected} after `{keyword}:`, found {value[:60]!r}")


def _values(run: Run) -> dict[str, Any]:
    seconds = run.limits.time
    return {
        "seed": run.seed,
        "time_limit": int(seconds) if seconds is not None and seconds.is_integer() else seconds,
        "backtrack_limit": run.limits.backtracks,
        "memory_limit": run.limits.memory,
        "python": sys.executable,
    }


def _submit_json(text: str, seconds: float, submit: Submit) -> None:
    try:
        answer = json.loads(text, parse_constant=int)  # NaN would make the journal invalid
    except (ValueError, RecursionError):
        answer = None
    if not isinstance(answer, dict):
        raise ProgramError(f"expected a JSON object after `solution:`, found {text[:60]!r}")
    try:
        submit(answer, answer.pop("objective", None), seconds)
    except (LookupError, TypeError, ValueError) as error:  # a plug-in's checker may expect our own answers
        raise InvalidSolution(f"it has the wrong shape ({type(error).__name__}: {error})") from None
