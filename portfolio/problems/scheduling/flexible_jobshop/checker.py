from portfolio.problems.base import Answer, InvalidSolution
from portfolio.problems.common.checking import whole_numbers
from portfolio.problems.scheduling.flexible_jobshop.data import FlexibleShop
from portfolio.problems.scheduling.jobshop.data import Operation, Shop


def as_assigned(shop: FlexibleShop, answer: Answer) -> Shop:
    """The plain job shop that is left once `machines` says, from 0, where each operation runs."""
    machines = iter(whole_numbers(answer, "machines", sum(map(len, shop.jobs))))
    jobs = []
    for number, job in enumerate(shop.jobs, 1):
        route: list[Operation] = []
        for durations, machine in zip(map(dict, job), machines, strict=False):
            if machine not in durations:
                raise InvalidSolution(
                    f"operation {len(route) + 1} of job {number} cannot run on machine {machine}"
                )
            route.append((machine, durations[machine]))
        jobs.append(tuple(route))
    return Shop(shop.machines, tuple(jobs))
