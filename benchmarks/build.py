"""Time a whole build beside the same cells in plain Python, an earlier commit, and stock Jupyter.

    python benchmarks/build.py [REVIEW ...] [--against COMMIT] [--without-stock]
    python benchmarks/build.py --scaling

The stock commands take many minutes. A commit builds its own copy of an example, with the packages
that are installed now. Run this on a quiet machine.
"""

from __future__ import annotations

import compileall
import json
import os
import random
import shutil
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import astuple, dataclass
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import click
import psutil

from scheme_review.commands.check import publishable_review
from scheme_review.locations import HOME, LIBRARY, find_review
from scheme_review.running.plan import Job, jobs_of, planned_chapters

PYTHON = (sys.executable, "-P")
OURS = (*PYTHON, "-m", "scheme_review")
PAPERMILL = (*PYTHON, "-m", "papermill")
NBCONVERT = (*PYTHON, "-m", "jupyter", "nbconvert", "--to", "html")

# The same cells, one after another. Their exhibits are made, and then go nowhere.
FLOOR = """
import gc, json, sys
gc.set_threshold(100_000)  # As a build does.
import scheme_review.exhibits.show
scheme_review.exhibits.show.display = lambda *shown, **options: None
for source, parameters in json.loads(sys.argv[1]):
    names = {}
    for cell in json.load(open(source, encoding="utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
        if "parameters" in cell["metadata"].get("tags", ()):
            names |= parameters
"""
# What the stock commands import for every notebook: in papermill, its kernel and nbconvert.
STOCK_IMPORTS = (
    "papermill.cli",
    "ipykernel.kernelapp, scheme_review.notebook",
    "nbconvert.nbconvertapp",
)


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float
    cpu: float


def measure(*command: object, cwd: Path | None = None, library: Path = LIBRARY.parent) -> Cost:
    """Elapsed time, and the peak memory of a process and all its children together."""
    started, used, peak = time.perf_counter(), sum(os.times()[2:4]), 0
    variables = os.environ | {"PYTHONPATH": str(library)}
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with psutil.Popen(list(map(str, command)), cwd=cwd, env=variables, **quiet) as process:
        while True:
            with suppress(psutil.Error):
                peak = max(
                    peak, sum(p.memory_info().rss for p in (process, *process.children(True)))
                )
            with suppress(psutil.TimeoutExpired):
                if process.wait(0.2):
                    raise click.ClickException(f"This failed: {' '.join(map(str, command))[:300]}")
                cpu = sum(os.times()[2:4]) - used
                return Cost(time.perf_counter() - started, peak / 1e6, cpu)


def middle(costs: list[Cost]) -> Cost:
    return Cost(*(median(figures) for figures in zip(*map(astuple, costs), strict=True)))


def checkout(commit: str, folder: Path) -> Path:
    """The library of a commit, in a copy of its files."""
    archive = folder.with_suffix(".zip")
    subprocess.run(["git", "archive", "-o", archive, commit], cwd=HOME, check=True)
    shutil.unpack_archive(archive, folder)
    compileall.compile_dir(folder / "lib", quiet=2)
    return folder / "lib"


def compare(name: str, scratch: Path, stock: bool, earlier: Path | None, rounds: int) -> None:
    review = shutil.copytree(find_review(name), scratch / "inputs")
    (runs := scratch / "runs").mkdir()
    checked = publishable_review(review)
    jobs = jobs_of(checked, review, planned_chapters(checked))
    build = (*OURS, "build", review, "--out", scratch / "pack")

    cells = json.dumps([(str(job.source), job.parameters) for job in jobs])
    builds, floors, earlier_builds = [], [], []
    for number in range(rounds):  # In turns, so that a busy moment does not fall on one alone.
        shutil.rmtree(scratch / "pack", ignore_errors=True)
        builds.append(measure(*build))
        floors.append(measure(*PYTHON, "-c", FLOOR, cells, cwd=runs))
        if earlier:
            out = scratch / f"earlier-{number}"
            earlier_builds.append(measure(*OURS, "build", name, "--out", out, library=earlier))
    whole, floor = middle(builds), middle(floors).seconds
    (review / "commentary").mkdir(exist_ok=True)
    (review / "commentary/glossary.md").write_text("A new sentence.", encoding="utf-8")
    again, check = measure(*build).seconds, measure(*OURS, "check", review).seconds

    click.echo(f"{name}: {len(jobs)} notebook runs, the median of {rounds} rounds")
    report(
        "Whole build",
        whole.seconds,
        f"{whole.cpu:.1f} s of CPU, {whole.megabytes:,.0f} MB at its peak",
    )
    report("Floor", floor, f"the build takes {whole.seconds / floor:.2f} times this")
    if earlier:
        then = middle(earlier_builds)
        faster = f"the build is {then.seconds / whole.seconds:.2f} times as fast"
        report("Earlier commit", then.seconds, f"{then.cpu:.1f} s of CPU; {faster}")
    report("New commentary", again, f"{again / whole.seconds:.0%} of a build")
    report("check", check, f"{check / whole.seconds:.0%} of a build")
    if stock:
        seconds = sum(stock_seconds(job, runs) for job in jobs)
        report("Stock commands", seconds, f"{seconds / whole.seconds:.1f} times a build")
        once = sum(measure(*PYTHON, "-c", f"import {names}").seconds for names in STOCK_IMPORTS)
        avoided = once * (len(jobs) - 1)
        report("Imports avoided", avoided, f"{avoided / (seconds - whole.seconds):.0%} of the gain")


