"""The mission's model against its checker, and the data transfer beyond the harness's small cases."""

from functools import cache
from itertools import product
from pathlib import Path
from random import Random

import pytest

from portfolio import InputError
from portfolio.problems.base import PROBLEMS, InvalidSolution
from portfolio.problems.industrial.philae.data import Mission
from portfolio.problems.industrial.philae.generator import cautious_starts
from solver_core import DataTransfer, Model, ModelError, Solution, solve
from solver_core.testing.probe import Probe
from tests.portfolio.problems.industrial.support import SAMPLES

PHILAE = PROBLEMS["philae"]
OPTIONS = PHILAE.model_options()
SAMPLE = (SAMPLES / "philae.yaml").read_text()
RULE_SETS = [["sweep"], ["sweep", "rate"], ["visibility"], ["sweep", "rate", "visibility"]]
SEEDS = range(60)


def read(text):
    ((_, mission),) = PHILAE.read(text, Path("mission.yaml"))
    return mission


def generated(seed, **options):
    return PHILAE.generate(PHILAE.generator_options(**options), Random(seed))


def small_mission(seed):
    random, horizon = Random(seed), 8
    tasks = [
        {
            "name": name,
            "experiment": random.choice("ABC"),
            "duration": random.randint(1, 3),
            "power": random.randint(0, 3),
            "rate": random.randint(0, 5),
            "release": random.choice([0, 0, 0, 2]),
            "deadline": random.choice([None, None, 6, 20]),
            "after": [other for other in "wxyz" if other > name and random.random() < 0.15],
        }
        for name in "wxyz"
    ]
    edges = sorted(random.sample(range(horizon + 2), 4))
    supplies = [("battery", None, 6), ("converter", "battery", 5), ("line", "converter", 4)]
    return Mission(
        version=1,
        horizon=horizon,
        channel=random.randint(2, 5),
        mass_memory=random.randint(0, 12),
        downlink=random.randint(2, 6),
        visibility=[{"start": edges[k], "end": edges[k + 1]} for k in (0, 2)],
        supplies=[{"name": a, "fed_by": b, "limit": random.randint(3, most)} for a, b, most in supplies],
        experiments=[
            {"name": name, "supply": random.choice(supplies)[0], "memory": random.randint(0, 7)}
            for name in "ABC"
        ],
        tasks=tasks,
    )


@cache
def brute_force(seed):
    """The makespan of each schedule that the checker accepts, and the ends of those that only lose data."""
    mission, accepted, lossy = small_mission(seed), {}, set()
    for starts in product(*(range(mission.horizon - task.duration + 1) for task in mission.tasks)):
        try:
            accepted[starts] = PHILAE.check(mission, {"starts": list(starts)})
        except InvalidSolution as fault:
            if "loses data" in str(fault):
                lossy.add(max(s + task.duration for s, task in zip(starts, mission.tasks, strict=True)))
    return accepted, lossy


def test_the_small_missions_include_each_outcome():
    outcomes = list(map(brute_force, SEEDS))
    assert sum(bool(lossy and not accepted) for accepted, lossy in outcomes) >= 5
    assert sum(min(lossy) < min(accepted.values()) for accepted, lossy in outcomes if accepted and lossy) >= 5


@pytest.mark.parametrize("rules", RULE_SETS, ids="+".join)
def test_the_default_search_proves_the_optimum_of_brute_force(rules):
    for seed in SEEDS:
        best = min(brute_force(seed)[0].values(), default=None)
        model = PHILAE.formulate(small_mission(seed), OPTIONS).model
        result = solve(model, propagators=rules, search=PHILAE.default_search_for(OPTIONS))
        assert (result.status, result.objective) == ("infeasible" if best is None else "optimal", best)


@pytest.mark.parametrize("rules", RULE_SETS, ids="+".join)
def test_the_solutions_are_those_that_the_checker_accepts(rules):
    for seed in SEEDS:
        model, found = PHILAE.draft(small_mission(seed), OPTIONS).model, []
        solve(model, propagators=rules, all_solutions=True, on_solution=found.append)
        assert sorted(tuple(each.starts(model.tasks)) for each in found) == sorted(brute_force(seed)[0])


