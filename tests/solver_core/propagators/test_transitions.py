"""The vectors are Dejemeppe's (2016) and Van Cauwelaert's (2018), corrected where brute force disagrees."""

from itertools import pairwise, permutations
from random import Random

import numpy as np
import pytest

from solver_core import Model, ModelError, Unary, solve
from solver_core.kernels.struct import interpreted
from solver_core.propagators.resource.activities import Activities
from solver_core.propagators.unary.orders import shared_orders
from solver_core.propagators.unary.transition_bounds import BOUNDS, best_of
from solver_core.propagators.unary.transition_costs import Counting, TransitionCosts
from solver_core.propagators.unary.transition_tree import TransitionLambdaTree
from solver_core.propagators.unary.transitions import without_shortcuts
from solver_core.search.choice import ABOVE
from solver_core.testing.probe import Probe


def matrix(text):
    return np.array([numbers(row) for row in text.split("/")])


def numbers(text):
    return [int(word) for word in text.split()]


def uniform(count, time):
    return time * (1 - np.eye(count, dtype=int))


T1 = matrix("0 2 3 1 4 / 7 0 10 12 9 / 11 10 0 13 8 / 14 10 9 0 12 / 15 17 14 11 0")
T2 = matrix("0 10 13 18 / 12 0 15 15 / 10 18 0 20 / 19 11 16 0")
T3 = matrix("""
    0 13 17 11 10 17 9 13 19 13 15 18 10 5 5 / 13 0 18 5 10 12 7 10 6 13 14 12 11 12 15 /
    9 17 0 19 11 7 17 17 16 17 12 12 11 14 14 / 16 12 13 0 5 15 7 12 15 15 12 7 6 7 12 /
    12 12 16 8 0 12 10 15 18 13 7 15 9 11 15 / 15 13 9 12 6 0 10 10 12 12 5 14 6 15 12 /
    15 8 14 13 13 11 0 5 14 8 12 20 13 8 17 / 13 16 14 18 12 6 12 0 9 11 7 16 12 16 12 /
    18 16 22 14 6 18 16 14 0 11 13 13 15 16 11 / 12 5 15 10 6 17 12 15 11 0 13 17 15 17 17 /
    10 12 9 17 13 13 5 10 15 7 0 9 7 10 8 / 9 12 15 10 14 8 6 8 16 13 6 0 13 14 5 /
    16 14 7 13 17 14 6 11 17 14 18 15 0 14 6 / 17 9 12 13 5 17 8 13 15 8 10 18 5 0 11 /
    10 23 15 17 20 19 19 16 16 18 17 15 15 15 0
""")
T4 = matrix("0 5 5 4 / 4 0 3 4 / 5 6 0 7 / 5 7 5 0")
T5 = matrix("0 4 6 / 2 0 5 / 4 3 0")
T6 = matrix("0 4 2 / 6 0 5 / 4 2 0")
T7 = matrix("0 3 4 3 / 6 0 2 5 / 4 7 0 2 / 4 7 8 0")
T9 = matrix("0 4 6 / 5 0 8 / 7 9 0")
T8 = T9.repeat(2, axis=0).repeat(2, axis=1)


@pytest.mark.parametrize(
    ("times", "rows"),
    [
        (T1, "0 1 8 16 25 / 0 1 3 6 10 / 0 1 8 10 17 / 0 1 8 16 25 / 0 1 8 17 25"),
        (T2, "0 10 20 33 / 0 10 20 31 / 0 10 20 32 / 0 10 20 34 / 0 10 20 35"),
        (
            T3,
            """0 5 10 15 20 25 30 35 40 45 51 57 64 71 78 / 0 5 10 15 20 25 30 35 40 45 50 55 61 67 74 /
            0 5 10 15 21 26 31 36 42 47 52 57 63 68 73 / 0 5 10 15 20 25 30 35 40 45 51 58 66 75 84 /
            0 5 10 15 21 27 32 38 44 49 54 61 69 76 85""",
        ),
        (T4, "0 3 7 12 / 0 3 7 11 / 0 3 8 12 / 0 3 7 12 / 0 3 8 12"),
        (T5, "/".join(["0 2 5"] * 5)),
        (T6, "/".join(["0 2 4"] * 5)),
        (T7, "/".join(["0 2 4 7"] * 5)),
        (T8, "0 0 0 0 0 0 / 0 0 0 0 4 10 / 0 0 0 0 0 0 / 0 0 0 0 0 0 / 0 0 4 4 11 11"),
        (T9, "0 4 9 / 0 4 10 / 0 4 9 / 0 4 9 / 0 4 11"),
    ],
)
def test_published_bounds(times, rows):
    found = [BOUNDS[name](times).tolist() for name in ("minima", "forest", "walk", "assignment", "exact")]
    assert found == matrix(rows).tolist()
    assert (BOUNDS["lagrangian"](times) <= found[-1]).all()