def stock_seconds(job: Job, runs: Path) -> float:
    parameters = [part for pair in job.parameters.items() for part in ("-r", *pair)]
    executed = measure(*PAPERMILL, job.source, job.file, *parameters, cwd=runs)
    return executed.seconds + measure(*NBCONVERT, job.file, cwd=runs).seconds


def report(label: str, seconds: float, remark: str) -> None:
    click.echo(f"  {label:<20}{seconds:7.1f} s  {remark}")


def made_up_review(folder: Path, years: int = 12, groups: int = 3, classes: int = 400) -> Path:
    chance, names = random.Random(1), [f"group_{number}" for number in range(groups)]
    select = {"select": {"0+": {"average": "all"}}}

    def triangle(first: int) -> list[list[object]]:
        return [["accident_year", *range(years)]] + [
            [2024 - age]
            + [
                round(first * 0.8 ** min(d, 25) * chance.uniform(0.9, 1.1)) if d <= age else ""
                for d in range(years)
            ]
            for age in reversed(range(years))
        ]

    codes = [f"{code:04}" for code in range(1, classes + 1)]
    tables = {f"insurers/payments_{name}": triangle(10_000_000) for name in names} | {
        "insurers/claims_reported": triangle(5000),
        "classes": [["code", "name"], *([code, f"Class {code}"] for code in codes)],
        "class_wages": [["code", "wages"], *([c, chance.randint(10**6, 10**8)] for c in codes)],
        "class_experience": [["code", "year", "wages", "claims", "cost"]]
        + [
            [code, year, 10**7, chance.randint(1, 30), chance.randint(10**4, 10**6)]
            for code in codes
            for year in range(2020, 2025)
        ],
    }
    portfolio = {"name": "Insurers", "groups": {name: name for name in names}}
    settings = {
        "review": {
            "format": 1,
            "scheme": "Made up",
            "valuation_date": "2024-06-30",
            "made_up": True,
        }
        | {"portfolios": {"insurers": portfolio}},
        "basis/insurers": {
            "claims": {"all": select},
            "groups": {n: {"ppci": select} for n in names},
        },
        "basis/classes": {
            "source": "experience",
            "average_rate": {"value": "2%", "reason": "Made up."},
        },
    }
    files = {f"{name}.yml": json.dumps(content) for name, content in settings.items()}
    for name, rows in tables.items():
        files[f"data/{name}.csv"] = "".join(",".join(map(str, row)) + "\n" for row in rows)
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    return folder


def scale(scratch: Path) -> None:
    """38 years have about ten times the cells of 12."""
    sizes: dict[str, dict[str, int]] = {
        "Usual": {},
        "Cells x 10": {"years": 38},
        "Groups x 10": {"groups": 30},
        "Classes x 10": {"classes": 4000},
        "100 years": {"years": 100},
    }
    usual = None
    click.echo("A made-up scheme of 12 years, 3 payment groups and 400 classes")
    for number, (label, size) in enumerate(sizes.items()):
        review = made_up_review(scratch / f"review-{number}", **size)
        cost = measure(*OURS, "build", review, "--out", scratch / f"pack-{number}")
        usual = usual or cost
        ratios = (
            f"time x {cost.seconds / usual.seconds:.1f}, memory x "
            f"{cost.megabytes / usual.megabytes:.1f}"
        )
        report(label, cost.seconds, f"{cost.megabytes:,.0f} MB; {ratios}")


@click.command(help=__doc__)
@click.argument("reviews", nargs=-1)
@click.option("--against", metavar="COMMIT", help="Also time this commit's build.")
@click.option("--rounds", type=click.IntRange(min=1), default=3, show_default=True)
@click.option("--without-stock", is_flag=True)
@click.option("--scaling", is_flag=True)
def main(
    reviews: tuple[str, ...], against: str | None, rounds: int, without_stock: bool, scaling: bool
) -> None:
    click.echo(f"{os.cpu_count()} cores, Python {sys.version.split()[0]}")
    compileall.compile_dir(LIBRARY, quiet=2)  # As installing does.
    with TemporaryDirectory() as scratch:
        if scaling:
            scale(Path(scratch))
        else:
            earlier = checkout(against, Path(scratch, "earlier")) if against else None
            for number, name in enumerate(reviews or ("nt/2018", "wa/2018")):
                compare(name, Path(scratch, str(number)), not without_stock, earlier, rounds)


if __name__ == "__main__":
    main()
