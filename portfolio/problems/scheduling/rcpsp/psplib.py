"""The sections of a PSPLIB file, with one mode or several. MMLIB's looser spelling is read too."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from portfolio.reading.lines import Line, Lines

MARKS = r"\*{5}|precedence\s+relations|jobs\s*\("  # only such a file has a line that starts so


def read_header(lines: Lines) -> tuple[int, int]:
    """The numbers of jobs and of renewable resources."""
    line, count = stated(lines, r"jobs\s*\(", "jobs (incl. supersource/sink )")
    line.check_size(count, "jobs")
    for titles, line in pairwise(lines.all):
        is_project = titles.text.lower().startswith("pronr") and line.is_numeric()
        if is_project and any(line.numbers("the project information")[2:3]):
            raise line.error("a project with a release date is not supported")
    return count, stated(lines, r"-\s*renewable", "- renewable")[1]


def stated(lines: Lines, pattern: str, key: str) -> tuple[Line, int]:
    for line in lines.all:
        if match := re.match(pattern + r"[^:]*:\s*(\S+)", line.text, re.IGNORECASE):
            return line, line.whole(match[1], f"`{key}`")
    raise lines.all[-1].error(f"the file has no line `{key} : N`")


def read_precedences(lines: Lines, count: int) -> Iterator[tuple[Line, int, list[int]]]:
    """Each job's line, number of modes and successors."""
    for line, row in _jobs(lines, r"precedence\s+relations", "PRECEDENCE RELATIONS", count):
        if len(row) < 3 or len(row) != 3 + row[2]:
            raise line.error("expected a job, its modes, a count, and that many successors")
        line.check_size(row[1], "modes")
        yield line, row[1], row[3:]


def read_requests(lines: Lines, mode_counts: Sequence[int], resources: int) -> Iterator[list[list[int]]]:
    """For each job, a row per mode: its duration, then its demands."""
    for line, (job, *_) in _jobs(lines, r"requests\s*/\s*durations", "REQUESTS/DURATIONS", len(mode_counts)):
        modes = []
        for mode in range(1, mode_counts[job - 1] + 1):
            if mode == 1:
                row = line.numbers(f"job {job}: job, mode, duration and demands", 3 + resources)[1:]
            else:
                line = lines.take(f"mode {mode} of job {job}")
                row = line.numbers(f"mode {mode} of job {job}: mode, duration and demands", 2 + resources)
            if row[0] != mode:
                raise line.error(f"expected mode {mode} of job {job}, found {row[0]}")
            modes.append(row[1:])
        yield modes


def read_capacities(lines: Lines, resources: int) -> list[int]:
    """They end the file."""
    _open_section(lines, r"resource\s*availabilities", "RESOURCEAVAILABILITIES")
    capacities = lines.take("the capacities").numbers("the capacities", resources) if resources else []
    while (rule := lines.peek()) and not rule.text.strip("*"):
        lines.take("")
    lines.expect_end("the capacities")
    return capacities


def _open_section(lines: Lines, pattern: str, title: str) -> None:
    if not lines.skip_to(pattern):
        raise lines.all[-1].error(f"the file ends without a section {title}")
    while (line := lines.peek()) and re.match(r"[a-z]|--", line.text, re.IGNORECASE):
        lines.take("")


def _jobs(lines: Lines, pattern: str, title: str, count: int) -> Iterator[tuple[Line, list[int]]]:
    """The first row of each job in a section."""
    _open_section(lines, pattern, title)
    for job in range(1, count + 1):
        line = lines.take(f"job {job} of {count} in {title}")
        row = line.numbers(f"job {job} of {count} in {title}")
        if row[0] != job:
            raise line.error(f"expected job {job} in {title}, found {row[0]}")
        yield line, row
    if (extra := lines.peek()) and extra.is_numeric():
        raise extra.error(f"{title} has more than the {count} jobs that the file declares")
