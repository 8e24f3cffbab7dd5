"""What people call the columns of a table of runs, and the words that they put in them."""

import re
from collections.abc import Iterable, Sequence

from portfolio.errors import InputError
from solver_core.errors import unknown

# By role, the likeliest heading first.
HEADINGS = {
    role: [words.replace("-", " ") for words in text.split()]
    for role, text in {
        "instance": "instance instance-name instance-id inst model-name data-file data file file-name "
        "filename problem problem-name benchmark model name",
        "solver": "solver solver-name config configuration algorithm algo alg method approach engine",
        "seed": "seed random-seed run repeat repetition rep trial",
        "status": "status solved result outcome solve-status solver-status termination state "
        "optimal is-optimal proved proven",
        "time": "time runtime run-time running-time solve-time solvetime solving-time cpu-time cputime "
        "total-time elapsed elapsed-time wall-time walltime wallclock wall-clock seconds secs duration",
        "objective": "objective obj objective-value obj-value best-objective makespan cost",
        "bound": "bound objective-bound best-bound dual-bound",
        "limit": "limit time-limit timelimit max-time cutoff cutoff-time timeout",
        "solution_time": "solution-time last-solution-time best-solution-time time-to-best",
        "sense": "sense objective-sense direction",
        "labels": "labels label family class group set category",
    }.items()
}
PROOF_FLAGS = ("optimal", "is optimal", "proved", "proven")  # headings of a status that is yes or no
DUAL_BOUNDS = {1: ["lower bound", "lb"], -1: ["upper bound", "ub"]}  # by the sign of the objective
SECONDS = {"ns": 1e-9, "us": 1e-6, "µs": 1e-6, "ms": 1e-3, "millis": 1e-3, "milliseconds": 1e-3}
SECONDS |= {"s": 1, "sec": 1, "secs": 1, "seconds": 1, "minutes": 60, "h": 3600, "hours": 3600}
STATUSES = {
    word: status
    for status, words in {
        "optimal": "optimal optimum opt optimum-found optimal-solution",
        "infeasible": "infeasible unsat unsatisfiable",
        "solved": "solved ok success converged complete finished true yes c",
        "feasible": "feasible satisfied sat satisfiable solution suboptimal",
        "unknown": "unknown unsolved timeout time-out timed-out time-limit timelimit limit to "
        "no-solution nosolution fail failed failure false no d",
        "memory-out": "memory-out memout mo oom out-of-memory",
        "error": "error crash crashed",
        "invalid": "invalid wrong",
    }.items()
    for word in words.split()
}
SENSES = dict.fromkeys(["min", "minimize", "minimise"], "minimize")
SENSES |= dict.fromkeys(["max", "maximize", "maximise"], "maximize")
SENSES |= dict.fromkeys(["", "sat", "satisfy", "satisfaction"], "")


def unguarded(cell: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from running a name."""
    return re.sub(r"^'(?=[=+\-@])", "", cell)


def column_name(cell: str) -> str:
    return " ".join(unguarded(cell).replace("\u200b", "").lower().split())


def word_of(cell: str) -> str:
    return re.sub(r"[\s_]+", "-", cell.strip().lower())


def seconds_in(heading: str) -> float | None:
    """In the unit that a heading such as `time (ms)` ends with."""
    words = _words(heading)
    return SECONDS.get(words[-1]) if words else None


def headed(usual: Sequence[str], headings: Iterable[str]) -> list[str]:
    """The headings that are among the usual ones, in the order of those. Marks and a unit are ignored."""
    plain = {}
    for heading in headings:
        words = _words(heading)
        plain[heading] = " ".join(words[:-1] if len(words) > 1 and words[-1] in SECONDS else words)
    found = [heading for heading, words in plain.items() if words in usual]
    return sorted(found, key=lambda heading: (usual.index(plain[heading]), heading != plain[heading]))


def parse_columns(given: Iterable[str]) -> dict[str, str]:
    """Headings by role, from texts such as `instance=Model name`."""
    columns: dict[str, str] = {}
    for text in given:
        role, _, heading = (part.strip() for part in text.partition("="))
        role = {"time_limit": "limit", "label": "labels"}.get(role.lower(), role.lower())
        if not heading:
            raise InputError(f"expected a column as ROLE=HEADING, such as instance=Benchmark, not {text!r}")
        if role not in HEADINGS:
            raise InputError(unknown("role of a column", role, HEADINGS))
        if role in columns or column_name(heading) in columns.values():
            raise InputError(f"{text!r} repeats the role or the heading of another column")
        columns[role] = column_name(heading)
    return columns


def _words(heading: str) -> list[str]:
    return re.findall(r"[^\W_]+", heading)
