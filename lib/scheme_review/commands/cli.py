"""The command line. Each command imports what it needs, so that `--help` is instant."""

from __future__ import annotations

import gc
import io
import os
import signal
import sys
from collections.abc import Iterable
from datetime import date, datetime
from pathlib import Path
from typing import NoReturn

import click

from scheme_review import __version__
from scheme_review.locations import default_example, find_review
from scheme_review.review.problems import InputError, Problem
from scheme_review.running.failure import BuildError

FOLDER = click.Path(path_type=Path)
DATE = click.DateTime(["%Y-%m-%d"])
KEPT = "The last pack, if there was one, is as it was."


def _day(text: str) -> date:
    from scheme_review.review.fields import read_day

    return read_day(text)


@click.group(invoke_without_command=True, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="Scheme Review")
@click.pass_context
def commands(context: click.Context) -> None:
    """Turn a year's data for a workers' compensation scheme into its actuarial report.

    REVIEW is a review folder, or an example's name. OUT is a pack that build wrote. With no
    command, an example is built.
    """
    if context.invoked_subcommand is None:
        context.invoke(build, review=default_example())


@commands.command()
@click.argument("review")
@click.option("--out", type=FOLDER, metavar="DIR", help="By default, outputs/<scheme>/<year>.")
@click.option(
    "--format", "formats", metavar="LIST", help="Any of html,pdf,xlsx,json. By default, all."
)
@click.option("--only", metavar="SECTION", help="Build one section of a draft.")
@click.option("--allow-own-sections", is_flag=True, help="Run the review's own notebooks.")
@click.option("--progress", is_flag=True, help="Show progress, even where there is no terminal.")
def build(
    review: str,
    out: Path | None,
    formats: str | None,
    only: str | None,
    allow_own_sections: bool,
    progress: bool,
) -> None:
    """Build a review's report, workings and workbook."""
    from scheme_review.commands.build import build

    try:
        built = build(
            review,
            out,
            formats=None if formats is None else [f.strip() for f in formats.lower().split(",")],
            only=only,
            allow_own_sections=allow_own_sections,
            progress=progress or sys.stderr.isatty(),
        )
    except (InputError, BuildError, OSError, KeyboardInterrupt) as error:
        error.add_note(KEPT)
        raise
    _warn([*built.warnings, *built.notices])
    click.echo(
        f"Ran {built.ran} notebooks and reused {built.reused}. Fingerprint {built.fingerprint}."
    )
    files = ("report.html", "report.pdf", "workings.html", "workbook.xlsx", "results.json")
    _say(f"  {built.folder / name}" for name in files if (built.folder / name).is_file())


@commands.command()
@click.argument("review")
def check(review: str) -> None:
    """Check the inputs, and print each file's control totals."""
    from scheme_review.commands.check import publishable_review
    from scheme_review.loading.checks.control_totals import control_totals
    from scheme_review.loading.checks.sign_off import unfinished

    folder = find_review(review)
    checked = publishable_review(folder)
    _say(control_totals(checked))
    _warn([*checked.warnings, *checked.origins.notices])
    _say(f"Before it is final: {problem}" for problem in unfinished(checked, folder))
    click.echo("The inputs are ready to build.")


@commands.command()
@click.argument("review")
@click.option("--port", type=click.IntRange(0, 65535), default=0, help="By default, any free one.")
@click.option("--no-browser", is_flag=True, help="Only print the address.")
@click.option("--out", type=FOLDER, metavar="DIR", help="Where the page's builds go.")
@click.option("--allow-own-sections", is_flag=True, help="Let them run the review's own notebooks.")
def select(
    review: str, port: int, no_browser: bool, out: Path | None, allow_own_sections: bool
) -> None:
    """Choose selections in the browser, and see their effect at once."""
    from scheme_review.commands.select import select, site_for

    site = site_for(find_review(review), out, ["--allow-own-sections"] * allow_own_sections)
    select(site, port, not no_browser, click.echo)


@commands.command("what-if")
@click.argument("review")
@click.option(
    "--set",
    "settings",
    multiple=True,
    metavar="PATH=VALUE",
    help="A basis file's name and its keys, such as premium.margin=5%. It may be repeated.",
)
@click.option("--json", "as_json", is_flag=True, help="Print the figures by key, as JSON.")
def what_if(review: str, settings: tuple[str, ...], as_json: bool) -> None:
    """Show the headline figures with other settings. Nothing is written."""
    import json

    from scheme_review.commands.what_if import read_changes, tried

    found = tried(review, read_changes(settings))
    figures = {"before": found.before, "after": found.after}
    click.echo(json.dumps(figures, indent=1) if as_json else str(found))
    for warning in found.warnings:
        click.echo(f"Warning: {warning}", err=as_json)


@commands.command(context_settings={"ignore_unknown_options": True})
@click.argument("review")
@click.argument("jupyter_options", nargs=-1, type=click.UNPROCESSED)
def lab(review: str, jupyter_options: tuple[str, ...]) -> None:
    """Open the notebooks in JupyterLab, set to a review."""
    from scheme_review.commands.lab import open_lab, working_copies

    folder, lines = working_copies(find_review(review))
    _say(lines)
    open_lab(folder, jupyter_options)


