"""From a config to rows."""

import shutil
import statistics

import pytest

from portfolio.errors import InputError
from portfolio.execution.job_grouping import jobs_for, runs_to_do
from portfolio.execution.observer import Observer
from portfolio.experiment.plan import load_plan
from portfolio.results.journal import planned_runs, read_journal

CONFIG = """\
problem: rcpsp
mode: replay
instances:
  - generate: {count: 1, seed: 3, tasks: 20}
solvers:
  tt: {propagators: [time-table], search: set-times}
  er: {propagators: [time-table, energetic]}
baseline: tt
limits: {backtracks: 400}
"""


class Listener(Observer):
    def __init__(self, folder):
        self.folder, self.searched, self._key = folder, [], None

    def preparing(self, key):
        self._key = key

    def searching(self, seconds):
        self.searched.append(self._key)

    def keep(self, file, name):
        (self.folder / name).parent.mkdir(exist_ok=True)
        shutil.copy(file, self.folder / name)


def runs_of(plan):
    return [plan.run(*each) for each in planned_runs(plan.record())]


@pytest.fixture
def perform(write, tmp_path):
    """The rows of a config with one instance, and the solver of each search in turn."""

    def perform(text):
        plan, observer = load_plan(write("config.yaml", text)), Listener(tmp_path)
        rows = [row for job in jobs_for(plan, runs_of(plan), tmp_path) for row in job.perform(observer)]
        names = {row["key"]: row["solver"] for row in rows}
        return rows, [names[key] for key in observer.searched]

    return perform


def test_repeats_are_interleaved_and_instrumented_searches_come_apart(perform):
    (tt, er), order = perform(CONFIG + "repeats: 3\ntrack: true\n")
    assert order == ["tt", *("tt", "er", "er", "tt", "tt", "er"), *("tt", "tt", "er", "er")]
    for row in (tt, er):
        assert (row["replayed"], row["search"], row["status"]) == (True, "set-times", "feasible")
        assert (len(row["times"]), row["time"]) == (3, statistics.median(row["times"]))
    assert (tt["nodes"], tt["backtracks"], tt["matching"]) == (tt["tree_nodes"], 400, 1)
    assert er["nodes"] < tt["nodes"]
    assert (er["solution"], er["tree"]) == (tt["solution"], tt["tree"])
    assert er["tracking"].keys() - tt["tracking"].keys() == {"cumulative.energetic"}


def test_a_replay_has_its_own_limit_and_is_then_not_repeated(perform):
    rows, order = perform(CONFIG + "repeats: 3\nreplay: {time: 1e-9, matching: false}\n")
    assert [(row["replayed"], row["status"]) for row in rows] == [(False, "unknown")] * 2
    assert order == ["tt", "tt", "er"]


def test_tracking_a_live_search_leaves_its_row_alone(perform):
    live = CONFIG.replace("mode: replay", "mode: solve").replace("energetic]", "energetic], search: cos")
    (plain, _), (tracked, _) = perform(live)[0], perform(live + "track: true\n")[0]
    assert "tracking" not in plain
    assert tracked["nodes"] == plain["nodes"]
    assert tracked["tracking"]["cumulative.time-table"]["useful_calls"] > 0


def test_saved_trees_are_found_by_content_and_not_recorded_again(perform, write, tmp_path):
    first, _ = perform(CONFIG + "replay: {save_trees: true, tree_memory: 1KB}\n")
    (saved,) = (tmp_path / "trees").iterdir()
    saved = saved.rename(saved.with_name("from a colleague.tree"))
    later = CONFIG.replace("400", "1") + "replay: {trees: trees, matching: false}\n"
    second, order = perform(later)
    assert order == ["tt", "er"]
    assert [(row["nodes"], row["tree"]) for row in second] == [(row["nodes"], row["tree"]) for row in first]
    for old, new, message in [
        ("seed: 3", "seed: 4", "holds no tree of the instance"),
        ("set-times", "cos", "recorded with `search: set-times`"),
        ("trees: trees", "trees: nowhere", r"holds no \.tree file"),
    ]:
        with pytest.raises(InputError, match=message):
            load_plan(write("other.yaml", later.replace(old, new)))
    saved.write_bytes(saved.read_bytes()[:-9])
    with pytest.raises(InputError, match=r"colleague\.tree: the tree is damaged: it is cut short"):
        perform(later)


