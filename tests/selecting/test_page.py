"""The server and the page, on loopback and in Chromium."""

import asyncio
import json
import shutil
from contextlib import closing
from http.client import HTTPConnection
from threading import Thread

import pytest

from scheme_review.commands.select import site_for
from scheme_review.selecting.headlines import figures, headlines

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
MARKUP = "<img src=x onerror=alert(1)> & one large claim"


@pytest.fixture
def site(scheme, tmp_path):
    site, loop = site_for(scheme, tmp_path / "pack", ["--format", "html"]), asyncio.new_event_loop()
    thread = Thread(target=loop.run_forever)
    thread.start()

    async def listen():
        return site.listen(0)

    server = asyncio.run_coroutine_threadsafe(listen(), loop).result()
    yield site
    site.builder.stop()
    loop.call_soon_threadsafe(server.stop)
    asyncio.run_coroutine_threadsafe(server.close_all_connections(), loop).result()
    loop.call_soon_threadsafe(loop.stop)
    thread.join()
    loop.close()


def status(site, path, body=None, **headers):
    with closing(HTTPConnection("127.0.0.1", site.port)) as connection:
        headers = {"Content-Type": "application/json"} | headers
        connection.request("POST" if body else "GET", path, body, headers)
        return connection.getresponse().status


def test_it_needs_its_token_host_and_origin_and_serves_only_its_own_files(site):
    inside, own = f"/{site.token}/", f"http://127.0.0.1:{site.port}"
    action = {"kind": "set", "path": "premium.margin", "text": "5%"}
    change = json.dumps({"act": "add", "action": action})
    for path in ("/", "/?token=wrong", "/wrong/", "/page.js", "/wrong/page.js", "/%C3%A9/"):
        assert status(site, path) == 403
    assert status(site, "/wrong/act", change) == 403
    for headers in ({"Host": "other.test"}, {"Origin": "null"}, {"Origin": "http://127.0.0.1:1"}):
        assert status(site, inside, **headers) == 403
        assert status(site, f"{inside}act", change, **headers) == 403
    assert status(site, f"{inside}act", change, **{"Content-Type": "text/plain"}) == 415
    assert status(site, f"{inside}act", "[") == 400
    assert status(site, f"{inside}act", change.replace("premium", "review")) == 422
    for name in ("../server.py", "..%2Fserver.py", "review.yml", "report.html"):
        assert status(site, inside + name) == 404
    assert not site.draft.steps
    assert status(site, f"/?token={site.token}") == 302
    assert status(site, f"{inside}act", change, Origin=own) == 200
    assert len(site.draft.steps) == 1


@pytest.fixture
def page(site):
    """Any error, dialog or request to another place fails the test."""
    sync_api, faults = pytest.importorskip("playwright.sync_api"), []
    if not CHROMIUM:
        pytest.skip("Chromium is not installed")
    with sync_api.sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM)
        page = browser.new_page(viewport={"width": 1280, "height": 640})
        own = f"http://127.0.0.1:{site.port}/"
        page.on("request", lambda r: r.url.startswith(own) or faults.append(r.url))
        page.on("console", lambda m: "422" in m.text or faults.append(m.text))
        page.on("pageerror", lambda error: faults.append(error))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.set_default_timeout(240_000)
        page.goto(f"{site.address}#set/insurers/weekly.ppci")
        yield page
    assert not faults


def test_an_analyst_adopts_leaves_out_types_saves_and_builds(site, page):
    def changes(count):
        page.wait_for_selector(f"body:not(.busy) #list li:nth-child({count})")

    candidate = page.locator("tfoot tr", has_text="3 years").locator("td").nth(1)
    promised = candidate.locator(".effect:not(:empty)").inner_text()
    candidate.click()
    changes(1)
    assert page.inner_text("#list li b") == page.inner_text(".tile.moved .change") == promised

    page.locator("tbody tr", has_text="2021").locator("td").nth(2).click()
    changes(2)
    assert page.locator("td.out").count() == 1
    page.keyboard.press("ArrowRight")
    page.keyboard.type("1,234\n")
    changes(3)
    page.keyboard.press("ArrowRight")
    page.evaluate("""() => {
        const clipboardData = new DataTransfer();
        clipboardData.setData("text/plain", "500\\t250\\r\\n");
        document.activeElement.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true}));
    }""")
    changes(4)

    page.reload()
    changes(4)
    page.keyboard.press("Control+s")
    assert "3 missing reasons" in page.inner_text("#messages .problem")
    page.keyboard.type(f"{MARKUP}\n")
    page.keyboard.type("Smoothed.")
    page.keyboard.press("Control+Enter")
    page.wait_for_selector("input.lacking", state="detached")
    assert page.evaluate("document.documentElement.scrollWidth") == 1280
    shown = figures(headlines(site.draft.review))

    page.click("#save")
    page.wait_for_selector("#list li", state="detached")
    page.locator("thead th").nth(3).click()
    assert MARKUP in page.inner_text("#rule")
    basis = (site.draft.folder / "basis/insurers.yml").read_text(encoding="utf-8")
    for line in (
        "1: {average: 3}",
        f'2: {{average: all, without_cells: [{{year: 2023, development: 2}}], reason: "{MARKUP}"}}',
        "3: {value: 1234, reason: Smoothed.}",
        "4-5: {values: [500, 250], reason: Smoothed.}",
    ):
        assert f"        {line}\n" in basis

    page.click("#make")
    page.wait_for_selector("#build progress")
    page.wait_for_selector("#build progress", state="detached")
    assert page.inner_text("#build a") == "Report"
    assert status(site, f"/{site.token}/report.html") == 200
    built = json.loads((site.builder.out / "results.json").read_bytes())["figures"]
    assert shown == pytest.approx({key: built[key] for key in shown}, rel=1e-10)
