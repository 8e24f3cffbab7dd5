from collections.abc import Sequence

from portfolio.problems.base import Answer, Formulation, Problem, problem
from portfolio.problems.picture import Picture
from portfolio.problems.scheduling.multi_mode_rcpsp.checker import in_chosen_modes
from portfolio.problems.scheduling.multi_mode_rcpsp.data import MultiModeProject
from portfolio.problems.scheduling.multi_mode_rcpsp.files import read_projects, write_project
from portfolio.problems.scheduling.multi_mode_rcpsp.generator import MultiModeOptions, generate_multi_mode
from portfolio.problems.scheduling.rcpsp.checker import check_schedule
from portfolio.problems.scheduling.rcpsp.picture import draw_project
from solver_core import Cumulative, Model, Solution, Task
from solver_core.engine.domains import MAX_VALUE
from solver_core.model.alternatives import Alternatives
from solver_core.model.expressions import Expression, as_expression
from solver_core.options import Options


@problem
class MultiModeRcpsp(Problem[MultiModeProject]):
    """Project scheduling with a choice of modes and non-renewable resources, minimising the makespan."""

    name = "multi-mode-rcpsp"
    constraints = ("cumulative",)
    suffix = ".mm"
    generator_options = MultiModeOptions

    read = staticmethod(read_projects)
    write = staticmethod(write_project)
    generate = staticmethod(generate_multi_mode)

    def formulate(self, project: MultiModeProject, options: Options) -> Formulation:
        activities = project.activities
        model = Model(horizon=sum(max(mode.duration for mode in each.modes) for each in activities))
        choices = [model.alternatives(mode.duration for mode in each.modes) for each in activities]
        tasks, pairs = [choice.task for choice in choices], list(zip(choices, activities, strict=True))
        for choice, activity in pairs:
            model.add(*(choice.task.before(tasks[successor]) for successor in activity.successors))
        ways = [option for choice in choices for option in choice.options]
        makespan = model.maximum(choice.task.end for choice, each in pairs if not each.successors)
        for resource, capacity in enumerate(project.capacities):
            demands = [[mode.demands[resource] for mode in each.modes] for each in activities]
            model.add(Cumulative(ways, [demand for each in demands for demand in each], capacity))
            # Implied, but no rule on the resource counts the work of a task before its mode is known.
            work = [[mode.duration * mode.demands[resource] for mode in each.modes] for each in activities]
            if sum(map(sum, work)) + capacity * makespan.high <= MAX_VALUE // 8:  # else it could overflow
                model.add(_total(choices, work) <= capacity * makespan)
        for resource, budget in enumerate(project.budgets):
            costs = [[mode.costs[resource] for mode in each.modes] for each in activities]
            model.add(_total(choices, costs) <= budget)
        if len(project.budgets) > 1:
            # Implied too: no one budget sees that a mode saves on it by spending another.
            costs = [[sum(mode.costs) for mode in each.modes] for each in activities]
            model.add(_total(choices, costs) <= sum(project.budgets))
        model.minimize(makespan)

        def answer(solution: Solution) -> Answer:
            return {"starts": solution.starts(tasks), "modes": [each.chosen(solution) for each in choices]}

        return Formulation(model, answer)

    def check(self, project: MultiModeProject, answer: Answer) -> int:
        return check_schedule(in_chosen_modes(project, answer), answer)

    def picture(self, project: MultiModeProject, answer: Answer) -> Picture:
        picture = draw_project(in_chosen_modes(project, answer), answer)
        bars = [bar._replace(group=mode) for bar, mode in zip(picture.bars, answer["modes"], strict=True)]
        return picture._replace(bars=bars)


def _total(choices: Sequence[Alternatives], costs: Sequence[Sequence[int]]) -> Expression:
    parts = (_cost(choice.options, own) for choice, own in zip(choices, costs, strict=True))
    return sum(parts, as_expression(0))


def _cost(options: Sequence[Task], costs: Sequence[int]) -> Expression:
    """Exactly one option is present, so costs may be counted from any base.

    From the second cheapest, the lower bound rises as soon as the cheapest mode is ruled out.
    """
    base = sorted(costs)[:2][-1]
    extras = (
        (cost - base) * option.presence
        for option, cost in zip(options, costs, strict=True)
        if option.presence is not None and cost != base
    )
    return sum(extras, as_expression(base))
