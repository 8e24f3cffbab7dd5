from portfolio.problems.industrial.philae.data import Mission
from portfolio.problems.industrial.planning.problem import Draft
from portfolio.problems.industrial.planning.records import positions
from solver_core import Cumulative, DataTransfer, Model


def draft_mission(mission: Mission) -> Draft:
    model, priority = Model(horizon=mission.horizon), positions(mission.experiments)
    tasks = {
        each.name: model.task(each.duration, each.release, mission.deadline_of(each), each.name)
        for each in mission.tasks
    }
    model.add(*(tasks[name].before(tasks[each.name]) for each in mission.tasks for name in each.after))

    powered = {
        supply.name: {each.name for each in mission.experiments if each.supply == supply.name}
        for supply in mission.supplies
    }
    for supply in reversed(mission.supplies):  # each comes before the one that feeds it
        if supply.fed_by is not None:
            powered[supply.fed_by] |= powered[supply.name]
        own = [each for each in mission.tasks if each.experiment in powered[supply.name]]
        if sum(each.power for each in own) > supply.limit:
            demands = [each.power for each in own]
            model.add(Cumulative([tasks[each.name] for each in own], demands, supply.limit))

    transfer = DataTransfer(
        [(tasks[each.name], priority[each.experiment], each.rate) for each in mission.tasks],
        [experiment.memory for experiment in mission.experiments],
        channel=mission.channel,
        mass_memory=mission.mass_memory,
        downlink=mission.downlink,
        windows=[(window.start, window.end) for window in mission.visibility],
    )
    model.add(transfer)
    criteria = {"makespan": lambda: model.maximum(task.end for task in tasks.values())}
    return Draft(model, criteria, {"starts": [task.start for task in tasks.values()]})
