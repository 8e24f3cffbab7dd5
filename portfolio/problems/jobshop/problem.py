from itertools import pairwise

from portfolio.problems.base import Formulation, Problem, problem
from portfolio.problems.jobshop.checker import check_schedule
from portfolio.problems.jobshop.data import Shop
from portfolio.problems.jobshop.files import read_shops, write_shop
from portfolio.problems.jobshop.generator import ShopOptions, generate_shop
from portfolio.problems.jobshop.picture import draw_shop
from solver_core import Model, Task, Unary
from solver_core.options import Options


@problem
class JobShop(Problem[Shop]):
    """Job shop, minimising the makespan."""

    name = "jobshop"
    constraints = ("unary",)
    suffix = ".txt"
    generator_options = ShopOptions

    read = staticmethod(read_shops)
    write = staticmethod(write_shop)
    generate = staticmethod(generate_shop)
    check = staticmethod(check_schedule)
    picture = staticmethod(draw_shop)

    def formulate(self, shop: Shop, options: Options) -> Formulation:
        model = Model(horizon=sum(duration for job in shop.jobs for _, duration in job))
        on_machine: list[list[Task]] = [[] for _ in range(shop.machines)]
        ends = []
        for job in shop.jobs:
            tasks = [model.task(duration) for _, duration in job]
            model.add(*(task.before(following) for task, following in pairwise(tasks)))
            for (machine, _), task in zip(job, tasks, strict=True):
                on_machine[machine].append(task)
            ends.append(tasks[-1].end)
        model.add(*map(Unary, on_machine))
        model.minimize(model.maximum(ends))
        return Formulation(model, lambda solution: {"starts": solution.starts(model.tasks)})
