from portfolio.problems.base import Formulation, Problem, problem
from portfolio.problems.rcpsp.checker import check_schedule
from portfolio.problems.rcpsp.data import Project
from portfolio.problems.rcpsp.files import read_projects, write_project
from portfolio.problems.rcpsp.generator import ProjectOptions, generate_project
from solver_core import Cumulative, Model
from solver_core.options import Options


@problem
class Rcpsp(Problem[Project]):
    """Resource-constrained project scheduling, minimising the makespan."""

    name = "rcpsp"
    constraints = ("cumulative",)
    suffix = ".rcp"
    generator_options = ProjectOptions

    read = staticmethod(read_projects)
    write = staticmethod(write_project)
    generate = staticmethod(generate_project)
    check = staticmethod(check_schedule)

    def formulate(self, project: Project, options: Options) -> Formulation:
        activities = project.activities
        model = Model(horizon=sum(activity.duration for activity in activities))
        tasks = [model.task(activity.duration) for activity in activities]
        for task, activity in zip(tasks, activities, strict=True):
            model.add(*(task.before(tasks[successor]) for successor in activity.successors))
        for resource, capacity in enumerate(project.capacities):
            model.add(Cumulative(tasks, [activity.demands[resource] for activity in activities], capacity))
        # Not the last task's start: in some files, a real activity has no successor.
        ends = [task.end for task, activity in zip(tasks, activities, strict=True) if not activity.successors]
        model.minimize(model.maximum(ends))
        return Formulation(model, lambda solution: {"starts": solution.starts(tasks)})
