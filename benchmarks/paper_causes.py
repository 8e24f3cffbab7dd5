"""Varies one thing at a time where we differ from the papers.

python -m benchmarks.paper_causes [STUDY]...
"""

import sys
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path
from random import Random
from statistics import geometric_mean, median
from typing import Any

from benchmarks.support import conclude, public_file
from portfolio.experiment.instances import Library
from portfolio.problems.base import problem_named
from solver_core import Cumulative, Model, Task, Unary, solve
from solver_core.engine.domains import INFINITY, NONE
from solver_core.engine.store import Store
from solver_core.model.expressions import Expression
from solver_core.propagators.assignment.reduced_costs import ReducedCosts
from solver_core.propagators.bill.chunks import OnChunks
from solver_core.propagators.unary.orders import Orders
from solver_core.replay.recording import RecordingSolver
from solver_core.replay.replaying import ReplayingSolver
from solver_core.rules import rule
from solver_core.search.base import search
from solver_core.search.branching.bartak import Bartak
from solver_core.search.branching.set_times import SetTimes
from solver_core.search.choice import DEAD_END, DONE, EQUAL, POSTPONE, Choice
from solver_core.solver import Result

CHECKER, ENERGETIC = ["cumulative.time-table", "cumulative.energetic-check"], "cumulative.energetic"
# Van Cauwelaert's nodes under the static search, without and with energetic reasoning.
PUBLISHED_NODES = {"bl20_1": (20_081, 8_789), "bl25_15": (193_038, 24_140)}
NODES_IN_HIS_SECOND = 35_000
TIGHTENED = "nested-gcc.tightened"
NESTED_SIZES = {
    "variables": (20, 50, 100, 200, 400),
    "values": (3, 5, 10, 15, 20, 40),
    "bounds": (20, 50, 100, 150, 200, 400, 800),
}


@search("plain-set-times")
class PlainSetTimes(SetTimes):
    """Ties go to the first task. It gives up a branch only once a postponed task could have ended."""

    def choose(self, store: Store, choice: Choice) -> int:
        chosen, now, too_late = NONE, INFINITY, INFINITY
        for i in range(len(self.starts)):
            est = store.min(self.starts[i])
            if store.is_fixed(self.starts[i]):
                continue
            if est <= store.get(self.marks + i):
                too_late = min(too_late, est + self.durations[i])
            elif est < now:
                chosen, now = i, est
        if chosen == NONE and too_late == INFINITY:
            return DONE
        if too_late <= now:
            return DEAD_END
        store.set(self.marks + chosen, now)
        return choice.branch(self.starts[chosen], now, EQUAL, POSTPONE)


@search("blind-bartak")
class BlindBartak(Bartak):
    """It does not look at which copy of a machine is free first."""

    def earliest_start(self, store: Store, orders: Orders, i: int) -> int:
        return store.min(orders.tasks.variable[i])


class AssignmentBound(ReducedCosts):
    def _filter(self, store: Store, i: int, allowance: int) -> None:
        pass


@rule("bill.assignment-bound", cost="O(d²) per lost match", decides=True)
class BoundedChunks(OnChunks):
    """As bill.assignment, if its reduced costs were of no use."""

    inner = AssignmentBound


def public(name: str, file: str, **options: Any) -> Model:
    problem = problem_named(name)
    data = Library(problem).one(public_file(f"{name}/{file}")).data
    return problem.formulate(data, problem.model_options.parse(options)).model


def generated(name: str, number: int, model: dict[str, Any] | None = None, **options: Any) -> Model:
    problem = problem_named(name)
    data = problem.generate(problem.generator_options.parse(options), Random(f"1 {number}"))
    return problem.formulate(data, problem.model_options.parse(model or {})).model


def project(name: str, **options: Any) -> Model:
    return public("rcpsp", name, **options)


def shop(number: int, alternatives: int = 2, jobs: int = 10) -> Model:
    copies = {"alternatives": alternatives}
    return generated("jobshop-setup", number, copies, setups="cyclic", jobs=jobs, families=5)


def shop_of_copies(number: int) -> Model:
    """As in the thesis, each copy of an operation has a start of its own."""
    problem = problem_named("jobshop-setup")
    options = problem.generator_options.parse({"setups": "cyclic", "jobs": 10, "families": 5})
    data = problem.generate(options, Random(f"1 {number}"))
    longest_setup = max(map(max, (data.initial, *data.setups)))
    model = Model(horizon=sum(time + longest_setup for job in data.shop.jobs for _, time in job))
    machines: dict[tuple[int, int], dict[Task, int]] = defaultdict(dict)
    families = iter(data.families)
    for job in data.shop.jobs:
        previous: list[Task] = []
        for (machine, duration), family in zip(job, families, strict=False):
            copies = [model.task(duration, data.initial[family], optional=True) for _ in range(2)]
            model.add(Expression((1, copy.presence) for copy in copies if copy.presence is not None) == 1)
            model.add(*(first.end <= second.start for first in previous for second in copies))
            for k, copy in enumerate(previous := copies):
                machines[machine, k][copy] = family
    model.add(*(Unary(tasks, data.setups, tasks.values()) for tasks in machines.values()))
    model.minimize(model.maximum([task.end for task in model.tasks]))
    return model


