"""PSPLIB (.sm), Patterson (.rcp) and MiniZinc (.dzn) files, told apart by their content."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from portfolio.problems.common.precedences import refuse_cycle
from portfolio.problems.scheduling.rcpsp import psplib
from portfolio.problems.scheduling.rcpsp.data import Activity, Project
from portfolio.reading.dzn import Assignments
from portfolio.reading.lines import Line, Lines, Numbers

USE_MULTI_MODE = "use the problem multi-mode-rcpsp"

Successors = Sequence[tuple[Line, Sequence[int]]]  # per activity, counted from 1, with where they stood


def read_projects(text: str, path: Path) -> Iterator[tuple[str | None, Project]]:
    lines = Lines(text, path)
    refuse_time_lags(lines)
    if lines.has(psplib.MARKS):
        yield None, _psplib(lines)
    elif lines.has(r"\w+\s*="):
        yield None, _minizinc(Assignments(text, path))
    else:
        yield None, _patterson(lines)


def write_project(project: Project) -> str:
    """In Patterson's format."""
    rows = [(len(project.activities), len(project.capacities)), project.capacities]
    for activity in project.activities:
        successors = [successor + 1 for successor in activity.successors]
        rows.append((activity.duration, *activity.demands, len(successors), *successors))
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def _patterson(lines: Lines) -> Project:
    header = lines.take("the header")
    count, resources = header.numbers("the header `activities resources` of a Patterson file", 2)
    header.check_size(count, "activities")
    capacities = lines.take("the capacities").numbers("the capacities", resources) if resources else []
    numbers, usage, successors = Numbers(lines), [], []
    for number in range(1, count + 1):
        what = f"activity {number} of {count}"
        usage.append([numbers.take(what) for _ in range(1 + resources)])
        listed = [numbers.take(f"the successors of {what}") for _ in range(numbers.take(what))]
        numbers.expect_line_end(f"the {len(listed)} successors of {what}")
        successors.append((numbers.line, listed))
    lines.expect_end("the last activity")
    return _project(capacities, usage, successors)


def _psplib(lines: Lines) -> Project:
    count, resources = psplib.read_header(lines)
    for line in lines.all:
        if re.match(r"-\s*(nonrenewable|doubly\s+constrained)\s*:\s*[1-9]", line.text, re.IGNORECASE):
            raise line.error(f"only renewable resources belong to the RCPSP: {USE_MULTI_MODE}")
    successors = []
    for job, (line, modes, listed) in enumerate(psplib.read_precedences(lines, count), 1):
        if modes != 1:
            raise line.error(f"job {job} has {modes} modes: {USE_MULTI_MODE}")
        successors.append((line, listed))
    usage = [modes[0] for modes in psplib.read_requests(lines, [1] * count, resources)]
    return _project(psplib.read_capacities(lines, resources), usage, successors)


def _minizinc(data: Assignments) -> Project:
    data.allow_only(["n_res", "rc", "n_tasks", "d", "rr", "suc"])
    resources, count = data.number("n_res"), data.number("n_tasks")
    data.line("n_tasks").check_size(count, "tasks")
    usage = zip(data.array("d", count), *data.matrix("rr", resources, count), strict=True)
    return _project(data.array("rc", resources), list(usage), data.sets("suc", count))


def _project(capacities: Sequence[int], usage: Sequence[Sequence[int]], successors: Successors) -> Project:
    """`usage` holds each activity's duration, then its demands."""
    checked = checked_successors(successors, [row[0] for row in usage])
    activities = (
        Activity(duration, tuple(demands), listed)
        for (duration, *demands), listed in zip(usage, checked, strict=True)
    )
    return Project(tuple(capacities), tuple(activities))


def checked_successors(successors: Successors, durations: Sequence[int]) -> list[tuple[int, ...]]:
    """Counted from 0, sorted, each once."""
    for line, listed in successors:
        for successor in listed:
            if not 1 <= successor <= len(durations):
                raise line.error(f"there is no activity {successor}: they run from 1 to {len(durations)}")
    # Some Pack files give the sink itself as a successor, which says nothing when it takes no time.
    successors = [
        (line, [other for other in listed if other != number or durations[number - 1]])
        for number, (line, listed) in enumerate(successors, 1)
    ]
    refuse_cycle(
        {number: listed for number, (_, listed) in enumerate(successors, 1)},
        lambda number, cause: successors[number - 1][0].error(cause),
    )
    return [tuple(sorted({successor - 1 for successor in listed})) for _, listed in successors]


def refuse_time_lags(lines: Lines) -> None:
    if re.fullmatch(r"\d+(\s+\d+){3}", lines.all[0].text) and lines.has(r"[\d\s]+\["):
        raise lines.all[0].error("this is a ProGen/max file, with time lags: use the problem rcpsp-max")
