"""Turn a review's `records/` into its `data/`."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from pathlib import Path

from scheme_review.loading.folder import open_folder
from scheme_review.records.checks.left_out import doubt_warnings, refuse_open_policies
from scheme_review.records.checks.misreading import misreadings, ungrouped_reserves
from scheme_review.records.checks.missing_years import gap_warnings
from scheme_review.records.engines.duck import open_duck
from scheme_review.records.engines.engine import Engine
from scheme_review.records.engines.spark import open_spark
from scheme_review.records.job import Job
from scheme_review.records.saving import restore_data, save
from scheme_review.records.settings import (
    MADE_UP,
    ODD_RECORDS,
    SETTINGS,
    RecordSettings,
    open_record_settings,
)
from scheme_review.records.sources.faults import check_readable
from scheme_review.records.sources.files import open_extract, passed_over
from scheme_review.records.sources.forms import Opener, work_folder
from scheme_review.records.starting.settings_writer import WHICH_RESERVES, complete_settings
from scheme_review.records.totals.account import account, account_lines, account_rows
from scheme_review.records.totals.claimants import claimant_files
from scheme_review.records.totals.coverage import Coverage, find_coverage
from scheme_review.records.totals.exposure import (
    class_experience,
    class_files,
    covered_years,
    exposure_file,
)
from scheme_review.records.totals.queries import Totals, total_up
from scheme_review.records.totals.rows import Files, as_csv
from scheme_review.records.totals.triangles import has_unindexed_parts, triangle_files
from scheme_review.review.problems import InputError, Problem, suggestion

ENGINES: dict[str, Callable[[Path], AbstractContextManager[Engine]]] = {
    "duckdb": open_duck,
    "spark": open_spark,
}


def aggregate(folder: Path, engine: str = "duckdb") -> list[str]:
    """Write the files in `data/`, or change none of them. Returns lines to print."""
    if engine not in ENGINES:
        raise InputError(Problem("engine", "", f"Unknown. {suggestion(engine, ENGINES)}"))
    restore_data(folder)
    with work_folder(folder) as work:
        job, lines, unread = _open_job(folder, work)
        totals = _totals(job, engine, work)
        _publish(work / "odd_records.csv", folder)
    refuse_open_policies(totals)
    misread = list(misreadings(job, totals))
    coverage = find_coverage(job, totals)
    files, warnings = _portfolio_files(job, totals, coverage)
    years = covered_years(job, totals) if job.has["policies"] else range(0)
    experience = class_experience(totals, years, coverage) if "classes" in totals else None
    files |= exposure_file(job, totals, years) if years else {}
    if experience is not None and len(experience):
        files |= class_files(job, totals, experience)
    entries = account(job, totals, experience)
    files["record_checks"] = account_rows(entries)
    faults = [
        *misread,
        *doubt_warnings(job, totals, experience),
        *gap_warnings(job, totals, coverage, years),
    ]
    files |= _warnings_file(faults)
    _check_declared(job, files)
    warnings += [*unread, *_warnings(job, totals), *map(str, faults)]
    saved = save(folder, {f"{name}.csv": as_csv(rows) for name, rows in files.items()})
    return [
        *lines,
        *(
            f"Only rows whose {header} is {' or '.join(kept)} are read."
            for header, kept in job.settings.where.items()
        ),
        *account_lines(entries),
        f"Wrote {len(files)} files to {folder / 'data'}. Odd records are listed in {ODD_RECORDS}.",
        *saved,
        *(f"Warning: {warning}" for warning in warnings),
    ]


def _open_job(path: Path, work: Path) -> tuple[Job, list[str], list[str]]:
    """The job, what was written in its settings, and what in `records/` is not read."""
    folder = open_folder(path)
    opener = Opener(path, work, folder.description.valuation_date)
    lines = [] if (path / SETTINGS).is_file() else complete_settings(opener)[1]
    settings_file = open_record_settings(path)
    extract = open_extract(opener, settings_file.parse(RecordSettings))
    problems = list(extract.column_problems())
    if "reserves" in (settings_file.document or {}) and not extract.settings.reserves:
        problems.append(settings_file.problem(["reserves"], f"{WHICH_RESERVES} Say which."))
    if problems:
        raise InputError(*problems)
    return Job(folder, extract, settings_file), lines, passed_over(opener, extract)


def _totals(job: Job, engine: str, work: Path) -> Totals:
    try:
        with ENGINES[engine](work) as opened:
            return total_up(opened, job, work / "odd_records.csv")
    except (InputError, MemoryError):
        raise
    except Exception:
        # An engine knows only that a row is bad. Searching for it is slow, so it waits until now.
        with open_duck(work) as duck:
            check_readable(duck, job.extract)
        raise


def _publish(odd_records: Path, folder: Path) -> None:
    try:
        odd_records.replace(folder / ODD_RECORDS)
    except OSError as error:
        message = f"Cannot be replaced ({error.strerror}). Close it in other programs."
        raise InputError(Problem(ODD_RECORDS, "", message)) from error


def _portfolio_files(job: Job, totals: Totals, coverage: Coverage) -> tuple[Files, list[str]]:
    files: Files = {}
    warnings = []
    for number, key in enumerate(job.portfolios):
        own = {n: t[t["portfolio"] == number] for n, t in totals.items() if "portfolio" in t}
        if own["reported"].empty and own["payments"].empty:
            warnings.append(f"No record belongs to the portfolio {key}.")
            continue
        job.folder.findings.errors += job.unlisted_groups(key, own["payments"]["type_number"])
        files |= triangle_files(job, own, coverage, key) | claimant_files(job, own, coverage, key)
        if has_unindexed_parts(job, own, key):
            warnings.append(
                f"Some lump sums in {key} were paid over several years. Their settled cost is as "
                "paid: aggregate again once data/wage_index covers those years."
            )
    job.folder.findings.stop_on_errors()
    return files, warnings


def _check_declared(job: Job, files: Files) -> None:
    """What `review.yml` says about a file that is now ours would have it misread."""
    message = "aggregate writes this file as plain, incremental amounts. Remove this entry."
    problems = [
        job.folder.settings["review"].problem(["files", name], message)
        for name, notes in job.folder.description.files.items()
        if name in files
        and (notes.cumulative or notes.unit not in (None, "units") or notes.decimal == ",")
    ]
    if problems:
        raise InputError(*problems)


def _warnings_file(faults: list[Problem]) -> Files:
    """These put the figures in doubt, so `check` and the report repeat them."""
    rows = [[fault.file, fault.place, fault.message] for fault in faults]
    return {"record_warnings": [["file", "portfolio", "warning"], *rows]} if rows else {}


def _warnings(job: Job, totals: Totals) -> Iterator[str]:
    yield from ungrouped_reserves(job, totals)
    if "classes" in totals and not job.has["case_estimates"]:
        yield "There are no case estimates, so each class's cost is only what has been paid."
    if (job.folder.path / MADE_UP).is_file() and not job.folder.description.made_up:
        yield "These records are made up. Add made_up: true to review.yml."
