import math
from collections import Counter

import pytest

from portfolio.analysis.fictional import exponents, parse_fictional
from portfolio.analysis.potential import gains, with_fictional
from portfolio.errors import InputError
from solver_core.kernels.struct import interpreted
from solver_core.propagators.unary.binary import Binary
from solver_core.replay.tracking import TrackedReplayingSolver, TrackedSolver
from solver_core.solver import Solver
from tests.solver_core.replay.support import STRONG, WEAK, counts, record, replay
from tests.solver_core.schedules import job_shop


def test_a_call_is_useful_exactly_when_it_narrows_or_fails(monkeypatch):
    seen, propagate = Counter(), Binary.propagate

    def watched(self, store):
        before = store.cells.tolist()
        consistent = propagate(self, store)
        seen[not consistent or store.failed or store.cells.tolist() != before] += 1
        return consistent

    compiled = TrackedSolver(job_shop(5), propagators=WEAK, search="dom-wdeg")
    tracked = compiled.run(backtrack_limit=40)
    monkeypatch.setattr(vars(Binary)["propagate"], "function", watched)
    with interpreted():
        plain = Solver(job_shop(5), propagators=WEAK, search="dom-wdeg").run(backtrack_limit=40)
    calls = compiled.tracking(1.0)["unary.binary"]
    assert counts(tracked) == counts(plain)
    assert (calls["useful_calls"], calls["fruitless_calls"]) == (seen[True], seen[False])
    assert min(seen[True], seen[False]) > 0
    assert (calls["size"], calls["cost"]) == (5, "O(n²)")


def test_tracked_times_are_shares_of_the_untracked_time():
    model = job_shop(8)
    _, tree = record(model, 3000, propagators=WEAK)
    solver = TrackedReplayingSolver(model, tree=tree, propagators=STRONG)
    assert counts(solver.run()) == counts(replay(model, tree, propagators=STRONG)[0])
    times = [each["useful_time"] + each["fruitless_time"] for each in solver.tracking(100.0).values()]
    assert min(times) >= 0
    assert 0 < sum(times) <= 100 + 1e-9


def row(instance, solver, time, useful=None, fruitless=None, replayed=True, cost="O(n³)"):
    tracking = {"cumulative.time-table": {"useful_time": 0.1, "fruitless_time": 0.1, "size": 8, "cost": ""}}
    if useful is not None:
        own = {"useful_time": useful, "fruitless_time": fruitless, "size": 8, "cost": cost}
        tracking["cumulative.energetic"] = own
    named = {"instance": instance, "solver": solver, "seed": 1, "propagators": " ".join(tracking)}
    return named | {"status": "feasible", "time": time, "replayed": replayed, "tracking": tracking}


# Against 4 s: a wins as it is, b with a guard, c at no cost, d never, and e was cut off too early to tell.
ROWS = [
    *(row(instance, "tt", 4.0) for instance in "abcde"),
    row("a", "er", 4.0, 1.0, 1.0),
    row("b", "er", 10.0, 2.0, 6.0),
    row("c", "er", 10.0, 6.0, 2.0),
    row("d", "er", 10.0, 2.0, 2.0),
    row("e", "er", 10.0, 1.0, 8.0, replayed=False),
]


def test_the_three_gains():
    assert gains(ROWS, "tt").values.tolist() == [["er", "cumulative.energetic", 5, 1, 0.2, 0.4, 0.8]]
    hopeless = [*ROWS[:-1], row("e", "er", 10.0, 1.0, 4.0, replayed=False)]
    assert gains(hopeless, "tt")["upper_bound"].tolist() == [0.6]


def test_gains_without_tracking_or_replay():
    untracked = [each | {"tracking": None} for each in ROWS]
    (found,) = gains(untracked, "tt").itertuples()
    assert found.actual == 0.2
    assert math.isnan(found.upper_bound)
    assert gains([each | {"replayed": None} for each in untracked], "tt").empty
    assert gains(ROWS, None).empty


@pytest.mark.parametrize(
    ("text", "name", "time"),
    [
        ("energetic:reduce=0.25", "er (energetic 25% cheaper)", 8),
        ("cumulative.energetic:reduce=1,name=free", "free", 2),
        ("energetic+time-table:reduce=1", "er (energetic+time-table at no cost)", 1.8),
        ("energetic:guard=0", "er (energetic perfectly guarded)", 4),
        ("energetic: guard = 0.5", "er (energetic guarded, 50% errors)", 7),
        ("energetic:complexity=n^2", "er (energetic in n^2)", 3),
        ("energetic:complexity=O(n² log n)", "er (energetic in O(n² log n))", 5),
        ("energetic:complexity=n,current=n^2", "er (energetic in n)", 3),
        ("time-table:reduce=1,solver=tt", "tt (time-table at no cost)", 3.8),
    ],
)
def test_a_fictional_propagator_changes_only_the_time(text, name, time):
    extra = with_fictional(ROWS, [parse_fictional(text)], ["tt"])
    assert [each["solver"] for each in extra] == [name] * 5
    assert extra[1]["time"] == pytest.approx(time)
    assert extra[4]["replayed"] == name.startswith("tt")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("energetic", "such as energetic:reduce=0.9"),
        ("energetic:reduce=2", "less than or equal to 1"),
        ("energetic:reduce=nan", "finite"),
        ("energetic:reduce=0.5,reduce=1", "each key once"),
        ("energetic:reduce=0.5,guard=0", "exactly one"),
        ("energetic:gaurd=0", "did you mean 'guard'"),
        ("energetc:guard=0", "did you mean 'energetic'"),
        ("energetic:guard=0,solver=err", "did you mean 'er'"),
        ("energetic:guard=0,name=tt", "two solvers are named"),
        ("energetic:complexity=fast", "expected a complexity"),
        ("time-table:complexity=n", "give it as `current`"),
    ],
)
def test_a_wrong_fictional_propagator_is_explained(text, message):
    with pytest.raises(InputError, match=message):
        with_fictional(ROWS, [parse_fictional(text)], ["tt"])


def test_ways_to_write_a_complexity():
    written = ["O(1)", "n", "log n", "O(n log n)", "n*log(n)", "N**2", "O(n³)", "n^2.5", "n log² n"]
    expected = [(0, 0), (1, 0), (0, 1), (1, 1), (1, 1), (2, 0), (3, 0), (2.5, 0), (1, 2)]
    assert list(map(exponents, written)) == expected