def test_the_lagrangian_bound_is_no_worse_than_published():
    assert (BOUNDS["lagrangian"](T3) >= numbers("0 4 9 15 20 25 30 35 41 47 53 59 66 72 78")).all()
    relaxations = [name for name in BOUNDS if name != "exact"]
    assert (best_of(T3, relaxations) >= numbers("0 5 10 15 21 26 31 36 42 47 53 59 66 75 84")).all()


def test_no_bound_is_above_brute_force():
    for seed in range(40):
        random = Random(seed)
        count, largest = random.randint(1, 5), random.choice([2, 20, 2**57])
        times = np.array([[random.randint(0, largest) for _ in range(count)] for _ in range(count)])
        paths = (permutations(range(count), size) for size in range(1, count + 1))
        shortest = [min(sum(int(times[edge]) for edge in pairwise(path)) for path in each) for each in paths]
        found = {name: bound(times) for name, bound in BOUNDS.items()}
        assert found["exact"].tolist() == shortest
        assert all((bound <= shortest).all() for bound in found.values())
        assert (found["assignment"] >= found["minima"]).all()


def sequence(windows, times, families=None, optional=()):
    """Each task is (est, lct, duration)."""
    model = Model()
    tasks = [model.task(p, est, lct, optional=i in optional) for i, (est, lct, p) in enumerate(windows)]
    model.add(Unary(tasks, times, families))
    return model


def tree_of(model, counting, grey=()):
    with interpreted():
        probe, unary = Probe(model, ["unary.binary"]), model.constraints[-1]
        tasks = Activities(probe.setup, unary, mirrored=False)
        tree = TransitionLambdaTree(tasks, TransitionCosts(probe.setup, unary, False, counting))
    tasks.read(probe.store)
    tasks.rank_by_est()
    tree.clear()
    for i in range(tasks.count):
        tree.insert(i)
    for i in grey:
        tree.make_grey(i)
    return tree


def shortest_makespan(model):
    model.minimize(model.maximum(task.end for task in model.tasks))
    return solve(model, propagators=["binary"], search="cos").objective


FOUR_TASKS = [(0, 200, 10), (15, 200, 10), (25, 200, 20), (30, 200, 25)]
EXACT_FOR_TASKS = Counting(families=False, bounds=("exact",))


def test_the_published_trees():
    assert tree_of(sequence(FOUR_TASKS, None), EXACT_FOR_TASKS).completion() == 70
    tree = tree_of(sequence(FOUR_TASKS, T2), Counting(families=False))
    assert tree.completions[1:4].tolist() == [95, 30, 80]
    tree = tree_of(sequence(FOUR_TASKS, T2), Counting(families=False), grey=[2])
    assert (tree.completion(), tree.grey_completion(), tree.culprit()) == (65, 95, 2)
    assert shortest_makespan(sequence(FOUR_TASKS, T2)) == 106


def test_the_published_tree_with_families():
    model = sequence(FOUR_TASKS, matrix("0 10 15 / 5 0 10 / 5 15 0"), [0, 1, 2, 2])
    assert tree_of(model, Counting(families=True)).completion() == 75
    assert tree_of(model, Counting(families=True, subsets=True)).completion() == 80