def test_rows_of_different_recordings_never_meet(write):
    def keys(text):
        return {run.key for run in runs_of(load_plan(write("config.yaml", text)))}

    assert keys(CONFIG) == keys(CONFIG.replace("tt", "renamed") + "replay: {tree_memory: 1GB}\n")
    assert not keys(CONFIG) & keys(CONFIG.replace("energetic", "energetic-check"))
    assert not keys(CONFIG) & keys(CONFIG.replace("mode: replay", "mode: solve"))
    plan = load_plan(write("config.yaml", CONFIG))
    first, second = (run.key for run in runs_of(plan))
    assert [run[0] for run in runs_to_do(plan.record(), {first})] == [first, second]
    assert runs_to_do(plan.record(), {first, second}) == []


def test_a_solver_without_a_search_gets_the_model_that_the_baselines_implies(write):
    text = "problem: uetuct\nmode: replay\ninstances: [{generate: {}}]\nbaseline: a\n"
    solvers = load_plan(write("config.yaml", text + "solvers: {a: {search: smallest}, b: {}}")).solvers
    assert solvers["a"] == solvers["b"]


def test_with_no_search_named_a_recordable_one_is_used(write):
    text = CONFIG.replace(", search: set-times", "") + "grid: {propagators: {more: [energetic]}}\n"
    solvers = load_plan(write("config.yaml", text)).solvers
    assert [settings.search_text for settings in solvers.values()] == ["cos"] * 3


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("baseline: tt\n", "", ":2: a replay needs `baseline:`"),
        ("[time-table]", "[time-table, overload, energetic]", None),
        ("baseline: tt", "baseline: er", ":6: tt would replay the tree of er's search"),
        ("[time-table, energetic]}", "[energetic], search: cos}", ":7: er would replay the tree"),
        ("{propagators: [time-table, energetic]}", "{propagators: [energetic]}", None),
        ("search: set-times", "search: auto", ":6: the search auto cannot be recorded, because"),
        ("mode: replay", "repeats: 3", ":2: `repeats` needs `mode: replay`"),
        ("limits", "replay: {tree_memory: 5}\nlimits", ":9: tree_memory: expected a size"),
        ("limits", "replay: {tme: 5}\nlimits", ":9: unknown key 'tme'; did you mean 'time'"),
        ("limits", "what_if: energetic:guard=0\nlimits", ":9: fictional propagators need `track: true`"),
        ("limits", "track: true\nwhat_if: [{propagator: energy, guard: 0}]\nlimits", ":10: .*'energetic'"),
    ],
)
def test_a_config_is_accepted_or_refused_at_its_line(write, old, new, message):
    path = write("config.yaml", CONFIG.replace(old, new))
    if message is None:
        (part,) = load_plan(path).parts.values()
        assert part.study.replay.baseline == "tt"
    else:
        with pytest.raises(InputError, match=message):
            load_plan(path)


def test_a_solver_that_prunes_less_is_refused_with_the_fix(write):
    text = CONFIG.replace("[time-table]", "[energetic]").replace(", energetic]", ", energetic-check]")
    with pytest.raises(InputError, match=r":7: er may prune less than tt.*add cumulative\.energetic to it"):
        load_plan(write("config.yaml", text))


def test_trees_reach_the_result_folder_through_ray(cli, write, tmp_path):
    config = write("config.yaml", CONFIG + "seeds: [1, 2]\nreplay: {save_trees: true}\n")
    assert cli("run", config, "--out", tmp_path / "out", "--workers", 1).code == 0
    rows = read_journal(tmp_path / "out").planned_rows()
    assert [row["replayed"] for row in rows] == [True] * 4
    later = write("later.yaml", CONFIG + "seeds: [1, 2]\nreplay: {trees: out}\n")
    (part,) = load_plan(later).parts.values()
    assert part.study.saved is not None
