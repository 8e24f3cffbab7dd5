"""Whether a model keeps an optimum among the schedules in which no task can start earlier."""

from solver_core.model.arithmetic import Maximum
from solver_core.model.left_shift import LeftShift
from solver_core.model.model import Model


def obstacle_to_left_shift(model: Model) -> str | None:
    """Why shifting tasks left may lose the optimum, or None if it cannot."""
    if not all(task.is_plain for task in model.tasks):
        return "some tasks are optional or have a variable duration"
    shift = LeftShift({task.start.id: task.duration for task in model.tasks})
    for constraint in model.constraints:
        if not constraint.survives_left_shift(shift):
            return f"a {constraint.kind} constraint may forbid starting a task earlier"
    if _has_binding_maximum(model):
        return "a max constraint may forbid starting a task earlier"
    if shift.has_cycle():
        return "the precedences form a cycle"
    if model.objective is not None and not shift.falls(model.objective):
        return "the objective may worsen when a task starts earlier"
    return None


def _has_binding_maximum(model: Model) -> bool:
    """In a flat model its result may be any variable, and so hold the terms up rather than follow them."""
    taken = {task.start.id for task in model.tasks}
    for each in model.constraints:
        if isinstance(each, Maximum):
            result = each.result
            taken.update(x.id for x, _ in each.terms)
            has_holes = result.values is not None and len(result.values) <= result.high - result.low
            if result.id in taken or has_holes or result.low > max(x.low + c for x, c in each.terms):
                return True
        taken.update(each.mentions())
    return False
