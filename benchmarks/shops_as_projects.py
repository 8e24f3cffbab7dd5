"""Job shops written with cumulatives must keep their published optimum under every cumulative rule.

python -m benchmarks.shops_as_projects [SECONDS]
"""

import sys

from benchmarks.support import conclude, public_file
from portfolio.experiment.instances import Library
from portfolio.problems.base import PROBLEMS
from portfolio.problems.scheduling.jobshop.data import Shop, Terms
from solver_core import Cumulative, Model, Unary, solve
from solver_core.rules import RULES, Rule

SHOPS = ("ft/ft06", "la/la01", "la/la02", "la/la03", "la/la05")


def with_cumulatives(shop: Shop) -> Model:
    model = PROBLEMS["jobshop"].formulate(shop, Terms()).model
    model.constraints = [
        Cumulative(each.tasks, each.demands, 1) if isinstance(each, Unary) else each
        for each in model.constraints
    ]
    return model


def main() -> None:
    seconds, problem, wrong = float(sys.argv[1]) if sys.argv[1:] else 1.0, PROBLEMS["jobshop"], []
    instances = [Library(problem).one(public_file(f"jobshop/{name}")) for name in SHOPS]
    for rule in (each.name for each in RULES if isinstance(each, Rule) and each.kind == "cumulative"):
        cells = []
        for instance in instances:
            model, optimum = with_cumulatives(instance.data), instance.bounds.upper
            result = solve(model, propagators=[rule], search="cos", time_limit=seconds)
            found = result.solution and problem.check(
                instance.data, {"starts": result.solution.starts(model.tasks)}
            )
            assert optimum is not None and result.bound is not None, "these shops have a published optimum"
            if found != result.objective or not result.bound <= optimum <= (found or optimum):
                wrong.append((rule, instance.name))
            cells.append(f"{instance.name} {found}{'*' if result.status == 'optimal' else ' '}")
        print(f"{rule:36}", *cells, flush=True)
    print("* proved", *wrong, sep="\n")
    conclude({"every proof gives the published optimum": not wrong})


if __name__ == "__main__":
    main()
