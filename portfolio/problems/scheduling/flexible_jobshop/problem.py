from collections import defaultdict
from collections.abc import Mapping
from itertools import pairwise
from random import Random
from typing import Any, ClassVar

from pydantic import Field

from portfolio.problems.base import Answer, Formulation, Problem, problem
from portfolio.problems.picture import Picture
from portfolio.problems.scheduling.flexible_jobshop.checker import as_assigned
from portfolio.problems.scheduling.flexible_jobshop.data import FlexibleShop, Step
from portfolio.problems.scheduling.flexible_jobshop.files import read_flexible_shops, write_flexible_shop
from portfolio.problems.scheduling.jobshop.checker import check_schedule
from portfolio.problems.scheduling.jobshop.picture import draw_shop
from solver_core import Model, Solution, Task, Unary
from solver_core.options import Options


class FlexibleOptions(Options):
    """The parameters of Brandimarte (1993)."""

    jobs: int = Field(10, ge=1, le=1000)
    machines: int = Field(6, ge=1, le=100)
    operations: int = Field(6, ge=1, le=100)  # per job
    flexibility: int = Field(3, ge=1, le=10)  # the most machines for one operation
    max_duration: int = Field(20, ge=1, le=10**6)


@problem
class FlexibleJobShop(Problem[FlexibleShop]):
    """Job shop with a choice of machines for each operation, minimising the makespan."""

    name = "flexible-jobshop"
    constraints = ("unary",)
    suffix = ".fjs"
    generator_options = FlexibleOptions
    search_defaults: ClassVar[Mapping[str, Mapping[str, Any]]] = {"lns": {"reinsertion": True}}

    read = staticmethod(read_flexible_shops)
    write = staticmethod(write_flexible_shop)

    def generate(self, options: FlexibleOptions, random: Random) -> FlexibleShop:
        def step() -> Step:
            count = random.randint(1, min(options.flexibility, options.machines))
            machines = sorted(random.sample(range(options.machines), count))
            return tuple((machine, random.randint(1, options.max_duration)) for machine in machines)

        jobs = (tuple(step() for _ in range(options.operations)) for _ in range(options.jobs))
        return FlexibleShop(options.machines, tuple(jobs))

    def formulate(self, shop: FlexibleShop, options: Options) -> Formulation:
        steps = [step for job in shop.jobs for step in job]
        model = Model(horizon=sum(max(duration for _, duration in step) for step in steps))
        jobs = [[model.alternatives(duration for _, duration in step) for step in job] for job in shop.jobs]
        operations = [operation for job in jobs for operation in job]
        model.add(*(first.task.before(second.task) for job in jobs for first, second in pairwise(job)))
        on_machine: dict[int, list[Task]] = defaultdict(list)
        for step, operation in zip(steps, operations, strict=True):
            for (machine, _), option in zip(step, operation.options, strict=True):
                on_machine[machine].append(option)
        model.add(*(Unary(on_machine[machine]) for machine in sorted(on_machine)))
        model.minimize(model.maximum(job[-1].task.end for job in jobs))

        def answer(solution: Solution) -> Answer:
            machines = [step[each.chosen(solution)][0] for step, each in zip(steps, operations, strict=True)]
            return {"starts": solution.starts(each.task for each in operations), "machines": machines}

        return Formulation(model, answer)

    def check(self, shop: FlexibleShop, answer: Answer) -> int:
        return check_schedule(as_assigned(shop, answer), answer)

    def picture(self, shop: FlexibleShop, answer: Answer) -> Picture:
        return draw_shop(as_assigned(shop, answer), answer)