def test_set_times_claims_no_proof():
    model = PHILAE.formulate(read(SAMPLE), OPTIONS).model
    assert solve(model, search="set-times").status in ("feasible", "unknown")


def test_a_generated_mission_admits_its_cautious_schedule():
    for seed in range(40):
        random = Random(seed)
        mission = generated(seed, tasks=random.randint(1, 60), producing=random.choice([0.4, 1]))
        first_window = mission.visibility[0].start if mission.visibility else mission.horizon
        starts = cautious_starts(list(mission.tasks), first_window)
        assert PHILAE.check(mission, {"starts": starts}) == mission.horizon


def test_the_default_search_improves_a_large_mission():
    mission = generated(2, tasks=100, experiments=10)
    formulation = PHILAE.formulate(mission, OPTIONS)
    result = solve(formulation.model, search=PHILAE.default_search_for(OPTIONS), backtrack_limit=10_000)
    assert PHILAE.check(mission, formulation.answer(result.solution)) < result.incumbents[0][1]


GOOD = [0, 24, 36, 54, 64, 68, 84, 95]


@pytest.mark.parametrize(
    ("moves", "fault"),
    [
        ({0: -1}, "before time 0"),
        ({0: 13}, "panorama runs outside"),
        ({2: 1}, "sniff runs outside"),
        ({7: 112}, "analyse runs outside"),
        ({4: 63}, "deliver starts before drill ends"),
        ({5: 88}, "camera line is overloaded at step 88"),
        ({5: 100}, "converter is overloaded at step 100"),
        ({0: 0.5}, "whole numbers"),
        ({1: 0}, "ROLIS loses data at step 2"),  # the panorama takes the whole channel
        ({1: 11, 2: 17}, "COSAC loses data at step 21"),  # the mass memory is full
    ],
)
def test_the_checker_names_each_fault(moves, fault):
    assert PHILAE.check(read(SAMPLE), {"starts": GOOD}) == 104
    with pytest.raises(InvalidSolution, match=fault):
        PHILAE.check(read(SAMPLE), {"starts": [moves.get(i, start) for i, start in enumerate(GOOD)]})


def test_the_battery_bears_what_its_lines_do():
    weaker = read(SAMPLE.replace("limit: 14", "limit: 12"))
    with pytest.raises(InvalidSolution, match="battery is overloaded at step 57"):
        PHILAE.check(weaker, {"starts": [*GOOD[:2], 57, *GOOD[3:]]})


def test_the_picture_has_the_windows_the_memories_and_the_power():
    picture = PHILAE.picture(read(SAMPLE), {"starts": GOOD})
    curves = {curve.name: curve for curve in picture.curves}
    assert [bar.start for bar in picture.bars if bar.lane == "orbiter visible"] == [0, 24, 54, 84]
    assert curves["CIVA memory"].steps[:8] == [(step, 2 * step + 2) for step in range(8)]
    assert max(level for _, level in curves["battery power"].steps) == 9
    assert curves["mass memory"].limit == 60


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("horizon: 120", "horizon: 999999", "horizon"),
        ("{start: 24, end: 36}", "{start: 24, end: 24}", "must end after it starts"),
        ("{start: 24, end: 36}", "{start: 5, end: 36}", "before the one above ends"),
        ("10, fed_by: battery", "10, fed_by: oven line", "listed above"),
        ("supply: oven line", "supply: oven lin", "oven line"),
        ("name: ROLIS", "name: CIVA", "two experiments"),
        ("sniff, experiment: COSAC", "sniff, experiment: COSAK", "COSAC"),
        ("[deliver, sniff]", "[deliver, snif]", "sniff"),
        ("[deliver, sniff]", "[analyse]", "cycle: analyse -> analyse"),
        ("deadline: 20", "deadline: 7", "does not fit"),
        ("rate: 8", "rate: -8", "rate"),
    ],
)
def test_a_bad_file_is_refused_by_line(old, new, cause):
    with pytest.raises(InputError, match=cause) as caught:
        read(SAMPLE.replace(old, new))
    assert caught.value.line == SAMPLE[: SAMPLE.index(old)].count("\n") + 1


