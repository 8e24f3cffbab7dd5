from portfolio.problems.base import Answer, Formulation, Problem, problem
from portfolio.problems.picture import Picture
from portfolio.problems.scheduling.rcpsp.data import Activity, Project
from portfolio.problems.scheduling.rcpsp.picture import draw_project
from portfolio.problems.scheduling.rcpsp_max.checker import check_schedule
from portfolio.problems.scheduling.rcpsp_max.data import LaggedProject
from portfolio.problems.scheduling.rcpsp_max.files import read_projects, write_project
from portfolio.problems.scheduling.rcpsp_max.generator import LagOptions, generate_lagged
from solver_core import Cumulative, Model
from solver_core.options import Options


@problem
class RcpspMax(Problem[LaggedProject]):
    """Project scheduling with minimal and maximal time lags, minimising the start of the last activity."""

    name = "rcpsp-max"
    constraints = ("cumulative",)
    suffix = ".sch"
    generator_options = LagOptions

    read = staticmethod(read_projects)
    write = staticmethod(write_project)
    generate = staticmethod(generate_lagged)
    check = staticmethod(check_schedule)

    def formulate(self, project: LaggedProject, options: Options) -> Formulation:
        source, *others = activities = project.activities
        model = Model(horizon=_horizon(project))
        tasks = [model.task(source.duration, deadline=source.duration)]
        tasks += [model.task(activity.duration) for activity in others]
        for task, activity in zip(tasks, activities, strict=True):
            model.add(*(task.start + lag <= tasks[successor].start for successor, lag in activity.lags))
        for resource, capacity in enumerate(project.capacities):
            model.add(Cumulative(tasks, [activity.demands[resource] for activity in activities], capacity))
        model.minimize(tasks[-1].start)
        return Formulation(model, lambda solution: {"starts": solution.starts(tasks)})

    def picture(self, project: LaggedProject, answer: Answer) -> Picture:
        activities = tuple(Activity(each.duration, each.demands, ()) for each in project.activities)
        picture = draw_project(Project(project.capacities, activities), answer)
        return picture._replace(bars=[bar._replace(label=str(n)) for n, bar in enumerate(picture.bars)])


def _horizon(project: LaggedProject) -> int:
    """If there is a schedule, an optimal one ends by this time. The sum of the durations would be too short.

    Let an activity reach from its start over its duration and all its lags. Whatever starts after an instant
    that none reaches can move one unit earlier, breaking nothing. So the reaches need leave no gap.
    """
    return sum(max([each.duration, *(lag for _, lag in each.lags)]) for each in project.activities)
