"""Run the shared SQL on an engine, and bring back its totals."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from datetime import date
from pathlib import Path

import pandas as pd
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from tqdm import tqdm

from scheme_review.records.dates import is_month_end, year_end, year_start
from scheme_review.records.engines.engine import Engine
from scheme_review.records.engines.steps import Step, run_steps, steps_of
from scheme_review.records.job import Job
from scheme_review.records.sources.reading import has_classes, load
from scheme_review.records.totals import odd_records as findings
from scheme_review.review.problems import InputError, Problem
from scheme_review.review.records import AGES, DELAYS, EXITS, LUMP_SUMS, SIZES, WEEKS

Totals = dict[str, pd.DataFrame]

SCRIPTS = ("checks.sql", "histories.sql", "totals.sql")
DAYS_TO_EXIT = 28
LUMP_SUM_NUMBERS = {kind: number for number, kind in enumerate(LUMP_SUMS)}

_TEMPLATES = Environment(
    loader=FileSystemLoader(Path(__file__).parents[1] / "sql"), undefined=StrictUndefined
)
_LABELS = {"claims": "insurer", "payments": "payment_type", "policies": "insurer"}


class UnreadableError(Exception):
    """Some date or amount is not one. The engine cannot say in which row."""


def total_up(engine: Engine, job: Job, odd_records: Path) -> Totals:
    """Each total by its name in the SQL. `read_<file>` has a file's control totals as read."""
    steps = [step for script in SCRIPTS for step in steps_of(_render(job, script))]
    as_read = [Step("total", f"read_{file}", _as_read(file)) for file in job.sources]
    bar, count = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}", 2 * len(as_read) + len(steps) + 1
    with tqdm(desc="Aggregating", total=count, delay=3, leave=False, bar_format=bar) as progress:
        for file in job.sources:
            load(engine, job.sources, file, job.settings)
            progress.update()
        totals = _run(engine, as_read, progress)
        _check_as_read(job, totals)
        _lookups(engine, job, totals)
        totals |= _run(engine, steps, progress)
        engine.export(_render(job, "odd_records.sql"), odd_records)
    return totals


def _run(engine: Engine, steps: list[Step], progress: tqdm) -> Totals:
    totals = {}
    for step, rows in run_steps(engine, steps):
        progress.update()
        if rows is not None:
            totals[step.name] = rows
    return totals


def _as_read(file: str) -> str:
    label = f"coalesce({_LABELS[file]}, '')" if file in _LABELS else "''"
    return (
        f"SELECT {label} AS label, count(*) AS records, "
        f"sum({findings.CONTROL_AMOUNTS[file]}) AS amount, max(unreadable) AS unreadable "
        f"FROM {file}_read GROUP BY 1"
    )


def _check_as_read(job: Job, totals: Totals) -> None:
    if any(table["unreadable"].any() for table in totals.values()):
        raise UnreadableError
    problems = [
        Problem(f"records/{file}", "", "There are no rows. Add them, or remove the file.")
        for file in job.sources
        if totals[f"read_{file}"].empty
    ]
    types = filter(None, totals["read_payments"]["label"])
    if problems := problems or list(job.unplaced(types, _insurers(job, totals))):
        raise InputError(*problems)


def _insurers(job: Job, totals: Totals) -> list[str]:
    files = ["claims", *(["policies"] if "insurer" in job.has["policies"] else [])]
    return sorted({name for file in files for name in totals[f"read_{file}"]["label"]})


def _lookups(engine: Engine, job: Job, totals: Totals) -> None:
    """Users' words reach the engine as values in these tables, and never as SQL."""
    settings, end = job.settings, job.folder.description.valuation_date
    kinds = {name: LUMP_SUM_NUMBERS[kind] for name, kind in settings.lump_sums.items()}
    types = [
        (name, number, kinds.get(name, -1)) for number, name in enumerate(job.payment_types or [""])
    ]
    insurers = [
        (name, job.portfolios.index(str(job.portfolio_of(name)))) for name in _insurers(job, totals)
    ]
    years = [(year, year_start(end, year), year_end(end, year)) for year in job.years]
    _lookup(engine, "payment_types", "payment_type, type_number, lump_sum", types)
    _lookup(engine, "portfolios", "insurer, portfolio", insurers)
    _lookup(engine, "years", "year, first_day, last_day", years)
    _lookup(engine, "findings", "finding, words", list(findings.WORDS.items()))


def _lookup(engine: Engine, name: str, columns: str, rows: Sequence[Sequence[object]]) -> None:
    row = f"({', '.join('?' * len(rows[0]))})"
    sql = f"SELECT * FROM (VALUES {', '.join([row] * len(rows))}) AS given({columns})"
    engine.table(name, sql, [value for values in rows for value in values])


def _render(job: Job, script: str) -> str:
    settings, end, has = job.settings, job.folder.description.valuation_date, job.has
    first_paid = settings.first_payment_year
    return _TEMPLATES.get_template(script).render(
        has=has,
        has_classes=has_classes(has),
        class_by_policy=has_classes(has) and "class_code" not in has["claims"],
        is_weekly=_is_among(job, settings.weekly),
        is_lump_sum=_is_among(job, settings.lump_sums),
        has_periods={"period_start", "period_end"} <= set(has["payments"]),
        valuation_date=_literal(end),
        year=job.year,
        end_month=end.month,
        end_day=None if is_month_end(end) else end.day,
        first_accident_year=job.years[0],
        payments_from=first_paid and _literal(year_start(end, min(first_paid, job.year))),
        drop_duplicates=job.drops_duplicates,
        count_non_nil=job.counts_non_nil,
        smallest_lump_sum=f"{settings.smallest_lump_sum:.2f}",
        large_claim=f"{settings.large_claim:.2f}",
        retirement_age=settings.retirement_age,
        days_to_exit=DAYS_TO_EXIT,
        longest_before_accident=findings.LONGEST_BEFORE_ACCIDENT,
        longest_policy=findings.LONGEST_POLICY,
        longest_period=findings.LONGEST_PERIOD,
        finding=findings.CODES,
        control_amounts=findings.CONTROL_AMOUNTS,
        lump_sum=LUMP_SUM_NUMBERS,
        exit={reason: number for number, reason in enumerate(EXITS)},
        weeks=WEEKS,
        ages=AGES,
        delays=DELAYS,
        sizes=SIZES,
    )


def _is_among(job: Job, types: Iterable[str]) -> str:
    numbers = ", ".join(str(job.payment_types.index(name)) for name in types)
    return f"type_number IN ({numbers})" if numbers else "false"


def _literal(day: date) -> str:
    return f"DATE '{day.isoformat()}'"