def test_the_sweep_jumps_to_the_levels_of_the_definition():
    """Long tasks and windows, so that memories fill and empty between two events."""
    verdicts = []
    for seed in range(100):
        random, model = Random(seed), Model()
        spans = [(random.randint(0, 150), random.randint(1, 60)) for _ in range(8)]
        tasks = [model.task(duration, start, start + duration) for start, duration in spans]
        transfer = DataTransfer(
            [(task, random.randrange(4), random.randint(1, 9)) for task in tasks],
            [1000] * 4,
            channel=random.randint(5, 20),
            mass_memory=random.randint(0, 400),
            downlink=random.randint(3, 25),
            windows=[(start, start + random.randint(0, 60)) for start in random.sample(range(200), 3)],
        )
        model.add(transfer)
        schedule, k, enough = Solution([start for start, _ in spans]), random.randrange(4), 1023
        for bit in reversed(range(10)):
            transfer.memories[k] = enough - 2**bit
            enough -= 2**bit * transfer.holds(schedule)
        for transfer.memories[k] in enough, max(0, enough - 1):
            verdicts.append(transfer.holds(schedule))
            assert (Probe(model, ["transfer.sweep"]).propagate() is not None) == verdicts[-1]
    assert verdicts.count(False) > 50 < verdicts.count(True)


@pytest.mark.parametrize(("memory", "status"), [(10**15, "optimal"), (10**15 - 1, "infeasible")])
def test_the_sweep_does_not_walk_the_horizon(memory, status):
    model = Model(horizon=10**15)
    limits = {"channel": 3, "mass_memory": 10**15, "downlink": 2, "windows": [(0, 10**15 // 2)]}
    model.add(DataTransfer([(model.task(10**15), 0, 3)], [memory], **limits))
    assert solve(model, propagators=["sweep"]).status == status


def earliest_start(rule, fixed, **limits):
    """Of a task that makes 4 a step for 5 steps into a memory of 8, below a fixed one of higher priority."""
    model = Model(horizon=50)
    producers = [(model.task(10, 0, 10), 0, fixed), (model.task(5), 1, 4)]
    model.add(DataTransfer(producers, [0, 8], channel=4, downlink=4, **limits))
    return min(Probe(model, [f"transfer.{rule}"]).propagate()[1])


def test_only_the_rate_rule_waits_for_a_higher_priority():
    limits = {"fixed": 4, "mass_memory": 99, "windows": []}
    assert [earliest_start(rule, **limits) for rule in ("sweep", "rate", "visibility")] == [0, 8, 0]


def test_only_the_visibility_rule_waits_for_the_orbiter():
    limits = {"fixed": 1, "mass_memory": 14, "windows": [(30, 40)]}
    assert [earliest_start(rule, **limits) for rule in ("sweep", "rate", "visibility")] == [0, 0, 27]


@pytest.mark.parametrize(
    ("producer", "changes", "cause"),
    [
        (lambda model: (model.task(2, optional=True), 0, 1), {}, "optional"),
        (lambda model: (model.task(2), 1, 1), {}, "no experiment 1"),
        (lambda model: (model.task(2), 0, -1), {}, "negative"),
        (lambda model: model.task(2), {}, "a producer is"),
        (lambda model: (model.task(2), 0, 1), {"windows": [(3, 2)]}, "a start and then an end"),
        (lambda model: (model.task(2), 0, 1), {"channel": 2**40}, r"beyond 2\^60"),
    ],
)
def test_a_bad_transfer_is_refused(producer, changes, cause):
    limits = {"channel": 1, "mass_memory": 1, "downlink": 1, "windows": []} | changes
    with pytest.raises(ModelError, match=cause):
        DataTransfer([producer(Model())], [1], **limits)
