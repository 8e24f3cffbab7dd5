"""The report in a real browser."""

import json
import math
import shutil
from xml.etree import ElementTree

import pytest

import portfolio
from benchmarks.browser import chromium, opened
from portfolio.analysis.costs import Criteria
from portfolio.execution.execute import base_row
from portfolio.experiment.plan import load_plan
from portfolio.report.files import write_files
from portfolio.report.page import page_html
from portfolio.results.journal import JournalWriter, planned_runs
from portfolio.results.loading import load_results
from portfolio.results.sources import load_comparison
from tests.portfolio.problems.industrial.support import fronts_folder
from tests.portfolio.samples import PATTERSON
from tests.portfolio.tables import CARS, fractions, table, varied_folder

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture(scope="module")
def browser():
    pytest.importorskip("playwright", reason="the page is tested with playwright: pip install '.[dev]'")
    if not shutil.which("chromium"):
        pytest.skip("the page is tested in Chromium, and there is no `chromium` on PATH")
    with chromium() as running:
        yield running


@pytest.fixture
def show(browser, tmp_path):
    """Open a source's page. It must raise no error, and ask for nothing beyond its own file."""
    pages = []

    def show(source, **criteria):
        path = source
        if getattr(source, "suffix", None) != ".html":
            path = tmp_path / "page.html"
            source = source if hasattr(source, "columns") else [source]
            path.write_text(page_html(load_comparison(source, Criteria(**criteria)), {}), encoding="utf-8")
        pages.append(opened(browser, path))
        return pages[-1][0]

    yield show
    for page, complaints in pages:
        page.close()
        assert complaints == []


def assert_shares(page, source, **options):
    page.wait_for_selector("#profiles:not([aria-busy])")
    headings, *rows = page.eval_on_selector_all(
        "#shares tr",
        "rows => rows.map(row => [...row.cells].map(cell => cell.dataset.share ?? cell.textContent))",
    )
    taus = [math.inf if text == "ever" else float(text[2:]) for text in headings[1:]]
    assert {row[0]: list(map(float, row[1:])) for row in rows} == fractions(source, tau=taus, **options)


def test_every_control_gives_the_numbers_of_python(show, tmp_path):
    folder = varied_folder(tmp_path)
    page, options = show(folder), {}
    for action, arguments, change in [
        (page.select_option, ("#seeds", "each"), {}),
        (page.uncheck, ("[name=baseline][value='2']",), {"baseline": ["tt", "er"]}),
        (page.uncheck, ("[name=baseline][value='1']",), {"baseline": ["tt"]}),
        (page.select_option, ("#missing", "unsolved"), {"missing": "unsolved"}),
        (page.fill, ("#min-baseline", "0.4"), {"min_baseline": 0.4}),
        (page.fill, ("#unsolved", "3"), {"unsolved": 3}),
        *(
            (page.select_option, ("#seeds", rule), {"seeds": rule})
            for rule in ("median", "mean", "max", "min")
        ),
        (page.select_option, ("#only-label", "even"), {"label": "even"}),
        (page.uncheck, ("[name=label][value='1']",), {"without_label": "third"}),
        (
            page.select_option,
            ("#metric", "backtracks"),
            {"metric": "backtracks", "min_baseline": 0, "unsolved": None},
        ),
        (page.uncheck, ("[name=shown][value='0']",), {"solver": ["er", "lns"], "baseline": None}),
        (page.select_option, ("#metric", "primal_integral"), {"metric": "primal_integral"}),
        (page.select_option, ("#metric", "objective"), {"metric": "objective"}),
    ]:
        action(*arguments)
        options |= change
        assert_shares(page, folder, **options)


def test_the_page_starts_as_the_command_line_asked(show, tmp_path):
    folder = varied_folder(tmp_path)
    page = show(folder, baselines=["er"], labels=["even", "third"], unsolved=2, seeds="median")
    assert_shares(page, folder, baseline="er", label=["even", "third"], unsolved=2, seeds="median")


@pytest.mark.parametrize(("calls", "what_if"), [("total", "reduce=0.7"), ("fruitless", "guard=0.3")])
def test_a_slider_is_a_fictional_propagator(show, tmp_path, calls, what_if):
    folder = varied_folder(tmp_path)
    page = show(folder, baselines=["tt"])
    page.select_option("#calls", calls)
    page.fill("#sliders input", "70")
    page.wait_for_selector("#profile-plot .before", state="attached")
    cells = page.locator("#shares tbody tr").nth(1).locator("[data-share]")
    shown = cells.evaluate_all("cells => cells.map(cell => Number(cell.dataset.share))")
    taus = [0.25, 0.5, 1, 2, 4, 8, 32, 128, math.inf]
    expected = fractions(folder, baseline="tt", tau=taus, what_if=f"energetic:{what_if},name=new")
    assert shown == expected["new"] != expected["er"]


