from portfolio.problems.base import Answer, InvalidSolution
from portfolio.problems.common.checking import whole_numbers
from portfolio.problems.scheduling.multi_mode_rcpsp.data import MultiModeProject
from portfolio.problems.scheduling.rcpsp.data import Activity, Project


def in_chosen_modes(project: MultiModeProject, answer: Answer) -> Project:
    """The plain project that is left once `modes` gives each activity's, from 0. Budgets must hold."""
    chosen = whole_numbers(answer, "modes", len(project.activities))
    activities, costs = [], []
    for number, (activity, index) in enumerate(zip(project.activities, chosen, strict=True), 1):
        if not 0 <= index < len(activity.modes):
            raise InvalidSolution(f"activity {number} has no mode {index}, counting from 0")
        mode = activity.modes[index]
        activities.append(Activity(mode.duration, mode.demands, activity.successors))
        costs.append(mode.costs)
    for resource, budget in enumerate(project.budgets):
        if (spent := sum(each[resource] for each in costs)) > budget:
            raise InvalidSolution(f"non-renewable resource {resource + 1} has {budget}, but {spent} are used")
    return Project(project.capacities, tuple(activities))
