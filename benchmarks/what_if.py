"""Time one change to a basis beside a whole build: in `what_if`, and on the page in Chromium.

    python benchmarks/what_if.py [REVIEW] [--rounds N]

Each change is to another set of selections, and has not been tried before. On the page it is timed
from the click to the frame that shows the new figures. Run this on a quiet machine.
"""

from __future__ import annotations

import re
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import click
from playwright.sync_api import sync_playwright

import scheme_review
from scheme_review.locations import find_review
from scheme_review.selecting.trials import opened
from scheme_review.valuation.valuation import selection_sets

OURS = (sys.executable, "-P", "-m", "scheme_review")
KINDS = ("a payment selection", "a claim count selection, which moves every group")
Timings = Iterator[tuple[str, float]]

CLICK = """cell => new Promise((resolve) => {
    const started = performance.now();
    const painted = () => setTimeout(() => resolve((performance.now() - started) / 1000));
    const drawn = () => (watcher.disconnect(), requestAnimationFrame(painted));
    const watcher = new MutationObserver(drawn);
    watcher.observe(document.querySelector("#tiles"), { childList: true });
    cell.click();
})"""


def build_seconds(folder: Path, out: Path) -> float:
    started = time.perf_counter()
    subprocess.run([*OURS, "build", folder, "--out", out], check=True, capture_output=True)
    return time.perf_counter() - started


def in_what_if(folder: Path, rounds: int) -> Timings:
    portfolio = opened(folder).insured
    scheme_review.what_if(folder, {})  # The first call, which reads the folder.
    for number in range(rounds):
        for each in selection_sets(portfolio).values():
            path = ".".join([portfolio.key, *each.path, str(portfolio.first_development + 2)])
            started = time.perf_counter()
            scheme_review.what_if(folder, {path: {"average": 6 + number}})
            yield KINDS[each.path[0] != "groups"], time.perf_counter() - started


def on_the_page(folder: Path, rounds: int) -> Timings:
    """The click comes while the screen's candidates are still being priced."""
    portfolio, command = opened(folder).insured, [*OURS, "select", folder, "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = re.findall(r"http\S+", server.stdout.readline())[0]
            with sync_playwright() as playwright:
                browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
                page = browser.new_page()
                page.goto(address)
                for number in range(rounds):
                    for each in selection_sets(portfolio).values():
                        screen = f"set/{portfolio.key}/{each.name}"
                        page.evaluate("screen => location.hash = screen", screen)
                        page.wait_for_selector(f'a[href="#{screen}"][aria-current]')
                        cell = page.locator("tfoot td.acts:not(.current)").nth(number + 2)
                        yield KINDS[each.path[0] != "groups"], cell.evaluate(CLICK)
        finally:
            server.terminate()


@click.command()
@click.argument("review", default="nt/2018")
@click.option("--rounds", default=3, show_default=True)
def main(review: str, rounds: int) -> None:
    with TemporaryDirectory() as scratch:
        folder = shutil.copytree(find_review(review), Path(scratch, "review"))
        build = median(build_seconds(folder, Path(scratch, f"pack{n}")) for n in range(rounds))
        click.echo(f"A whole build: {build:.1f} s")
        for place, timings in (("what_if", in_what_if), ("The page", on_the_page)):
            found = list(timings(folder, rounds))
            for kind in ("any selection", *KINDS):
                times = [seconds for of, seconds in found if kind in (of, "any selection")]
                middle = median(times)
                click.echo(
                    f"{place}, {kind}: median {middle * 1000:.0f} ms of {len(times)} changes, "
                    f"{build / middle:.0f} times as fast"
                )


if __name__ == "__main__":
    main()