def test_the_page_rounds_as_the_terminal_does(show, write, cli):
    runs = table(A=[1] * 5 + [9] * 3, B=[2] * 8)
    printed = cli("profile", write("t.csv", runs.to_csv(index=False))).out
    assert "A 0.63 0.63" in " ".join(printed.split())
    assert " ".join(show(runs).inner_text("#shares tbody").split()) in " ".join(printed.split())


def test_the_range_of_tau_and_the_saved_curves(show, write):
    page = show(write("cars.json", json.dumps(CARS)))
    assert page.locator("#sliders input").count() == 2
    page.select_option("#scale", "linear")
    page.fill("#tau-min", "1.5")
    page.fill("#tau-max", "4")
    page.wait_for_selector("#profiles:not([aria-busy])")
    with page.expect_download() as download:
        page.click("[data-export=profile]")
    saved = ElementTree.parse(download.value.path()).getroot()
    assert [text.text for text in saved.findall("{*}text")][:7] == [
        "1.5",
        "2",
        "2.5",
        "3",
        "3.5",
        "4",
        "12.2",
    ]
    assert len(saved.findall("{*}path[@class='curve']")) == 3


def test_runs_are_sorted_filtered_and_paged(show):
    page = show(table(A=range(100, 70, -1), B=range(9, 39)))
    times = page.locator("#run-table td:last-child")
    page.click("#run-table th:has-text('time')")
    assert times.all_inner_texts()[:2] == ["9", "10"]
    page.click("#run-table th:has-text('time')")
    page.fill("#filter", "b")
    page.click("#next")
    assert times.all_inner_texts() == [str(time) for time in range(18, 8, -1)]


def test_names_stay_text_and_odd_tables_draw(show):
    names = ["</script><script>alert(1)</script>", "<img src=x onerror=alert(1)>", "__proto__", "{{ 7*7 }}"]
    runs = table(**dict(zip(names, ([0, None], [0, None], [None, None], [5, None]), strict=True)))
    page = show(runs)
    assert_shares(page, runs)
    assert names[0] in page.inner_text("h1")
    assert page.locator("img").count() == 0
    for own in range(len(names)):
        page.uncheck(f"[name=shown][value='{own}']")
    page.wait_for_selector("#profiles:not([aria-busy])")
    assert "NaN" not in page.inner_html("main")


def test_the_best_schedule_is_drawn_from_the_folder_alone(show, write, tmp_path):
    instance = write("tiny.rcp", PATTERSON)
    plan = load_plan(write("c.yaml", "problem: rcpsp\ninstances: tiny.rcp\nsolvers: {worse: , better: }"))
    journal = JournalWriter(tmp_path)
    journal.append("plan", plan.record())
    for run, starts in zip(planned_runs(plan.record()), ([0, 1, 4, 4, 6], [0, 0, 3, 3, 5]), strict=True):
        found = {"objective": starts[-1], "solution": {"starts": starts}, "incumbents": [[0.1, starts[-1]]]}
        journal.append("run", base_row(plan.run(*run)) | found | {"status": "feasible", "time": 1})
    journal.close()
    write_files(load_results(tmp_path), tmp_path, plan)
    instance.unlink()
    page = show(portfolio.write_report(tmp_path, out=tmp_path / "elsewhere"))
    assert "Found by better" in page.inner_text("#gantt-caption")
    assert "2: 0 to 3" in page.locator(".bar title").all_text_contents()
    assert page.locator("#gantt-plot .usage").count() == len(plan.instances[0].data.capacities)
    assert page.locator("#objective-plot .curve").count() == 2


def test_a_pareto_front_is_drawn_point_by_point(show, tmp_path):
    folder, rows = fronts_folder(tmp_path)
    page, points = (
        show(folder / "report.html"),
        [each["criteria"] for each in rows["front"]["front"]["points"]],
    )
    words = [f"front: makespan {each['makespan']:,}, tracer {each['tracer']:,}" for each in points]
    assert page.locator("#front-plot .point title").all_text_contents() == words
    page.select_option("#front-across", "tracer")
    assert page.locator("#front-plot .point title").all_text_contents() == words[::-1]
