from collections import defaultdict
from itertools import pairwise

from pydantic import Field

from portfolio.problems.base import Answer, Formulation, Problem, problem
from portfolio.problems.picture import Bar, Picture
from portfolio.problems.scheduling.jobshop.picture import draw_shop
from portfolio.problems.scheduling.jobshop_setup.checker import as_assigned, check_setups, setups_due
from portfolio.problems.scheduling.jobshop_setup.data import SetupShop
from portfolio.problems.scheduling.jobshop_setup.files import read_setup_shops, write_setup_shop
from portfolio.problems.scheduling.jobshop_setup.generator import SetupOptions, generate_setup_shop
from solver_core import Model, Solution, Task, Unary
from solver_core.options import Options


class MachineOptions(Options):
    alternatives: int = Field(1, ge=1, le=100)  # identical copies of each machine


@problem
class JobShopWithSetups(Problem[SetupShop]):
    """Job shop with sequence-dependent setup times, minimising the makespan."""

    name = "jobshop-setup"
    constraints = ("unary",)
    default_propagators = ("unary.urttf",)
    suffix = ".dat"
    generator_options = SetupOptions
    model_options = MachineOptions

    read = staticmethod(read_setup_shops)
    write = staticmethod(write_setup_shop)
    generate = staticmethod(generate_setup_shop)
    check = staticmethod(check_setups)

    def formulate(self, data: SetupShop, options: MachineOptions) -> Formulation:
        longest_setup = max(map(max, (data.initial, *data.setups)))
        model = Model(horizon=sum(time + longest_setup for job in data.shop.jobs for _, time in job))
        on_machine: dict[tuple[int, int], dict[Task, int]] = defaultdict(dict)
        families, operations, ends = iter(data.families), [], []
        for job in data.shop.jobs:
            for (machine, duration), family in zip(job, families, strict=False):
                # By the triangle inequality, no operation gains by not coming first.
                release = data.initial[family] if duration else 0
                operations.append(model.alternatives([duration] * options.alternatives, release))
                for copy, option in enumerate(operations[-1].options):
                    on_machine[machine, copy][option] = family
            model.add(
                *(first.task.before(second.task) for first, second in pairwise(operations[-len(job) :]))
            )
            ends.append(operations[-1].task.end)
        model.add(*(Unary(tasks, data.setups, tasks.values()) for _, tasks in sorted(on_machine.items())))
        model.minimize(model.maximum(ends))

        def answer(solution: Solution) -> Answer:
            copies = (
                {"copies": [each.chosen(solution) for each in operations]} if options.alternatives > 1 else {}
            )
            return {"starts": solution.starts(each.task for each in operations), **copies}

        return Formulation(model, answer)

    def variant(self, options: MachineOptions) -> str | None:
        return f"{options.alternatives} copies of each machine" if options.alternatives > 1 else None

    def check_variant(self, data: SetupShop, answer: Answer, options: MachineOptions) -> int:
        return check_setups(data, answer, options.alternatives)

    def picture(self, data: SetupShop, answer: Answer) -> Picture:
        shop = as_assigned(data.shop, answer, 1 + max(answer.get("copies", [0])))
        picture = draw_shop(shop, answer)
        setups = [
            Bar(picture.lanes[machine], start - setup, start, "setup")
            for machine, _, setup, start in setups_due(data, shop, answer["starts"])
            if setup
        ]
        return picture._replace(bars=[*picture.bars, *setups])
