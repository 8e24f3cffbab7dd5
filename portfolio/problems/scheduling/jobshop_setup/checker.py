from collections.abc import Iterator

from portfolio.problems.base import Answer, InvalidSolution
from portfolio.problems.common.checking import whole_numbers
from portfolio.problems.scheduling.jobshop.checker import check_schedule
from portfolio.problems.scheduling.jobshop.data import Shop
from portfolio.problems.scheduling.jobshop_setup.data import SetupShop


def as_assigned(shop: Shop, answer: Answer, alternatives: int) -> Shop:
    """With alternatives, `copies` says which copy of its machine each operation uses, from 0."""
    if alternatives == 1:
        return shop
    copy = iter(whole_numbers(answer, "copies", sum(map(len, shop.jobs)), range(alternatives)))
    jobs = (tuple((machine * alternatives + next(copy), time) for machine, time in job) for job in shop.jobs)
    return Shop(shop.machines * alternatives, tuple(jobs))


def setups_due(data: SetupShop, shop: Shop, starts: list[int]) -> Iterator[tuple[int, int, int, int]]:
    """For each operation that lasts: its machine, when that fell idle, the setup needed, and its start."""
    operations = (operation for job in shop.jobs for operation in job)
    state: dict[int, tuple[int, tuple[int, ...]]] = {}
    for start, (machine, duration), family in sorted(zip(starts, operations, data.families, strict=True)):
        if duration:
            idle_from, setups = state.get(machine, (0, data.initial))
            yield machine, idle_from, setups[family], start
            state[machine] = start + duration, data.setups[family]


def check_setups(data: SetupShop, answer: Answer, alternatives: int = 1) -> int:
    """The makespan. `starts` lists the operations job by job."""
    shop = as_assigned(data.shop, answer, alternatives)
    makespan = check_schedule(shop, answer)
    for machine, idle_from, setup, start in setups_due(data, shop, answer["starts"]):
        if idle_from + setup > start:
            raise InvalidSolution(
                f"machine {machine} starts at {start}, in a setup that ends at {idle_from + setup}"
            )
    return makespan
