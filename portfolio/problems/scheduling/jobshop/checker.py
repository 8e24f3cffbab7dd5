from portfolio.problems.base import Answer, InvalidSolution
from portfolio.problems.common.checking import first_overlap, starts_of
from portfolio.problems.scheduling.jobshop.data import Shop, Terms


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
            busy[machine].append((start, end))
        makespan = max(makespan, end)
    for machine, spans in enumerate(busy):
        if (time := first_overlap(spans)) is not None:
            raise InvalidSolution(f"machine {machine} runs two operations at time {time}")
    return makespan


def check_terms(shop: Shop, answer: Answer, terms: Terms) -> int:
    """The objective that the terms name."""
    makespan = check_schedule(shop, answer)
    if terms.objective == "makespan" and terms.max_lag is None and terms.lag_factor is None:
        return makespan
    starts, tardiness = iter(answer["starts"]), 0
    for position, job in enumerate(shop.jobs):
        end, longest = None, terms.longest_wait(job)
        for (_, duration), start in zip(job, starts, strict=False):
            if end is not None and longest is not None and start - end > longest:
                raise InvalidSolution(
                    f"job {position + 1} waits from {end} to {start}, longer than {longest}"
                )
            end = start + duration
        tardiness += terms.weight(position, len(shop.jobs)) * max(0, (end or 0) - terms.due_date(job))
    return makespan if terms.objective == "makespan" else tardiness
