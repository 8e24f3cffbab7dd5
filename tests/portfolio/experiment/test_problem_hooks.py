"""What a problem may say about itself, on one made for the purpose."""

import json

import pytest

from portfolio import InputError
from portfolio.execution.execute import execute
from portfolio.execution.observer import Observer
from portfolio.experiment.plan import load_plan
from portfolio.spec.config import Limits
from solver_core.kernels.struct import interpreted

PROBLEM = """\
from dataclasses import dataclass
from portfolio.plugin import Formulation, InvalidSolution, Options, Problem, problem
from solver_core import Model, Unary

@dataclass(frozen=True)
class Size:
    n: int

class SizeOptions(Options):
    n: int = 3

class ModelOptions(Options):
    cheapest: bool = False
    unary: bool = False

@problem
class Pair(Problem):
    name, constraints, seeded = "pair", (), False
    generator_options, model_options = SizeOptions, ModelOptions
    model_for_search = {"set-times": {"unary": True}}
    heuristics = {"guess": lambda size, options, random: {"pair": [size.n - 1, 0]}}

    def generate(self, options, random):
        return Size(options.n)

    def constraints_for(self, options):
        return ("unary",) if options.unary else ()

    def default_search_for(self, options):
        return "smallest" if options.cheapest else "static"

    def variant(self, options):
        return "cheapest" if options.cheapest else None

    def formulate(self, size, options):
        model = Model(horizon=size.n)
        a, b = model.task(1), model.task(1)
        model.add(Unary([a, b]) if options.unary else a.start != b.start)
        if options.cheapest:
            model.minimize(2 * b.start - a.start)
        return Formulation(model, lambda solution: {"pair": solution.starts([a, b])})

    def check(self, size, answer):
        if answer["pair"][0] == answer["pair"][1]:
            raise InvalidSolution("they are equal")

    def check_variant(self, size, answer, options):
        self.check(size, answer)
        return 2 * answer["pair"][1] - answer["pair"][0] if options.cheapest else None
"""


@pytest.fixture
def planned(write):
    write("pair.py", PROBLEM)
    return lambda text, sizes="3": load_plan(
        write(
            "trial.yaml", f"problem: pair\nplugins: pair.py\ninstances: {{generate: {{n: {sizes}}}}}\n{text}"
        )
    )


def rows(plan, observer=None):
    with interpreted():
        runs = (plan.run("", each.name, solver, 1) for each in plan.instances for solver in plan.solvers)
        return [execute(run, observer) for run in runs]


def test_solutions_are_counted_for_each_size(planned):
    plan = planned("solvers: {s: {}}\nall_solutions: true", sizes="[1, 3, 33]")
    assert [(each["name"], each["labels"]) for each in plan.record()["instances"]][1] == ("pair-n3", ["n=3"])
    assert [(row["status"], row["solutions"], row["notes"]) for row in rows(plan)] == [
        ("infeasible", 0, ""),
        ("optimal", 3 * 2, ""),
        ("optimal", 33 * 32, "the checker saw 1,001 of the solutions"),
    ]


def test_defaults_and_the_variant_follow_the_model_options(planned):
    plan = planned(
        "model: {cheapest: true}\n"
        "solvers: {plain: {model: {cheapest: false}}, implied: {search: set-times}, "
        "overruled: {search: set-times, model: {unary: false}}}\n"
        "grid: {models: {u: {unary: true}}, propagators: {b: [binary]}}"
    )
    said = {
        each["name"]: (each["variant"], each["search"]["name"], bool(each["propagators"]))
        for each in plan.record()["solvers"]
    }
    assert said == {
        "plain": ("", "static", False),
        "implied": ("cheapest", "set-times", True),
        "overruled": ("cheapest", "set-times", False),
        "u/b": ("cheapest", "smallest", True),
    }


def test_a_heuristic_is_checked_and_proves_nothing(planned):
    plan = planned("model: {cheapest: true}\nsolvers: {g: {engine: guess}}", sizes="[3, 1]")
    assert [(row["status"], row["objective"]) for row in rows(plan)] == [("feasible", -2), ("invalid", None)]


def test_an_observer_hears_of_the_start_and_of_each_incumbent(planned):
    class Listener(Observer):
        def searching(self, seconds):
            heard.append(seconds)

        def found(self, seconds, objective, solution):
            heard.append(objective)

    heard = []
    (row,) = rows(planned("solvers: {s: {model: {cheapest: true}}}"), Listener())
    assert heard == [60, *(objective for _, objective in row["incumbents"])]
    assert heard[-1] == -2


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("solvers: {s: {engine: gues}}", ":4: .*did you mean 'guess'"),
        ("solvers: {s: {engine: guess}}\nall_solutions: true", ":4: .*cannot count"),
        ("solvers: {s: {model: {cheapest: true}}}\nall_solutions: true", ":4: .*without an objective"),
        ("solvers: {s: {engine: command, command: [x]}}\nlimits: {backtracks: 5}", ":4: .*give a time limit"),
        ("solvers: {s: {engine: command, command: [x, '{instance}']}}", ":4: .*no instance files"),
        ("grid:\n  models:\n    a: {}\n    b: {unray: true}", ":7: .*did you mean 'unary'"),
        ("solvers: {s: {}}\nlimits: {time: 1, memory: 512}", ":5: .*with its unit"),
    ],
)
def test_what_cannot_be_done_is_refused(planned, text, complaint):
    with pytest.raises(InputError, match=complaint):
        planned(text)


def test_solve_takes_model_and_generator_options(cli, write):
    arguments = ["solve", "--problem", "pair", "--plugin", write("pair.py", PROBLEM), "--json"]
    with interpreted():
        assert json.loads(cli(*arguments, "--all-solutions").out)["solutions"] == 6
        assert (
            json.loads(cli(*arguments, "--generate", "n=5", "--model", "cheapest=true").out)["objective"]
            == -4
        )


def test_sizes_of_memory():
    sizes = [Limits.parse({"memory": text}).memory for text in ("2GB", "2000 mb", "1.5GiB", "4G", 2**21)]
    assert sizes == [2 * 10**9, 2 * 10**9, 3 * 2**29, 2**32, 2**21]
