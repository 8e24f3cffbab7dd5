"""The sample files: what they mean, what is said about mistakes in them, and what their checkers refuse."""

import pytest

import portfolio
from portfolio import InputError
from portfolio.experiment.instances import Library
from portfolio.problems.base import PROBLEMS, InvalidSolution
from tests.portfolio.problems.industrial.support import SAMPLES
from tests.portfolio.problems.industrial.tiny import TINY
from tests.portfolio.samples import SAVED_AS

# Worked out from the samples without the solver.
ANSWERS = {
    "proton-therapy": (
        {"starts": [0, 10, 17, 10, 25, 33, 22, 37, 44, 47, 43, 53, 60]},
        {"makespan": 67, "comfort": 4 + 1 + 9 + 4, "staff": 1 + 0 + 1 + 4 + 1 + 1 + 1 + 1},
    ),
    "appointments": (
        {"days": [0, 2, 3, 7]},
        {"time": 78 + 49 + 42 + 46, "tight_gaps": 2, "snout_changes": 1, "overloads": 2},
    ),
    "nuclear-medicine": (
        {"injections": [0, 110, 220, 10, 30], "scans": [60, 170, 260, 90, 65]},
        {"makespan": 260 + 10 + 9, "tracer": 3 * (250 + 800 + 1200) + 714 + 583},
    ),
    "paper-machine": (
        {"types": [0] * 9 + [1] * 7 + [2] * 8},
        {"energy": 100 * 362 + 108 * 365 + 115 * 508, "transitions": 300 + 250},
    ),
    "pulp": (
        {"mixes": [10, 12, 20, 22], "spills": [14, 16, 24, 30]},
        {"energy": 5 * (194 + 140 + 140 + 230)},
    ),
    "steel-casting": (
        {"furnace": [0, 3, 13, 17], "aod": [7, 11, 20, 24], "caster": [11, 15, 20, 24]},
        {"energy": 13470 + 10940 + 6550 + 11030 + 5185 + 3930 + 9345 + 7655},
    ),
}


def sample(name):
    return Library(PROBLEMS[name]).one(SAMPLES / f"{name}.yaml").data


def checked(name, changes=(), **options):
    answer = {key: list(values) for key, values in ANSWERS[name][0].items()}
    for key, position, value in changes:
        answer[key][position] = value
    return PROBLEMS[name].criteria(sample(name), answer, PROBLEMS[name].model_options.parse(options))


@pytest.mark.parametrize("name", TINY)
def test_the_checker_measures_a_known_answer(name):
    assert checked(name) == ANSWERS[name][1]


@pytest.mark.parametrize(
    ("name", "changes", "options", "message"),
    [
        ("proton-therapy", [("starts", 1, 9)], {}, "runs into the next"),
        ("proton-therapy", [("starts", 12, 238)], {}, "past the day's end"),
        ("proton-therapy", [("starts", 8, 55), ("starts", 9, 70)], {}, "too long from anaesthetise"),
        ("proton-therapy", [("starts", 6, 21)], {}, "nurse is overloaded at minute 21"),
        ("proton-therapy", [("starts", 5, 40)], {}, "beam is not ready at minute 44"),
        ("proton-therapy", [("starts", 4, 24)], {}, "gantry is not ready at minute 24"),
        ("appointments", [("days", 2, 2)], {}, "different days"),
        ("appointments", [("days", 3, 6)], {}, "sunday, is ruled out"),
        ("appointments", [("days", 3, 4)], {}, "sessions 1 and 4 are 4 days apart"),
        ("appointments", [], {"not_on": "Wednesday"}, "day 2"),
        ("appointments", [], {"not_on_days": 3}, "day 3"),
        ("appointments", [], {"last_until": 6}, "window"),
        ("nuclear-medicine", [("scans", 0, 59)], {}, "A waits 49"),
        ("nuclear-medicine", [("injections", 3, 9)], {}, "injections at minute 9"),
        ("nuclear-medicine", [("injections", 2, 167), ("scans", 2, 207)], {}, "PET is overloaded"),
        ("nuclear-medicine", [("injections", 2, 255), ("scans", 2, 295)], {}, "above its stock"),
        ("nuclear-medicine", [("injections", 2, 350), ("scans", 2, 390)], {"variant": "v2"}, "after the day"),
        ("paper-machine", [("types", 2, 1)], {}, "shorter than 3"),
        ("paper-machine", [("types", 8, 1)], {}, "newsprint is short of 9"),
        ("paper-machine", [("types", slice(24), [2] * 8 + [0] * 9 + [1] * 7)], {}, "board is above 5"),
        (
            "paper-machine",
            [("types", slice(24), [0] * 4 + [1] * 7 + [2] * 8 + [0] * 5)],
            {},
            "may not follow",
        ),
        ("pulp", [("spills", 0, 13)], {}, "before it is mixed"),
        ("pulp", [("spills", 0, 17)], {}, "too late"),
        ("pulp", [("mixes", 2, 14)], {}, "no pulper is free at step 14"),
        ("steel-casting", [("aod", 0, 6)], {}, "3 slots in the ladle"),
        ("steel-casting", [("furnace", 2, 10)], {}, "too long"),
        ("steel-casting", [("aod", 3, 25), ("caster", 3, 25)], {}, "interrupted"),
        ("steel-casting", [("furnace", 1, 2)], {}, "furnace holds two batches in slot 2"),
    ],
)
def test_the_checker_names_a_fault(name, changes, options, message):
    with pytest.raises(InvalidSolution, match=message):
        checked(name, changes, **options)


