from solver_core.testing import Wipeout
from tests.solver_core.oracles import oracle


@oracle("alternatives.bounds")
def alternatives(constraint, domains):
    """Keep what some option, at some start, supports."""
    task, options = constraint.task, constraint.options
    present = [option for option in options if domains.min(option.presence)]
    ways = [
        (option, start)
        for option in options
        for start in domains.values(task.start)
        if domains.max(option.presence) and present in ([], [option])
        if task.is_plain or option.duration in domains.values(task.length)
        if task.is_plain or start + option.duration in domains.values(task.finish)
    ]
    if not ways:
        raise Wipeout
    domains.keep(task.start, [start for _, start in ways])
    for option in options:
        domains.keep(option.presence, [int(way is option) for way, _ in ways])
    if not task.is_plain:
        domains.keep(task.length, [option.duration for option, _ in ways])
        domains.keep(task.finish, [start + option.duration for option, start in ways])
