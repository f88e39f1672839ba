import shutil
from urllib.parse import unquote

import pandas as pd
import pytest

from report.made_report import AWKWARD, cell, chapter, chart, markdown, review, stitched, text
from scheme_review.exhibits import charts, tables
from scheme_review.report.html import write_report_html, write_workings
from scheme_review.review.formats import FORMATS

sync_api = pytest.importorskip("playwright.sync_api")
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
PAGES = ("report.html", "workings.html")


@pytest.fixture(scope="module")
def browser():
    with sync_api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def visit(browser):
    """Opens a file on a phone, offline. Any error, dialog or other request fails the test."""
    context, faults = browser.new_context(viewport={"width": 360, "height": 740}, offline=True), []

    def opened(path):
        page, allowed = context.new_page(), (path.as_uri(), "data:")
        page.on("request", lambda r: r.url.startswith(allowed) or faults.append(r.url))
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(error))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.goto(path.as_uri(), timeout=120_000)
        return page

    yield opened
    context.close()
    assert not faults


def every(page, selector, value):
    return page.eval_on_selector_all(selector, f"found => found.map(e => {value})")


def written(report, folder):
    write_report_html(report, folder / "report.html")
    write_workings(report, folder / "workings.html")
    return folder


def test_an_examples_pages_are_whole_offline_and_fit_a_phone(visit, built):
    pack = built("nt/2018")
    pages = {name: visit(pack / name) for name in PAGES}
    ids = {name: every(page, "[id]", "e.id") for name, page in pages.items()}
    for name, page in pages.items():
        assert len(set(ids[name])) == len(ids[name])
        assert page.evaluate("document.documentElement.scrollWidth") == 360
        links = every(page, "a, use", "e.getAttribute('href') ?? e.getAttribute('xlink:href')")
        for file, _, anchor in (link.partition("#") for link in set(links)):
            assert (pack / unquote(file or name)).is_file()
            assert not anchor or anchor in ids[file or name]
    assert all(every(pages["report.html"], ".chart", "e.ariaLabel"))


def test_every_table_and_chart_links_to_the_cell_that_shows_it(visit, built):
    report, workings = (visit(built("nt/2018") / name) for name in PAGES)
    title = "e.querySelector('.title').lastChild.textContent.trim()"
    linked = every(
        report,
        "section:not(#analyst-notes) figure",
        f"[{title}, e.querySelector('a').hash.slice(1)]",
    )
    made = every(workings, ".cell figure", f"[{title}, e.closest('.cell').id]")
    unmade = {anchor for name, anchor in linked if [name, anchor] not in made}
    assert len(linked) > 100
    assert unmade == {"section-published-comparison"}


def test_users_text_stays_text(visit, tmp_path):
    column = tables.Column(AWKWARD, pd.Series([AWKWARD], index=[AWKWARD]), "text")
    table = tables.by_column(AWKWARD, [column], "$", "", False, {}) | {"notes": [AWKWARD]}
    svg = charts.ranked(pd.Series({'<a id="x">$1 $2': 1.0}), FORMATS["count"], "$")
    drawn = chart(AWKWARD, "", svg) | {"alt": AWKWARD}
    code = cell(text(AWKWARD), table, drawn) | {"source": f"# {AWKWARD}"}
    of = review({"premium": AWKWARD}, scheme=AWKWARD, prepared_for=AWKWARD)
    written(stitched(chapter("premium", markdown(AWKWARD), code), of=of), tmp_path)
    for name in PAGES:
        page = visit(tmp_path / name)
        assert (
            page.inner_text("main").count(AWKWARD) == {"report.html": 8, "workings.html": 9}[name]
        )
        assert page.inner_text("h1") == AWKWARD
        assert '<a id="x">$1 $2' in page.text_content("svg")
        assert (page.locator("script").count(), page.locator("img").count()) == (1, 0)


