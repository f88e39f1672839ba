"""Write the records of a made-up scheme, and the future that they leave out."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
from tqdm import tqdm

from scheme_review.records.columns import COLUMNS
from scheme_review.records.settings import KNOWN_FUTURE, MADE_UP
from scheme_review.records.simulation import scheme as made_up
from scheme_review.records.simulation.loss_runs import WAGES, loss_run
from scheme_review.records.sources.forms import work_folder
from scheme_review.records.sources.part import literal
from scheme_review.records.years import year_end, year_start
from scheme_review.review.problems import InputError, Problem

DEFAULT_END = date(2026, 6, 30)  # Not today's date, so that a seed always gives the same bytes.
YEARS = 12
CLAIMS_AT_ONCE = 50_000
CLAIMS_AN_EMPLOYER = 50
FUTURE = Path(KNOWN_FUTURE).stem
EPOCH = date(1970, 1, 1)

NOTICE = f"""\
These records are made up. They describe no real scheme, insurer, employer or person.
While this file is here, init labels the review as made up.
{FUTURE}.csv holds the payments still to come on these accidents. No review reads it.
"""


def simulate(
    folder: Path,
    claims: int = 20000,
    seed: int = 1,
    valuation_date: date | None = None,
    parquet: bool = False,
    loss_runs: bool = False,
) -> list[str]:
    """Fill `folder/records` as it would stand at `valuation_date`. Returns lines to print."""
    end, records = valuation_date or DEFAULT_END, folder / "records"
    _check(folder, claims, seed, end)
    records.mkdir(parents=True, exist_ok=True)
    ending = "parquet" if parquet else "csv"
    queries = {file: f"FROM {file}" for file in COLUMNS if file != "loss_runs"}
    if loss_runs:
        days = (year_end(end, year) for year in range(end.year + 1 - YEARS, end.year + 1))
        queries = {f"loss_run_{day}": loss_run(day) for day in days} | {"policies": WAGES}
    files = {f"{name}.{ending}": query for name, query in queries.items()}
    with work_folder(folder) as work:
        rows, future = _write(work, files, _tables(claims, seed, end))
        (folder / MADE_UP).write_text(NOTICE, encoding="utf-8", newline="\n")
        for name in (*files, f"{FUTURE}.csv"):
            (work / name).replace(records / name)
    return [
        f"Wrote a made-up scheme to {records}, with {YEARS} accident years to {end}:",
        *(f"  {name}: {count:,} rows" for name, count in rows.items()),
        f"  {FUTURE}.csv: {future:,.2f} still to be paid",
        f"Next: init {folder} --valuation-date {end}, then aggregate and build.",
    ]


def _check(folder: Path, claims: int, seed: int, end: date) -> None:
    records = folder / "records"
    taken = records.is_file() or folder.is_file() or any(records.glob("*"))
    faults = {
        (str(records), "This is already in use. Choose a new folder."): taken,
        (str(folder), "This is already a review. Choose a new folder."): (
            folder / "review.yml"
        ).exists(),
        ("claims", "Ask for at least one claim."): claims < 1,
        ("seed", "Use a seed of 0 or more."): seed < 0,
        ("valuation date", "Use a date from 1990 to 2200."): not 1990 <= end.year <= 2200,
    }
    if problems := [Problem(what, "", fix) for (what, fix), found in faults.items() if found]:
        raise InputError(*problems)


def _tables(count: int, seed: int, end: date) -> Iterator[tuple[str, pd.DataFrame]]:
    """Each file's rows, a batch of claims at a time so that any number fits in memory."""
    random, first_year = np.random.default_rng(seed), end.year + 1 - YEARS
    days = [year_start(end, year) - EPOCH for year in range(first_year, end.year + 2)]
    starts = np.array([day.days for day in days])
    firms = made_up.employers(random, max(120, count // CLAIMS_AN_EMPLOYER))
    yield "policies", made_up.policies(firms, starts, count)
    batches = range(1, count + 1, CLAIMS_AT_ONCE)
    for first in tqdm(batches, "Simulating", unit="batch", delay=3, leave=False):
        ids = range(first, min(first + CLAIMS_AT_ONCE, count + 1))
        claims, payments = made_up.histories(random, made_up.claims(random, firms, starts, ids))
        estimates = made_up.case_estimates(random, claims, payments)
        yield "claims", _as_known(claims, starts[-1])
        for file, table, day in (
            ("payments", payments, "payment_date"),
            ("case_estimates", estimates, "estimate_date"),
        ):
            known = table[table[day] < starts[-1]]
            yield file, known.assign(claim_id=known["claim"] + first)
        future = payments[payments["payment_date"] >= starts[-1]]
        accidents = claims["accident_date"].to_numpy()[future["claim"]]
        yield FUTURE, future.assign(year=first_year - 1 + starts.searchsorted(accidents, "right"))


def _as_known(claims: pd.DataFrame, unseen: int) -> pd.DataFrame:
    """The claims file as it stood on the day before `unseen`."""
    claims = claims[claims["report_date"] < unseen]
    events = claims[["finalised_date", "reopened_date", "first_finalised_date"]]
    events = events.where(events < unseen)
    first_closed = events["first_finalised_date"]
    reopened = events["reopened_date"].notna()
    return claims.assign(
        finalised_date=events["finalised_date"].fillna(first_closed.where(~reopened)),
        reopened_date=events["reopened_date"],
        first_finalised_date=first_closed.where(reopened),
    )


def _write(
    work: Path, files: dict[str, str], tables: Iterator[tuple[str, pd.DataFrame]]
) -> tuple[dict[str, int], float]:
    """`files` has each one's query. Returns their rows, and the total of the future payments."""
    config: dict = {"autoinstall_known_extensions": False, "memory_limit": "500MB", "threads": 1}
    made, rows = set[str](), {}
    with duckdb.connect(work / "scheme.duckdb", config=config) as database:
        database.execute("SET enable_progress_bar = false")
        for file, table in tables:
            database.register("batch", table)
            verb = f"INSERT INTO {file}" if file in made else f"CREATE TABLE {file} AS"
            database.execute(f"{verb} SELECT {_columns(file, table)} FROM batch")
            made.add(file)
        for name, query in files.items():
            kind = "csv" if name.endswith(".csv") else "parquet"
            copy = f"COPY ({query}) TO {literal((work / name).as_posix())} (FORMAT {kind})"
            rows[name] = database.execute(copy).fetchall()[0][0]
        totals = f"SELECT accident_year, payment_type, sum(amount) AS amount FROM {FUTURE}"
        future = database.sql(f"{totals} GROUP BY ALL ORDER BY ALL")
        future.write_csv(str(work / f"{FUTURE}.csv"))
        return rows, float(sum(amount for *_, amount in future.fetchall()))


def _columns(file: str, table: pd.DataFrame) -> str:
    if file == FUTURE:
        return (
            "year AS accident_year, CAST(payment_type AS STRING) AS payment_type, "
            "CAST(amount AS DECIMAL(18, 2)) AS amount"
        )
    casts = {
        "text": "CAST({0} AS STRING)",
        "date": f"DATE '{EPOCH}' + CAST({{0}} AS INTEGER)",
        "amount": "CAST({0} AS DECIMAL(18, 2))",
        "claim_id": "printf('C%07d', {0})",
        "policy_id": "printf('P%06d', {0})",
    }
    return ", ".join(
        f"{casts.get(column, casts[kind]).format(column)} AS {column}"
        for column, kind in COLUMNS[file].items()
        if column in table
    )
