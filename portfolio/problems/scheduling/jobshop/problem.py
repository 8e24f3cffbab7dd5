from itertools import pairwise

from portfolio.problems.base import Answer, Formulation, Problem, problem
from portfolio.problems.scheduling.jobshop.checker import check_schedule, check_terms
from portfolio.problems.scheduling.jobshop.data import Shop, Terms
from portfolio.problems.scheduling.jobshop.files import read_shops, write_shop
from portfolio.problems.scheduling.jobshop.generator import ShopOptions, generate_shop
from portfolio.problems.scheduling.jobshop.picture import draw_shop
from solver_core import Expression, Model, Task, Unary


@problem
class JobShop(Problem[Shop]):
    """Job shop, minimising the makespan or the weighted tardiness."""

    name = "jobshop"
    constraints = ("unary",)
    suffix = ".txt"
    generator_options = ShopOptions
    model_options = Terms

    read = staticmethod(read_shops)
    write = staticmethod(write_shop)
    generate = staticmethod(generate_shop)
    check = staticmethod(check_schedule)
    picture = staticmethod(draw_shop)

    def formulate(self, shop: Shop, terms: Terms) -> Formulation:
        model = Model(horizon=sum(duration for job in shop.jobs for _, duration in job))
        on_machine: list[list[Task]] = [[] for _ in range(shop.machines)]
        ends = []
        for job in shop.jobs:
            tasks = [model.task(duration) for _, duration in job]
            model.add(*(task.before(following) for task, following in pairwise(tasks)))
            if (wait := terms.longest_wait(job)) is not None:
                model.add(*(following.start <= task.end + wait for task, following in pairwise(tasks)))
            for (machine, _), task in zip(job, tasks, strict=True):
                on_machine[machine].append(task)
            ends.append(tasks[-1].end)
        model.add(*map(Unary, on_machine))
        if terms.objective == "makespan":
            model.minimize(model.maximum(ends))
        else:
            tardiness = (
                model.maximum([end - terms.due_date(job), 0])
                for end, job in zip(ends, shop.jobs, strict=True)
            )
            model.minimize(Expression((terms.weight(j, len(ends)), late) for j, late in enumerate(tardiness)))
        return Formulation(model, lambda solution: {"starts": solution.starts(model.tasks)})

    def check_variant(self, shop: Shop, answer: Answer, terms: Terms) -> int:
        return check_terms(shop, answer, terms)

    def variant(self, terms: Terms) -> str | None:
        parts = (
            [] if terms.objective == "makespan" else [f"weighted tardiness, due factor {terms.due_factor}"]
        )
        parts += [] if terms.max_lag is None else [f"max lag {terms.max_lag}"]
        parts += [] if terms.lag_factor is None else [f"lag factor {terms.lag_factor}"]
        return ", ".join(parts) or None