def test_the_pulp_checker_watches_both_limits_of_the_tank():
    stage, problem = sample("pulp"), PROBLEMS["pulp"]
    early = {"mixes": [0, 0, 5, 5], "spills": [4, 4, 9, 9]}
    for tank, answer, message in (
        ({"highest": 1900}, early, "1905 at step 10"),
        ({"lowest": 350}, ANSWERS["pulp"][0], "325 at step 14"),
    ):
        with pytest.raises(InvalidSolution, match=message):
            problem.check(stage.model_copy(update={"tank": stage.tank.model_copy(update=tank)}), answer)


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("proton-therapy", "...\n", "", ":31: the file may be cut short"),
        ("proton-therapy", "version: 1", "version: 2", ":1: version: expected 1"),
        ("proton-therapy", "uses: [nurse]", "uses: [nurses]", ":21: .*did you mean 'nurse'"),
        ("proton-therapy", "name: D", "name: A", ":31: two patients are named 'A'"),
        ("proton-therapy", "name: table", "name: beam", ":6: the name 'beam' is taken"),
        ("proton-therapy", "[0, 2]", "[0]", ":9: beam_switches needs a value for each of the 2 rooms"),
        ("proton-therapy", "[12, 8, 3]", "[12, 8]", ":29: minutes needs a value for each of the 3 steps"),
        ("proton-therapy", "first: prepare", "first: prepair", ":23: .*did you mean 'prepare'"),
        (
            "proton-therapy",
            "prepare, last: irradiate",
            "position, last: prepare",
            ":23: 'position' comes after",
        ),
        ("proton-therapy", "preferred: 48", "prefered: 48", ":30: .*did you mean 'preferred'"),
        ("appointments", "second: 2", "second: 9", ":21: a gap leads"),
        ("appointments", "minutes: 40", "minutes: 40.5", ":16: minutes: expected a valid integer"),
        ("appointments", "monday", "montag", ":2: first_weekday: expected 'monday'"),
        ("nuclear-medicine", "half_life: 110", "half_life: 2", ":8: the day lasts more than 64 half-lives"),
        ("nuclear-medicine", "shortest_wait: 50", "shortest_wait: 90", ":11: shortest_wait is above"),
        ("paper-machine", "[0, 300", "[5, 300", ":6: the transition from newsprint to itself"),
        ("paper-machine", "hours: 9", "hours: 8", ":16: the current plan has 23 hours"),
        ("pulp", "[17, 25", "[27, 25", ":11: list the batches in order"),
        ("pulp", "45, 45, ", "45, ", ":10: draws needs a value for each of the 4 prices"),
        (
            "steel-casting",
            "carbon, furnace: [20",
            "coal, furnace: [20",
            ":13: unknown name in program 'coal'",
        ),
    ],
)
def test_a_mistake_in_a_file_is_named_with_its_line(write, name, old, new, message):
    path = write("mine.yaml", (SAMPLES / f"{name}.yaml").read_text().replace(old, new, 1))
    with pytest.raises(InputError, match=f"mine.yaml{message}"):
        portfolio.solve(path, name)


@pytest.mark.parametrize("name", TINY)
def test_a_sample_reads_the_same_however_it_was_saved(write, name):
    text = (SAMPLES / f"{name}.yaml").read_text()
    for save in SAVED_AS.values():
        assert Library(PROBLEMS[name]).one(write("saved.yaml", save(text))).data == sample(name)


@pytest.mark.parametrize("name", TINY)
def test_cpsat_proves_the_same_optimum(name):
    pytest.importorskip("ortools")
    model = {"variant": "v3"} if name == "nuclear-medicine" else {}
    ours, theirs = (
        portfolio.solve(SAMPLES / f"{name}.yaml", name, model=model, engine=engine, time_limit=100).iloc[0]
        for engine in (None, "cpsat")
    )
    assert (ours["status"], theirs["status"], ours["objective"]) == (
        "optimal",
        "optimal",
        theirs["objective"],
    )
    picture = PROBLEMS[name].picture(sample(name), ours["solution"])
    assert len(picture.bars) >= 3 and all(bar.start <= bar.end for bar in picture.bars)
