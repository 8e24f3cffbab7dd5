"""The OR-Library and Taillard layouts, with one instance in a file or many."""

import re
from collections.abc import Iterator
from pathlib import Path

from portfolio.problems.scheduling.jobshop.data import Shop
from portfolio.reading.lines import Line, Lines

_TAILLARD_TITLE = r"(nb|number)\s+of\s+jobs"
_INSTANCE_TITLE = r"instance\s+(\S+)$"


def read_shops(text: str, path: Path) -> Iterator[tuple[str | None, Shop]]:
    lines = Lines(text, path)
    if lines.has(_TAILLARD_TITLE) and lines.has(r"times\W*$"):
        _skip_prose(lines, until=_TAILLARD_TITLE)
        while lines.peek():
            yield None, _taillard(lines)
    elif lines.has(_INSTANCE_TITLE):
        while title := lines.skip_to(_INSTANCE_TITLE):
            _skip_prose(lines, until=_INSTANCE_TITLE)
            yield title[1], _or_library(lines)
            _skip_prose(lines, until=_INSTANCE_TITLE)
            if (line := lines.peek()) and line.is_numeric():
                lines.expect_end("the last job")
    else:
        _skip_description(lines)
        shop = _or_library(lines)
        if (line := lines.peek()) and re.fullmatch(r"\+[+\s]*(EOF)?[+\s]*", line.text):
            lines.take("")
        lines.expect_end("the last job")
        yield None, shop


def write_shop(shop: Shop) -> str:
    rows = ("  ".join(f"{machine} {duration:2}" for machine, duration in job) for job in shop.jobs)
    return "\n".join([f"{len(shop.jobs)} {shop.machines}", *rows]) + "\n"


def _skip_prose(lines: Lines, until: str) -> None:
    while (line := lines.peek()) and not line.is_numeric() and not re.match(until, line.text, re.IGNORECASE):
        lines.take("")


def _skip_description(lines: Lines) -> None:
    """An instance copied out of OR-Library's collection starts with a line of words."""
    if len(lines.all) > 1 and lines.all[0].text[0].isalpha() and lines.all[1].is_numeric():
        lines.take("")


def _or_library(lines: Lines) -> Shop:
    header = lines.take("the numbers of jobs and machines")
    if len(header.text.split()) != 2 or not header.is_numeric():
        hint = (
            "; three numbers start a flexible job shop"
            if re.fullmatch(r"\d+\s+\d+\s+[\d.]+", header.text)
            else ""
        )
        raise header.error(f"a job shop starts with `jobs machines`, not {header.text[:30]!r}{hint}")
    jobs, machines = header.numbers("the numbers of jobs and machines")
    header.check_size(jobs * machines, "operations")
    rows = _rows(lines, jobs, 2 * machines, "the machine and duration pairs")
    return _shop(machines, [(line, row[::2]) for line, row in rows], [row[1::2] for _, row in rows])


def _taillard(lines: Lines) -> Shop:
    _expect_title(lines, _TAILLARD_TITLE, "Nb of jobs, Nb of Machines, ...")
    header = lines.take("the numbers of jobs and machines")
    jobs, machines, *_ = *header.numbers("the header"), 0
    header.check_size(jobs * machines, "operations")
    _expect_title(lines, "times", "Times")
    durations = [row for _, row in _rows(lines, jobs, machines, "the times")]
    _expect_title(lines, "machines", "Machines")
    return _shop(machines, _rows(lines, jobs, machines, "the machines"), durations)


def _expect_title(lines: Lines, pattern: str, title: str) -> None:
    line = lines.take(f"the line `{title}`")
    if not re.match(pattern, line.text, re.IGNORECASE):
        raise line.error(f"expected the line `{title}`, found {line.text[:30]!r}")


def _rows(lines: Lines, jobs: int, width: int, what: str) -> list[tuple[Line, list[int]]]:
    rows = []
    for job in range(1, jobs + 1):
        line = lines.take(f"{what} of job {job} of {jobs}")
        rows.append((line, line.numbers(f"{what} of job {job}", width)))
    return rows


def _shop(machines: int, routes: list[tuple[Line, list[int]]], durations: list[list[int]]) -> Shop:
    """Machines count from 1 if none is numbered 0 and one is numbered `machines`."""
    used = {machine for _, route in routes for machine in route}
    first = int(0 not in used and machines in used)
    for line, route in routes:
        if max(route) >= machines + first:
            raise line.error(
                f"there is no machine {max(route)}: they run from {first} to {machines + first - 1}"
            )
    jobs = (
        zip((machine - first for machine in route), row, strict=True)
        for (_, route), row in zip(routes, durations, strict=True)
    )
    return Shop(machines, tuple(map(tuple, jobs)))