def replays(
    model: Model, rules: Sequence[str], added: Sequence[str], backtracks: int, **settings: Any
) -> list[Result]:
    """With no added rule, and then with each alone."""
    recorder = RecordingSolver(model, propagators=rules, **settings)
    recorder.run(backtrack_limit=backtracks)
    tree = recorder.tree()
    choices = [rules, *([*rules, name] for name in added)]
    return [ReplayingSolver(model, tree=tree, propagators=each).run() for each in choices]


def has_published_strength() -> bool:
    differences = []
    for name, published in PUBLISHED_NODES.items():
        for rules, theirs in zip((CHECKER, [*CHECKER, ENERGETIC]), published, strict=True):
            ours = solve(project(f"bl/{name}.rcp"), propagators=rules, search="static").nodes
            print(f"{name} with {rules[-1]}: {ours:,} nodes, and {theirs:,} in the thesis")
            differences.append(abs(ours - theirs))
    return max(differences) <= 5


def bl_projects() -> list[Model]:
    files = sorted(public_file("rcpsp/bl/bl20_1.rcp").parent.glob("*.rcp"))
    return [project(f"bl/{file.name}") for file in files]


def bounds_check_by_search() -> None:
    names = "time-table", "energetic", "not-first-not-last", "time-table-disjunctive"
    rules, models = [f"cumulative.{name}" for name in names], bl_projects()
    for name in ("set-times", "plain-set-times"):
        pairs = [replays(model, rules, ["cumulative.bounds-check"], 50_000, search=name) for model in models]
        gains = sum(100 * added.backtracks <= base.backtracks for base, added in pairs)
        size = median(base.backtracks for base, _ in pairs)
        print(
            f"BL under {name}: median {size:,.0f} backtracks, a hundredth left on {gains} of {len(pairs)}",
            flush=True,
        )


def energetic_by_search() -> None:
    limit, example = 200_000, project("bl/bl25_15.rcp")
    large = [
        model
        for model in bl_projects()
        if solve(model, propagators=CHECKER, search="plain-set-times", backtrack_limit=limit).nodes
        >= NODES_IN_HIS_SECOND
    ]
    for name in ("set-times", "plain-set-times", "static"):
        pairs = [replays(model, CHECKER, [ENERGETIC], limit, search=name) for model in large]
        nodes = [
            solve(example, propagators=rules, search=name).nodes for rules in (CHECKER, [*CHECKER, ENERGETIC])
        ]
        print(f"BL under {name}: energetic {gain(pairs)}; nodes on bl25_15: {nodes}")


def order_by_rival() -> None:
    files = [f"j30/j30{group}_{k}.sm" for group in (5, 9, 21, 25, 37, 41) for k in (1, 2)]
    for name, limit in (("set-times", 300_000), ("plain-set-times", 300_000), ("order", 30_000)):
        rules = ["alldiffprec.decomposition"] * (name == "order")
        models = (project(file, order=name == "order") for file in files)
        results = [solve(model, search=name, propagators=rules, backtrack_limit=limit) for model in models]
        proofs = sum(result.status == "optimal" for result in results)
        print(f"{name} proves {proofs} of {len(files)} j30 files in {limit:,} backtracks")


def set_times_by_bounds() -> None:
    def without_load_bound(file: Path) -> Model:
        workload = Library(problem_named("pmspaur")).one(file).data
        model = Model(horizon=sum(workload.durations))
        tasks = [model.task(duration) for duration in workload.durations]
        model.add(*(Unary(tasks[task] for task in group) for group in workload.by_resource().values()))
        model.add(Cumulative(tasks, [1] * len(tasks), workload.machines))
        model.minimize(model.maximum([task.end for task in tasks]))
        return model

    def plain(file: Path) -> Model:
        return public("pmspaur", f"godet/{file.name}")

    files = sorted(public_file("pmspaur/godet/10_12_RANDOM_10_10.json").parent.glob("*.json"))[::12]
    weak = ["unary.binary", "cumulative.time-table"]
    for change, (build, name, rules) in {
        "nothing": (plain, "set-times", []),
        "the plain SetTimes": (plain, "plain-set-times", []),
        "no load bound": (without_load_bound, "set-times", []),
        "weak rules": (plain, "set-times", weak),
        "no load bound, and weak rules": (without_load_bound, "set-times", weak),
    }.items():
        results = [solve(build(f), search=name, propagators=rules, backtrack_limit=20_000) for f in files]
        proofs = sum(result.status == "optimal" for result in results)
        print(f"Unit resources, changing {change}: set-times proves {proofs} of {len(files)}")


