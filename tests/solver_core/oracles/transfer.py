"""Step by step, and start by start. Two rules are not monotone, so each pass reads the domains once."""

from collections import namedtuple
from math import inf

from solver_core.testing import Wipeout
from tests.solver_core.oracles import oracle

Run = namedtuple("Run", "variable starts duration experiment rate")
State = namedtuple("State", "levels stored moved")  # before a step; `moved` is per experiment, so far


def runs_of(transfer, domains):
    return [
        Run(task.start, sorted(domains.values(task.start)), task.duration, experiment, rate)
        for task, experiment, rate in transfer.producers
    ]


def data(run, start, a, b):
    return run.rate * len(range(max(a, start), min(b, start + run.duration)))


def least_data(runs, experiment, a, b):
    own = (run for run in runs if run.experiment == experiment)
    return sum(min(data(run, start, a, b) for start in run.starts) for run in own)


def sent_at(transfer, time):
    return transfer.downlink * any(start <= time < end for start, end in transfer.windows)


def lowest_states(transfer, runs, mass_memory):
    """By time, when each step has only the data that it cannot avoid."""
    times = [time for run in runs for start in run.starts for time in (start, start + run.duration)]
    levels, moved, stored, states = [0] * len(transfer.memories), [0] * len(transfer.memories), 0, {}
    for time in range(min(times, default=0), max(times, default=0) + 1):
        states[time] = State(list(levels), stored, list(moved))
        stored, left = stored - sent_at(transfer, time), transfer.channel
        for k, memory in enumerate(transfer.memories):
            levels[k] += least_data(runs, k, time, time + 1)
            amount = min(levels[k], left, mass_memory - stored)
            levels[k], moved[k] = levels[k] - amount, moved[k] + amount
            stored, left = stored + amount, left - amount
            if levels[k] > memory:
                raise Wipeout
        stored = max(0, stored)
    return states


def keep_within(domains, runs, experiment, a, b, room):
    for position, run in enumerate(runs):
        if run.experiment == experiment:
            others = least_data(runs[:position] + runs[position + 1 :], experiment, a, b)
            fitting = [start for start in run.starts if others + data(run, start, a, b) <= room]
            domains.keep(run.variable, range(min(fitting, default=1), max(fitting, default=0) + 1))


@oracle("transfer.sweep")
def sweep(transfer, domains):
    lowest_states(transfer, runs_of(transfer, domains), transfer.mass_memory)


@oracle("transfer.rate")
def rate(transfer, domains):
    runs = runs_of(transfer, domains)
    states = lowest_states(transfer, runs, inf)
    for k, memory in enumerate(transfer.memories):
        own = [run for run in runs if run.experiment == k]
        if any(run.rate * run.duration > memory + transfer.channel * run.duration for run in own):
            raise Wipeout
        for a in {run.starts[side] for run in own if len(run.starts) > 1 for side in (0, -1)}:
            for b in {run.starts[side] + run.duration for run in own for side in (0, -1)}:
                if a < b:
                    higher = sum(states[b].moved[:k]) - sum(states[a].moved[:k])
                    room = memory - states[a].levels[k] + transfer.channel * (b - a) - higher
                    keep_within(domains, runs, k, a, b, room)


@oracle("transfer.visibility")
def visibility(transfer, domains):
    runs = runs_of(transfer, domains)
    states = lowest_states(transfer, runs, transfer.mass_memory)
    earliest = {run.starts[0] for run in runs if len(run.starts) > 1}
    parts = {run.starts[0] + run.duration for run in runs if len(run.starts) <= run.duration}
    last = max(states)
    for a in earliest | parts | {end for _, end in transfer.windows}:
        if not min(earliest, default=inf) <= a < last:
            continue
        free = [memory - level for memory, level in zip(transfer.memories, states[a].levels, strict=True)]
        for b in min([last, *(start for start, _ in transfer.windows if start > a)]), last:
            shared = transfer.mass_memory - states[a].stored + sum(sent_at(transfer, t) for t in range(a, b))
            spilt = [max(0, least_data(runs, k, a, b) - own) for k, own in enumerate(free)]
            if sum(spilt) > shared:
                raise Wipeout
            for k, own in enumerate(free):
                keep_within(domains, runs, k, a, b, own + shared - (sum(spilt) - spilt[k]))
