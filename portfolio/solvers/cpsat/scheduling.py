"""CP-SAT's counterparts of the constraints on tasks."""

from itertools import combinations
from typing import Any

from portfolio.solvers.cpsat.translation import Translation, translates


@translates("unary")
def _unary(to: Translation, unary: Any) -> None:
    to.target.add_no_overlap([to.interval(task) for task in unary.tasks])
    if not unary.transitions.any():
        return
    # Transition times obey the triangle inequality, so they may be required of every pair.
    for (first, f), (second, g) in combinations(zip(unary.tasks, unary.families, strict=True), 2):
        both, ordered = [to.uses(first), to.uses(second)], to.target.new_bool_var("")
        for a, b, gap, literal in (
            (first, second, unary.transitions[f, g], ordered),
            (second, first, unary.transitions[g, f], ~ordered),
        ):
            to.target.add(to[a.end] + int(gap) <= to[b.start]).only_enforce_if([literal, *both])


@translates("alternatives")
def _alternatives(to: Translation, alternatives: Any) -> None:
    task = alternatives.task
    to.target.add_exactly_one(map(to.presence, alternatives.options))
    for option in alternatives.options:
        to.target.add(to[task.end] == to[option.end]).only_enforce_if(to.presence(option))


@translates("cumulative")
def _cumulative(to: Translation, resource: Any) -> None:
    intervals = [to.interval(task) for task in resource.tasks]
    to.target.add_cumulative(intervals, resource.demands, resource.capacity)