@commands.command()
@click.argument("folder", type=FOLDER)
@click.option("--valuation-date", type=_day, required=True, metavar="YYYY-MM-DD")
def init(folder: Path, valuation_date: date) -> None:
    """Start a review from what is in FOLDER/data or FOLDER/records."""
    from scheme_review.yearly.init import init_review

    _say(init_review(folder, valuation_date))


@commands.command()
@click.argument("review")
def upgrade(review: str) -> None:
    """Rewrite a review in the newest format, with the same figures."""
    from scheme_review.commands.upgrade import upgrade

    _say(upgrade(find_review(review)))


@commands.command("roll-forward")
@click.argument("review")
@click.argument("folder", type=FOLDER)
def roll_forward(review: str, folder: Path) -> None:
    """Start next year's review in FOLDER, from a review or its pack."""
    from scheme_review.yearly.roll_forward import roll_forward

    _say(roll_forward(find_review(review), folder))


@commands.command()
@click.argument("review")
@click.option(
    "--engine", type=click.Choice(["duckdb", "spark"]), default="duckdb", show_default=True
)
def aggregate(review: str, engine: str) -> None:
    """Turn the claim and payment records in records/ into data/."""
    from scheme_review.records.aggregate import aggregate

    _say(aggregate(find_review(review), engine))


@commands.command()
@click.argument("folder", type=FOLDER)
@click.option("--claims", type=click.IntRange(min=1), default=20000, show_default=True)
@click.option("--seed", type=click.IntRange(min=0), default=1, show_default=True)
@click.option("--valuation-date", type=DATE, metavar="YYYY-MM-DD")
@click.option("--parquet", is_flag=True, help="Write Parquet files in place of CSV.")
@click.option("--loss-runs", is_flag=True, help="Write a loss run at each year end instead.")
def simulate(
    folder: Path,
    claims: int,
    seed: int,
    valuation_date: datetime | None,
    parquet: bool,
    loss_runs: bool,
) -> None:
    """Write a made-up scheme's records."""
    from scheme_review.records.simulate import simulate

    end = valuation_date.date() if valuation_date else None
    _say(simulate(folder, claims, seed, end, parquet, loss_runs))


@commands.command()
@click.argument("out_a", type=FOLDER)
@click.argument("out_b", type=FOLDER)
@click.option(
    "--threshold",
    type=click.FloatRange(min=0),
    default=0.5,
    show_default=True,
    metavar="PERCENT",
    help="List results that moved by at least this much.",
)
@click.option("--all", "every", is_flag=True, help="Do not cut long lists short.")
def diff(out_a: Path, out_b: Path, threshold: float, every: bool) -> None:
    """Show which inputs changed between two packs, and which results moved."""
    from scheme_review.pack.diff import diff

    _say(diff(out_a, out_b, threshold / 100, every))


@commands.command()
@click.argument("out", type=FOLDER)
def verify(out: Path) -> None:
    """Check a pack's files, rebuild it from its own inputs, and compare."""
    from scheme_review.commands.verify import verify

    verdict = verify(out, progress=sys.stderr.isatty())
    _say(verdict.lines)
    if verdict.faults:
        sys.exit(1)


@commands.command()
@click.argument("out", type=FOLDER)
@click.argument("key")
def explain(out: Path, key: str) -> None:
    """Trace a figure to its cell, formula, inputs and settings."""
    from scheme_review.pack.explain import explain

    _say(explain(out, key))


def main() -> None:
    """Exit with 0 for success, 2 for bad input and 1 for anything else."""
    _prepare_process()
    try:
        commands.main(
            prog_name=os.environ.get("SCHEME_REVIEW_COMMAND", "scheme-review"),
            standalone_mode=False,
        )
    except click.ClickException as error:
        error.show()
        sys.exit(error.exit_code)
    except InputError as error:
        count = len(error.problems)
        heading = f"{count} {'problem' if count == 1 else 'problems'} to fix:"
        _stop(2, error, heading, *(f"  {problem}" for problem in error.problems))
    except BuildError as error:
        _stop(1, error, str(error))
    except OSError as error:
        _stop(
            1,
            error,
            ": ".join(str(part) for part in (error.filename, error.strerror or error) if part),
        )
    except click.Abort as error:
        _stop(1, error.__cause__ or error, "Interrupted.")
    finally:
        gc.freeze()  # Spares Python a last search for garbage as it exits.


def _prepare_process() -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    gc.set_threshold(100_000)  # Collecting garbage less often saves a tenth of the time.
    # jsonschema spends seconds compiling this grammar for web addresses, and works without it.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows would write redirected output in a code page that has no macron.
            chosen = stream.isatty() or os.environ.get("PYTHONIOENCODING")
            stream.reconfigure(encoding=None if chosen else "utf-8", errors="backslashreplace")


def _say(lines: Iterable[str]) -> None:
    for line in lines:
        click.echo(line)


def _warn(warnings: Iterable[Problem | str]) -> None:
    _say(f"Warning: {warning}" for warning in warnings)


def _stop(status: int, error: BaseException, *lines: str) -> NoReturn:
    click.echo("\n".join([*lines, *getattr(error, "__notes__", ())]), err=True)
    sys.exit(status)