def nested_gcc_by_instances() -> None:
    """The thesis draws its bounds freely and drops what is infeasible, but gives no magnitudes."""
    problem, random = problem_named("nested-gcc"), Random(1)

    def free(value: int, length: int, even_share: int) -> tuple[int, ...]:
        low, high = random.randint(0, min(length, 2 * even_share)), random.randint(even_share // 2, length)
        return value, length, *random.choice([(low, length), (0, high)])

    def drawn(slack: int | None) -> Model:
        sizes = {name: random.choice(values) for name, values in NESTED_SIZES.items()}
        periods = problem.generate(problem.generator_options.parse(sizes | {"slack": slack or 0}), random)
        if slack is None:
            bounds = (
                free(value, length, length // sizes["values"]) for value, length, _, _ in periods.bounds
            )
            periods = replace(periods, bounds=tuple(bounds))
        return problem.formulate(periods, problem.model_options.parse({})).model

    def has_solution(model: Model) -> bool:
        return (
            solve(model, propagators=[TIGHTENED], search="static", backtrack_limit=1000).objective is not None
        )

    for slack in (0, 2, 10, None):
        models = (drawn(slack) for _ in range(5000))
        pairs = (
            replays(model, ["nested-gcc.decomposition"], [TIGHTENED], 100_000, search="static")
            for model in (filter(has_solution, models) if slack is None else models)
        )
        large = list(islice((pair for pair in pairs if pair[0].nodes >= NODES_IN_HIS_SECOND), 24))
        halved = sum(2 * added.backtracks <= base.backtracks for base, added in large)
        tied = sum(added.backtracks == base.backtracks for base, added in large)
        bounds = "drawn freely" if slack is None else f"within {slack} of a solution"
        print(
            f"Nested GCC, bounds {bounds}: halved on {halved} and unchanged on {tied} of {len(large)}",
            flush=True,
        )


def alternatives_by_cause() -> None:
    def left(model: Model, backtracks: int = 10_000, pairs: str = "binary", **settings: Any) -> float:
        settings = {"search": "bartak"} | settings
        base, added = replays(model, [f"unary.{pairs}"], ["unary.urttf"], backtracks, **settings)
        return added.backtracks / base.backtracks

    shares: dict[str, list[float]] = {}
    for number in range(1, 7):
        good = solve(
            shop(number), propagators=["unary.binary"], search="cos", backtrack_limit=20_000
        ).objective
        for change, share in {
            "nothing": left(shop(number)),
            "a good bound": left(shop(number), upper_bound=good),
            "20 jobs": left(shop(number, jobs=20), 5000),
            "a precedence graph": left(shop(number), pairs="precedence-graph"),
            "a start for each copy": left(shop_of_copies(number)),
            "cos": left(shop(number), search="cos"),
            "blind to the free copy": left(shop(number), search="blind-bartak"),
            "no alternatives": left(shop(number, alternatives=1)),
        }.items():
            shares.setdefault(change, []).append(share)
    shares["the public shops"] = [
        left(public("jobshop-setup", f"brucker-thiele/t2-ps0{k}.dat", alternatives=2)) for k in (5, 7)
    ]
    for change, own in shares.items():
        print(f"Alternatives, changing {change}: urttf leaves {geometric_mean(own):.0%} of the backtracks")


def steel_by_filtering() -> None:
    elements, fewer = ["bill.elements"], {"bill.assignment": 0, "bill.assignment-bound": 0}
    models = [generated("steel-casting", number, slots=96) for number in range(1, 13)]
    for model in models:
        _, own, *rivals = replays(model, elements, ["bill.resource-cost", *fewer], 20_000, search="ternary")
        for name, rival in zip(fewer, rivals, strict=True):
            fewer[name] += own.backtracks < rival.backtracks
    for name, count in fewer.items():
        print(f"Steel: resource-cost has fewer backtracks than {name} on {count} of {len(models)}")


def alldifferent_by_model() -> None:
    for givens in (True, False):
        models = [generated("quasigroup", k, {"givens": givens}, order=18, holes=141) for k in range(1, 21)]
        rules = ["alldifferent.forward-checking"], ["alldifferent.bounds"]
        pairs = [replays(model, *rules, 100_000, search="first-fail") for model in models]
        print(f"Squares {'with' if givens else 'without'} their givens: bounds {gain(pairs)}")


def gain(pairs: Sequence[Sequence[Result]]) -> str:
    nodes = geometric_mean(max(1, added.nodes) / base.nodes for base, added in pairs)
    pays = sum(added.time <= base.time for base, added in pairs)
    return f"leaves {nodes:.0%} of the nodes, and pays on {pays} of {len(pairs)}"


STUDIES = {
    "energetic": energetic_by_search,
    "bounds-check": bounds_check_by_search,
    "order": order_by_rival,
    "unit-resources": set_times_by_bounds,
    "nested-gcc": nested_gcc_by_instances,
    "alternatives": alternatives_by_cause,
    "steel": steel_by_filtering,
    "alldifferent": alldifferent_by_model,
}


def main() -> None:
    if set(sys.argv[1:]) - STUDIES.keys():
        sys.exit(f"the studies are {', '.join(STUDIES)}")
    for name in sys.argv[1:] or STUDIES:
        STUDIES[name]()
    conclude({"the published node counts on BL, to within five": has_published_strength()})


if __name__ == "__main__":
    main()