def test_a_schedule_can_be_searched_and_sorted(visit, tmp_path):
    codes = ["0111", "0020", "1000"]
    columns = [
        tables.Column(
            "Name", pd.Series(["Sheep farming", "Mining", "Fish farming"], codes), "text"
        ),
        tables.Column("Wages", pd.Series([900.0, 10_000.0, -5.0], codes), "count"),
    ]
    table = tables.by_column("Rates", columns, "$", "Code", True, {}) | {"searchable": True}
    page = visit(written(stitched(chapter("body", cell(table))), tmp_path) / "report.html")
    rows = page.locator("tbody th:visible")
    page.get_by_role("button", name="Wages").click()
    assert rows.all_inner_texts() == ["1000", "0111", "0020", "Total"]
    page.get_by_role("button", name="Wages").click()
    assert rows.all_inner_texts() == ["0020", "0111", "1000", "Total"]
    page.get_by_role("searchbox").fill("FARM")
    assert rows.all_inner_texts() == ["0111", "1000", "Total"]
    assert page.inner_text("output") == "2 of 3 rows"


LONG = [f"Administrative and support services of kind {letter}" for letter in "ABCDEFGHIJKL"]
AMOUNT = FORMATS["amount"]


def awkward_charts():
    wide = pd.DataFrame([[1e9, -2e8] * 6] * 3, columns=LONG)
    one, nil = pd.DataFrame({"": [5.0]}), pd.DataFrame({"": [0.0, 0.0]})
    named = pd.Series([-1e9, 1e10] * 6, LONG)
    for table in (
        wide,
        one,
        nil,
        named.to_frame(),
        pd.DataFrame({"": range(60)}, range(1960, 2020)),
    ):
        yield charts.lines(table, AMOUNT, "$")
        yield charts.bars(table, AMOUNT, "$", pd.DataFrame())
    for series in (named, -named.abs(), nil[""], pd.Series([100.0, 1.0, 101.0])):
        yield charts.ranked(series, AMOUNT, "$")
        yield charts.waterfall(series, AMOUNT, "$")
    for size in (1, 12, 90):
        yield charts.heat_map(pd.DataFrame([[1.2] * size] * size), FORMATS["percent0"], 1, 0.5)


FIT_CHARTS = (
    "document.fonts.ready.then(() => document.querySelectorAll('.chart').forEach(fitChart))"
)
FAULTY_LABELS = """svg => {
  const frame = svg.getBoundingClientRect(), slack = 3 * frame.width / svg.viewBox.baseVal.width;
  const boxes = [...svg.querySelectorAll("text")].filter(t => t.style.display != "none")
    .map(t => [t.textContent, t.getBoundingClientRect()]);
  const shared = (a, b, low, high) => Math.min(a[high], b[high]) - Math.max(a[low], b[low]);
  return boxes.filter(([, a]) =>
    shared(a, frame, "left", "right") < a.width - slack / 2
    || shared(a, frame, "top", "bottom") < a.height - slack
    || boxes.some(([, b]) => a !== b
      && shared(a, b, "left", "right") > slack / 3 && shared(a, b, "top", "bottom") > slack)
  ).map(([words]) => words);
}"""


def test_no_label_of_a_chart_is_cut_off_or_overlaps_another(visit, built, tmp_path):
    drawn = [chart("", "", svg) for svg in awkward_charts()]
    write_report_html(stitched(chapter("body", cell(*drawn))), tmp_path / "report.html")
    for folder in (tmp_path, built("nt/2018")):
        page = visit(folder / "report.html")
        page.evaluate(FIT_CHARTS)
        faulty = every(page, "svg", f"[e.closest('figure').id, ({FAULTY_LABELS})(e)]")
        assert len(faulty) > 15
        assert not {chart: labels for chart, labels in faulty if labels}


def test_a_phone_shows_the_latest_year_of_a_chart_or_table_at_a_readable_size(visit, tmp_path):
    series = pd.DataFrame({"Paid": range(100_000, 100_012)}, range(2010, 2022))
    table = tables.grid("By year", series.T, "count", "$", "", False)
    made = chapter("body", cell(chart("Trend", "", charts.lines(series, AMOUNT, "$")), table))
    write_report_html(stitched(made), tmp_path / "report.html")
    page = visit(tmp_path / "report.html")
    page.wait_for_function("document.querySelector('svg').viewBox.baseVal.width < 482")
    for latest in page.get_by_text("2021", exact=True).all():
        box = latest.bounding_box()
        assert 0 < box["x"] < box["x"] + box["width"] <= 360
        assert box["height"] > 9
    assert page.get_by_text("2021", exact=True).count() == 2
    assert page.get_by_role("rowheader", name="Paid").bounding_box()["x"] > 0
