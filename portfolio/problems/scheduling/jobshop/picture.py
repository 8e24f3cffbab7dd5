from portfolio.problems.base import Answer
from portfolio.problems.picture import Bar, Picture
from portfolio.problems.scheduling.jobshop.data import Shop


def draw_shop(shop: Shop, answer: Answer) -> Picture:
    """A lane per machine, and a colour per job."""
    lanes = [f"machine {machine}" for machine in range(shop.machines)]
    operations = [(number, *operation) for number, job in enumerate(shop.jobs) for operation in job]
    bars = [
        Bar(lanes[machine], start, start + duration, f"job {job}", job)
        for (job, machine, duration), start in zip(operations, answer["starts"], strict=True)
    ]
    return Picture(bars, lanes=lanes)
