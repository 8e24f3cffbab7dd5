"""The open shop: each job visits every machine, in any order."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from random import Random

from portfolio.problems.base import Answer, Formulation, InvalidSolution, Problem, problem
from portfolio.problems.common.checking import first_overlap, starts_of
from portfolio.problems.picture import Picture
from portfolio.problems.scheduling.jobshop.checker import check_schedule
from portfolio.problems.scheduling.jobshop.data import Shop
from portfolio.problems.scheduling.jobshop.generator import ShopOptions, generate_shop
from portfolio.problems.scheduling.jobshop.picture import draw_shop
from portfolio.reading.lines import Lines
from solver_core import Model, Unary
from solver_core.options import Options


@dataclass(frozen=True)
class Workload:
    durations: tuple[tuple[int, ...], ...]  # a row per job, and a column per machine


@problem
class OpenShop(Problem[Workload]):
    """Open shop, minimising the makespan."""

    name = "openshop"
    constraints = ("unary",)
    generator_options = ShopOptions

    def read(self, text: str, path: Path) -> Iterator[tuple[str | None, Workload]]:
        lines = Lines(text, path)
        header = lines.take("the numbers of jobs and machines")
        jobs, machines = header.numbers("an open shop's `jobs machines`", 2)
        header.check_size(jobs * machines, "operations")
        rows = []
        for job in range(1, jobs + 1):
            line = lines.take(f"the durations of job {job} of {jobs}")
            if len(line.text.split()) == 2 * machines:
                raise line.error(
                    f"expected {machines} durations, found twice as many numbers: is it a job shop?"
                )
            rows.append(tuple(line.numbers(f"the durations of job {job}", machines)))
        lines.expect_end("the last job")
        yield None, Workload(tuple(rows))

    def write(self, work: Workload) -> str:
        rows = [(len(work.durations), len(work.durations[0])), *work.durations]
        return "".join(" ".join(map(str, row)) + "\n" for row in rows)

    def generate(self, options: ShopOptions, random: Random) -> Workload:
        """Taillard (1993) draws an open shop as he does a job shop."""
        jobs = generate_shop(options, random).jobs
        return Workload(tuple(tuple(duration for _, duration in sorted(job)) for job in jobs))

    def formulate(self, work: Workload, options: Options) -> Formulation:
        model = Model(horizon=sum(map(sum, work.durations)))
        jobs = [[model.task(duration) for duration in row] for row in work.durations]
        model.add(*map(Unary, jobs), *map(Unary, zip(*jobs, strict=True)))
        model.minimize(model.maximum(task.end for task in model.tasks))
        return Formulation(model, lambda solution: {"starts": solution.starts(model.tasks)})

    def check(self, work: Workload, answer: Answer) -> int:
        """`starts` lists the operations job by job."""
        machines = len(work.durations[0])
        starts = iter(starts_of(answer, len(work.durations) * machines))
        for job, row in enumerate(work.durations, 1):
            spans = [(start, start + duration) for duration, start in zip(row, starts, strict=False)]
            if (time := first_overlap(spans)) is not None:
                raise InvalidSolution(f"job {job} is on two machines at time {time}")
        each_alone = tuple((operation,) for row in work.durations for operation in enumerate(row))
        return check_schedule(Shop(machines, each_alone), answer)

    def picture(self, work: Workload, answer: Answer) -> Picture:
        jobs = tuple(tuple(enumerate(row)) for row in work.durations)
        return draw_shop(Shop(len(jobs[0]), jobs), answer)
