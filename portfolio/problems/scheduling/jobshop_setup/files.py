"""The layout of Brucker and Thiele (1996), in which machines, families and operations count from 1."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from portfolio.problems.scheduling.jobshop.data import Shop
from portfolio.problems.scheduling.jobshop_setup.data import MAX_FAMILIES, SetupShop
from portfolio.reading.lines import Line, Lines
from solver_core.propagators.unary.transitions import shortcut


def read_setup_shops(text: str, path: Path) -> Iterator[tuple[str | None, SetupShop]]:
    lines = Lines(text, path)
    header = lines.take("the numbers of machines, jobs and families")
    machines, jobs, families = header.numbers("`machines jobs families`", 3)
    header.check_size(machines, "machines")
    header.check_size(jobs, "jobs")
    header.check_size(families, "families", MAX_FAMILIES)
    rows = [_job(lines.take(f"job {job} of {jobs}"), machines, families) for job in range(1, jobs + 1)]
    header.check_size(sum(map(len, rows)), "operations")
    initial, *setups = _setups(lines, families)
    shop = Shop(machines, tuple(tuple((machine, time) for time, machine, _ in row) for row in rows))
    for job, chain in enumerate(_chains(shop), 1):
        line = lines.take(f"the successors of job {job} of {jobs}")
        if line.numbers(f"the successors of job {job}") != chain:
            expected = " ".join(map(str, chain))
            raise line.error(f"the operations of job {job} must form a chain, written {expected[:60]!r}")
    lines.expect_end("the successors of the last job")
    yield None, SetupShop(shop, tuple(family for row in rows for *_, family in row), initial, tuple(setups))


def _job(line: Line, machines: int, families: int) -> list[tuple[int, int, int]]:
    count = line.numbers("a job")[0]
    line.check_size(count, "operations of a job")
    numbers = line.numbers(f"a job of {count} operations, each `duration machine family`", 1 + 3 * count)
    for what, used, most in (("machine", numbers[2::3], machines), ("family", numbers[3::3], families)):
        for number in used:
            if not 1 <= number <= most:
                raise line.error(f"there is no {what} {number}: they run from 1 to {most}")
    return [(numbers[k], numbers[k + 1] - 1, numbers[k + 2] - 1) for k in range(1, len(numbers), 3)]


def _setups(lines: Lines, families: int) -> list[tuple[int, ...]]:
    """The initial setups, then those after each family."""
    names = ["the start", *(f"family {family}" for family in range(1, families + 1))]
    taken = [lines.take(f"the setup times from {name}") for name in names]
    rows = [tuple(line.numbers("a row of setup times", families)) for line in taken]
    times = np.insert(np.array(rows), 0, np.max(rows), axis=1)  # no way back to the start is a shortcut
    if triple := shortcut(times):
        first, middle, last = triple
        raise taken[first].error(
            f"the setup times break the triangle inequality: {names[first]} to {names[last]} takes "
            f"{times[first, last]}, but only {times[first, middle] + times[middle, last]} "
            f"through {names[middle]}"
        )
    return rows


def _chains(shop: Shop) -> Iterator[list[int]]:
    """Per job, each operation's number of successors and then those."""
    first = 1
    for job in shop.jobs:
        yield [*(number for k in range(1, len(job)) for number in (1, first + k)), 0]
        first += len(job)


def write_setup_shop(data: SetupShop) -> str:
    shop, families = data.shop, iter(data.families)
    jobs = (
        [len(job), *(number for machine, time in job for number in (time, machine + 1, next(families) + 1))]
        for job in shop.jobs
    )
    rows = [
        (shop.machines, len(shop.jobs), len(data.initial)),
        *jobs,
        data.initial,
        *data.setups,
        *_chains(shop),
    ]
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)
