from portfolio.problems.base import Formulation, Problem, problem
from portfolio.problems.common.order_models import ListedProblem, ListOptions
from portfolio.problems.scheduling.rcpsp.checker import check_schedule
from portfolio.problems.scheduling.rcpsp.data import Project
from portfolio.problems.scheduling.rcpsp.files import read_projects, write_project
from portfolio.problems.scheduling.rcpsp.generator import ProjectOptions, generate_project
from portfolio.problems.scheduling.rcpsp.left_shifted import add_left_shifted
from portfolio.problems.scheduling.rcpsp.picture import draw_project
from solver_core import Cumulative, Model


class LeftShiftOptions(ListOptions):
    symmetry_breaking: bool = True  # the list is sorted by start


@problem
class Rcpsp(ListedProblem[Project]):
    """Resource-constrained project scheduling, minimising the makespan."""

    name = "rcpsp"
    constraints = ("cumulative",)
    default_propagators = ("alldiffprec.decomposition",)
    default_search = Problem.default_search
    suffix = ".rcp"
    generator_options = ProjectOptions
    model_options = LeftShiftOptions

    read = staticmethod(read_projects)
    write = staticmethod(write_project)
    generate = staticmethod(generate_project)
    check = staticmethod(check_schedule)
    picture = staticmethod(draw_project)

    def constraints_for(self, options: LeftShiftOptions) -> tuple[str, ...]:
        return (*self.constraints, "alldiffprec") if options.order else self.constraints

    def formulate(self, project: Project, options: LeftShiftOptions) -> Formulation:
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
        if options.order:
            add_left_shifted(model, tasks, project, options.symmetry_breaking)
        return Formulation(model, lambda solution: {"starts": solution.starts(tasks)})
