from portfolio.problems.base import Answer, InvalidSolution
from portfolio.problems.checking import starts_of
from portfolio.problems.jobshop.data import Shop


def check_schedule(shop: Shop, answer: Answer) -> int:
    """The makespan. `starts` lists the operations job by job."""
    starts = iter(starts_of(answer, sum(map(len, shop.jobs))))
    busy: list[list[tuple[int, int]]] = [[] for _ in range(shop.machines)]
    makespan = 0
    for number, job in enumerate(shop.jobs, 1):
        end = 0
        for (machine, duration), start in zip(job, starts, strict=False):
            if start < end:
                raise InvalidSolution(
                    f"job {number} starts an operation at {start}, before the last one ends"
                )
            end = start + duration
            if duration:
                busy[machine].append((start, end))
        makespan = max(makespan, end)
    for machine, spans in enumerate(busy):
        free_from = 0
        for start, end in sorted(spans):
            if start < free_from:
                raise InvalidSolution(f"machine {machine} runs two operations at time {start}")
            free_from = end
    return makespan