def by_recurrence(leaves, bound):
    """Each leaf is None, or an ect, a duration and what is counted of the task."""
    if len(leaves) == 1:
        return leaves[0][0] if leaves[0] else -np.inf
    left, right = leaves[: len(leaves) // 2], leaves[len(leaves) // 2 :]
    added = {leaf[2] for leaf in right if leaf} - {leaf[2] for leaf in left if leaf}
    after_left = by_recurrence(left, bound) + sum(leaf[1] for leaf in right if leaf) + bound[len(added)]
    return max(by_recurrence(right, bound), after_left)


@pytest.mark.parametrize("families", [False, True])
@pytest.mark.parametrize(("tasks", "kinds"), [(3, 2), (7, 4), (12, 12), (150, 100)])
def test_trees_follow_their_recurrence(families, tasks, kinds):
    for seed in range(1 if tasks > 64 else 15):
        random = Random(seed)
        windows = [
            (est, 10**5, random.randint(1, 9)) for est in sorted(random.sample(range(4 * tasks), tasks))
        ]
        times = without_shortcuts(
            uniform(kinds, 1) * np.random.default_rng(seed).integers(3, 9, (kinds, kinds))
        )
        family = random.sample([i % kinds for i in range(tasks)], tasks)
        grey = random.sample(range(tasks), 2)
        tree = tree_of(sequence(windows, times, family), Counting(families), grey)

        def completion(left_out, tree=tree, windows=windows, family=family):
            leaves = [
                None if i in left_out else (est + p, p, family[i] if families else i)
                for i, (est, _, p) in enumerate(windows)
            ]
            return by_recurrence(leaves + [None] * (tree.first_leaf - tasks), tree.costs.bound)

        assert tree.completion() == completion(grey)
        assert tree.grey_completion() <= completion(set(grey) - {tree.culprit()})
        if not families:
            assert max(tree.grey_completion(), tree.completion()) == max(completion([i]) for i in grey)


def after(rule, model):
    """Each task's (est, lct), or None on failure."""
    domains = Probe(model, [f"unary.{rule}"]).propagate()
    return domains and [
        (min(domains[task.start.id // 2]), max(domains[task.start.id // 2]) + task.duration)
        for task in model.tasks
    ]


def test_published_overload():
    windows = [(0, 24, 4), (1, 24, 4), (2, 24, 3), (3, 24, 3)]
    assert tree_of(sequence(windows, T4), Counting(families=False)).completion() == 25
    assert after("urtt-overload", sequence(windows, T4)) is None
    assert after("vilim", sequence(windows, T4))
    assert shortest_makespan(sequence([(est, 99, p) for est, _, p in windows], T4)) == 27


def test_published_detectable_precedences():
    windows = [(0, 15, 5), (1, 15, 5), (11, 25, 3)]
    assert tree_of(sequence(windows, T5), Counting(families=False), grey=[2]).start_after(2) == 17
    assert after("urtt-detectable-precedences", sequence(windows, T5))[2][0] in (17, 18, 19)  # 19 is tight
    assert after("artigues-exact", sequence(windows, T5))[2][0] >= 17


def test_published_not_last():
    windows = [(0, 20, 7), (1, 22, 8), (0, 15, 3)]
    assert after("urtt-not-first-not-last", sequence(windows, T6))[2][1] == 12


def test_published_edge_finding():
    windows = [(1, 17, 3), (2, 17, 3), (13, 17, 3), (0, 25, 3)]
    times = without_shortcuts(T7)  # as printed, 1 → 3 takes longer than 1 → 2 → 3
    tree = tree_of(sequence(windows, times), Counting(families=False), grey=[3])
    assert (tree.completion(), tree.grey_completion()) == (16, 18)
    assert after("urtt-edge-finding", sequence(windows, times))[3][0] == 18


def test_edge_finding_sees_an_overload_that_greying_uncovers():
    assert after("urtt-edge-finding", sequence([(0, 5, 3), (0, 5, 3), (0, 50, 1)], None)) is None
    assert after("urtt-edge-finding", sequence([(0, 8, 3)] * 3 + [(0, 50, 1)], None)) is None


def test_only_families_see_through_free_transitions():
    # The first three need 13, and two transitions of 3. The others make two transitions look free.
    windows, families = [(0, 18, 5), (0, 18, 5), (0, 18, 3), *[(50, 99, 1)] * 3], [0, 1, 2, 0, 0, 0]
    assert after("urtt-overload", sequence(windows[:3], uniform(3, 3))) is None
    assert after("vilim", sequence(windows[:3], uniform(3, 3)))
    assert after("urtt", sequence(windows, uniform(3, 3), families))
    assert after("urttf", sequence(windows, uniform(3, 3), families)) is None


@pytest.mark.parametrize("rule", ["urttf", "artigues-bounded"])
def test_families_beyond_one_word_are_all_counted(rule):
    # 130 unit tasks of 70 families need 69 transitions of 5.
    def model(deadline):
        return sequence([(0, deadline, 1)] * 130, uniform(70, 5), [i % 70 for i in range(130)])

    assert after(rule, model(130 + 69 * 5))
    assert after(rule, model(130 + 69 * 5 - 1)) is None


def test_only_exact_subsets_know_which_families_meet():
    # The bound for one transition is 1, between the last two families; among the first three it is 9.
    times = uniform(5, 9)
    times[3, 4] = times[4, 3] = 1
    windows = [(0, 23, 2)] * 3 + [(50, 99, 1)] * 2
    assert after("urttf-exact", sequence(windows, times))
    assert after("artigues-bounded", sequence(windows, times))
    assert after("urttf-subsets", sequence(windows, times)) is None
    assert after("artigues-exact", sequence(windows, times)) is None


def test_an_optional_task_that_would_overload_is_absent():
    model = sequence([(0, 18, 5), (0, 18, 5), (0, 18, 3)], uniform(3, 3), optional=[2])
    presence = model.tasks[2].presence.id // 2
    assert Probe(model, ["unary.urttf-overload"]).propagate()[presence] == {0}
    assert Probe(model, ["unary.vilim"]).propagate()[presence] == {0, 1}


@pytest.mark.parametrize(("optional", "closed"), [((), True), ((0, 2), True), ((1,), False)])
def test_the_graph_is_closed_through_regular_tasks_only(optional, closed):
    model = sequence([(0, 99, 1)] * 3, uniform(3, 2), optional=optional)
    probe = Probe(model, ["unary.precedence-graph"])
    order = shared_orders(probe.setup, model.constraints[-1]).order
    probe.propagate()
    probe.push([(ABOVE, order[0, 1], -1), (ABOVE, order[1, 2], -1)])
    assert probe.propagate()
    assert (probe.store.min(order[0, 2]) >= 0) == closed


def test_the_graph_adds_the_transition_to_a_precedence():
    model = sequence([(0, 99, 1)] * 2, uniform(2, 7))
    model.add(model.tasks[0].before(model.tasks[1]))
    assert after("precedence-graph", model) == [(0, 91), (8, 99)]
    assert after("binary", model) == [(0, 98), (1, 99)]


@pytest.mark.parametrize(
    ("times", "families", "message"),
    [
        (T1, None, "triangle inequality: 1 → 3 takes 12, but 1 → 0 → 3 only 8"),
        ([[0, 1], [1]], None, "each needs 2 times"),
        ([[0, -1], [1, 0]], None, "from 0 to"),
        ([[0, 1.5], [1, 0]], None, "whole number"),
        ([0, 1], None, "list of rows"),
        (T5, None, "2 tasks were given 3 families"),
        (T5, [0, 3], "families 0 to 2 only"),
        (None, [0, 1], "need a matrix"),
        (uniform(2, 2**60), None, "beyond 2\\^60"),
    ],
)
def test_wrong_transitions_are_refused(times, families, message):
    with pytest.raises(ModelError, match=message):
        sequence([(0, 9, 1)] * 2, times, families)


def test_exact_tables_have_a_stated_limit():
    with pytest.raises(ModelError, match="limited to 16 families"):
        solve(sequence([(0, 99, 1)] * 17, uniform(17, 1)), propagators=["urttf-exact"])
