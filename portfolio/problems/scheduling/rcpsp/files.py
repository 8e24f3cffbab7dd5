"""PSPLIB (.sm), Patterson (.rcp) and MiniZinc (.dzn) files, told apart by their content."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from portfolio.problems.common.precedences import refuse_cycle
from portfolio.problems.scheduling.rcpsp.data import Activity, Project
from portfolio.reading.dzn import Assignments
from portfolio.reading.lines import Line, Lines, Numbers

Successors = Sequence[tuple[Line, Sequence[int]]]  # per activity, counted from 1, with where they stood


def read_projects(text: str, path: Path) -> Iterator[tuple[str | None, Project]]:
    lines = Lines(text, path)
    if lines.has(r"\*{5}|precedence\s+relations|jobs\s*\("):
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
    line, count = _stated(lines, r"jobs\s*\(", "jobs (incl. supersource/sink )")
    line.check_size(count, "jobs")
    _, resources = _stated(lines, r"-\s*renewable", "- renewable")
    for line in lines.all:
        if re.match(r"-\s*(nonrenewable|doubly\s+constrained)\s*:\s*[1-9]", line.text, re.IGNORECASE):
            raise line.error("only renewable resources belong to the RCPSP")
        if re.match(r"pronr", line.text, re.IGNORECASE):
            _refuse_release_date(lines.all[lines.all.index(line) + 1 :][:1])
    successors = []
    for line, row in _section(lines, r"precedence\s+relations", "PRECEDENCE RELATIONS", count):
        if len(row) < 3 or len(row) != 3 + row[2]:
            raise line.error("expected a job, its modes, a count, and that many successors")
        successors.append((line, row[3:]))
    usage = []
    for line, row in _section(lines, r"requests\s*/\s*durations", "REQUESTS/DURATIONS", count):
        usage.append(line.numbers(f"job {row[0]}: job, mode, duration and demands", 3 + resources)[2:])
    _open_section(lines, r"resource\s*availabilities", "RESOURCEAVAILABILITIES")
    capacities = lines.take("the capacities").numbers("the capacities", resources) if resources else []
    while (rule := lines.peek()) and not rule.text.strip("*"):
        lines.take("")
    lines.expect_end("the capacities")
    return _project(capacities, usage, successors)


def _refuse_release_date(projects: Sequence[Line]) -> None:
    for line in projects:
        if line.is_numeric() and any(line.numbers("the project information")[2:3]):
            raise line.error("a project with a release date is not supported")


def _stated(lines: Lines, pattern: str, key: str) -> tuple[Line, int]:
    for line in lines.all:
        if match := re.match(pattern + r"[^:]*:\s*(\S+)", line.text, re.IGNORECASE):
            return line, line.whole(match[1], f"`{key}`")
    raise lines.all[-1].error(f"the file has no line `{key} : N`")


def _open_section(lines: Lines, pattern: str, title: str) -> None:
    if not lines.skip_to(pattern):
        raise lines.all[-1].error(f"the file ends without a section {title}")
    while (line := lines.peek()) and re.match(r"[a-z]|--", line.text, re.IGNORECASE):
        lines.take("")


def _section(lines: Lines, pattern: str, title: str, count: int) -> Iterator[tuple[Line, list[int]]]:
    _open_section(lines, pattern, title)
    for job in range(1, count + 1):
        line = lines.take(f"job {job} of {count} in {title}")
        row = line.numbers(f"job {job} of {count} in {title}")
        if row[0] != job:
            raise line.error(f"expected job {job} in {title}, found {row[0]}")
        if row[1:2] not in ([], [1]):
            raise line.error(f"job {job} has {row[1]} modes; only single-mode projects are supported")
        yield line, row
    if (extra := lines.peek()) and extra.is_numeric():
        raise extra.error(f"{title} has more than the {count} jobs that the file declares")


def _minizinc(data: Assignments) -> Project:
    data.allow_only(["n_res", "rc", "n_tasks", "d", "rr", "suc"])
    resources, count = data.number("n_res"), data.number("n_tasks")
    data.line("n_tasks").check_size(count, "tasks")
    usage = zip(data.array("d", count), *data.matrix("rr", resources, count), strict=True)
    return _project(data.array("rc", resources), list(usage), data.sets("suc", count))


def _project(capacities: Sequence[int], usage: Sequence[Sequence[int]], successors: Successors) -> Project:
    """`usage` holds each activity's duration, then its demands."""
    for line, listed in successors:
        for successor in listed:
            if not 1 <= successor <= len(usage):
                raise line.error(f"there is no activity {successor}: they run from 1 to {len(usage)}")
    # Some Pack files give the sink itself as a successor, which says nothing when it takes no time.
    successors = [
        (line, [other for other in listed if other != number or usage[number - 1][0]])
        for number, (line, listed) in enumerate(successors, 1)
    ]
    refuse_cycle(
        {number: listed for number, (_, listed) in enumerate(successors, 1)},
        lambda number, cause: successors[number - 1][0].error(cause),
    )
    activities = (
        Activity(duration, tuple(demands), tuple(sorted({successor - 1 for successor in listed})))
        for (duration, *demands), (_, listed) in zip(usage, successors, strict=True)
    )
    return Project(tuple(capacities), tuple(activities))
