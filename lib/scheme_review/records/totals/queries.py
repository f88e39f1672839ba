"""Run the shared SQL on an engine, and bring back its totals."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import date
from pathlib import Path
from typing import Any

import pandas as pd
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from tqdm import tqdm

from scheme_review.records.columns import COLUMNS, DATED_BY
from scheme_review.records.engines.engine import Engine
from scheme_review.records.engines.steps import Step, run_steps, steps_of
from scheme_review.records.job import Job
from scheme_review.records.sources.loss_runs import paid_lines, reserve_lines
from scheme_review.records.sources.reading import BETWEEN, has_numeric_ids, load
from scheme_review.records.totals import lookups, odd_records
from scheme_review.records.years import is_month_end, year_start
from scheme_review.review.problems import InputError
from scheme_review.review.records import AGES, DELAYS, EXITS, SIZES, WEEKS

Totals = dict[str, pd.DataFrame]

SCRIPTS = ("structures.sql", "checks.sql", "histories.sql", "totals.sql")
DAYS_TO_EXIT = 28
DAYS_TO_BE_LISTED = 90  # A claim may miss a loss run that is made this soon after its report.

_TEMPLATES = Environment(
    loader=FileSystemLoader(Path(__file__).parents[1] / "sql"), undefined=StrictUndefined
)


class UnreadableError(Exception):
    """Some date or amount is not one. The engine cannot say in which row."""


def total_up(engine: Engine, job: Job, odd_records_file: Path) -> Totals:
    """Each total by its name in the SQL.

    `saved_<file>` sums a file's rows, and `read_<file>` does too unless the SQL reshapes them.
    """
    extract, bar = job.extract, "{desc}: {n} steps in {elapsed}"
    with tqdm(desc="Aggregating", delay=3, leave=False, bar_format=bar) as progress:

        def run(steps: list[Step]) -> Totals:
            found: Totals = {}
            for step, rows in run_steps(engine, steps):
                progress.update()
                found |= {} if rows is None else {step.name: rows}
            return found

        def run_scripts(*scripts: str) -> Totals:
            return run([step for name in scripts for step in steps_of(_render(name, context))])

        for file in extract.parts:
            load(engine, extract, file)
        totals = run([Step("total", f"read_{file}", _as_read(job, file)) for file in extract.parts])
        _check_as_read(job, totals)
        groups = _add_lookups(engine, job, totals)
        context = _context(job, totals)
        totals |= {f"saved_{file}": totals[f"read_{file}"] for file in extract.parts}
        totals |= run_scripts(*SCRIPTS)
        # Few extracts have lost their zeros, so it is quicker to start again for those that have.
        if _may_have_aliases(job, totals) and run_scripts("aliases.sql")["aliased"]["ids"][0]:
            context["has_aliases"] = True
            totals |= run_scripts(*SCRIPTS)
        if problems := list(job.unplaced(totals["read_payments"]["payment_type"], [])):
            raise InputError(*problems)
        engine.export(_render("odd_records.sql", context), odd_records_file)
    if (estimates := totals.get("case_estimates")) is not None:
        estimates["group"] = [groups[line] for line in estimates["line"]]
    return totals


def _as_read(job: Job, file: str) -> str:
    """A file's rows and amount, by each column whose values need a meaning."""
    extract = job.extract
    labels: list[str] = [name for name in ("payment_type", "status") if name in COLUMNS[file]]
    labels += (
        ["coalesce(insurer, '') AS insurer"] if file in (extract.claims_file, "policies") else []
    )
    labels += [f"{DATED_BY[file]} AS day"] if file in extract.lists else []
    labels += ["given_id IS NULL OR valuation_date IS NULL AS is_blank"] * (file == "loss_runs")
    amount = odd_records.CONTROL_AMOUNTS.get(file, odd_records.CONTROL_AMOUNTS["claims"])
    return (
        f"SELECT {', '.join(labels)}, count(*) AS records, sum({amount}) AS amount, "
        f"max(unreadable) AS unreadable FROM {file}_saved GROUP BY ALL"
    )


def _check_as_read(job: Job, totals: Totals) -> None:
    if any(table["unreadable"].any() for table in totals.values()):
        raise UnreadableError
    problems = [
        job.problem(file, "There are no rows. Add them, or remove the file.")
        for file in job.extract.parts
        if totals[f"read_{file}"].empty
    ]
    types = totals["read_payments"]["payment_type"] if "read_payments" in totals else []
    if problems := problems or list(job.unplaced(types, _insurers(job, totals))):
        raise InputError(*problems)


def _insurers(job: Job, totals: Totals) -> list[str]:
    files = [job.extract.claims_file, *(["policies"] if "insurer" in job.has["policies"] else [])]
    return sorted({name for file in files for name in totals[f"read_{file}"]["insurer"]})


def _add_lookups(engine: Engine, job: Job, totals: Totals) -> list[str]:
    """Returns the group of each line of reserve. `totals` gains the dates of any lists."""

    def found(column: str) -> set[Any]:
        return {value for table in totals.values() for value in table.get(column, ()) if value}

    lookups.add_scheme(engine, job, _insurers(job, totals))
    if any("status" in columns for columns in job.extract.has.values()):
        lookups.add_statuses(engine, job, found("status"))
    for file in job.extract.lists:
        days = set(totals[f"read_{file}"]["day"].dropna())
        totals[f"{file}_days"] = lookups.add_lists(engine, job, file, days)
    return lookups.add_types(engine, job, found("payment_type"))


def _may_have_aliases(job: Job, totals: Totals) -> bool:
    lost = odd_records.CODES["no_claim"]
    has_lost = any(lost in set(totals[f"findings_{file}"]["finding"]) for file in job.files)
    return (has_lost or job.extract.claims_file != "claims") and not has_numeric_ids(job.extract)


def _render(script: str, context: dict[str, Any]) -> str:
    return _TEMPLATES.get_template(script).render(context)


def _context(job: Job, totals: Totals) -> dict[str, Any]:
    settings, extract, has = job.settings, job.extract, job.has
    end, first_paid = extract.valuation_date, settings.first_payment_year
    has_runs = "loss_runs" in extract.parts
    listed = list(totals["case_estimates_days"]["day"]) if "case_estimates_days" in totals else []
    return {
        # The structure of the extract.
        "saved": extract.has | {"payments": _payment_columns(job)},
        "payment_columns": list(COLUMNS["payments"]),
        "claims_file": extract.claims_file,
        "estimates_file": extract.estimates_file,
        "lists": extract.lists,
        "dated_by": DATED_BY,
        "closed_by": extract.closed_by,
        "last_list": _literal(max((day for day in listed if day <= end), default=end)),
        "has_later_lists": any(day > end for day in listed),
        "has_status": "status" in extract.has[extract.claims_file],
        "has_estimate_dates": not extract.is_undated,
        "has_lines": extract.estimates_file != "case_estimates"
        or settings.payments_reduce_reserves
        or bool({"payment_type", "case_estimate_0"} & set(extract.has["case_estimates"])),
        "has_movements": settings.reserves == "movements" and extract.estimates_file != "loss_runs",
        "payments_reduce_reserves": settings.payments_reduce_reserves,
        "subtracts": bool(settings.subtracted_types),
        "paid_lines": paid_lines(extract) if has_runs else [],
        "reserve_lines": reserve_lines(extract) if has_runs else [],
        "is_keyed_by_insurer": extract.is_keyed_by_insurer,
        "between": BETWEEN,
        "has_aliases": False,
        "days_to_be_listed": DAYS_TO_BE_LISTED,
        # What every structure comes to.
        "has": has,
        "has_classes": extract.has_classes,
        "class_by_policy": extract.has_classes and "class_code" not in has["claims"],
        "is_weekly": _is_among(job, settings.weekly),
        "is_lump_sum": _is_among(job, settings.lump_sums),
        "has_periods": {"period_start", "period_end"} <= set(has["payments"]),
        "valuation_date": _literal(end),
        "year": job.year,
        "end_month": end.month,
        "end_day": None if is_month_end(end) else end.day,
        "first_accident_year": job.years[0],
        "payments_from": first_paid and _literal(year_start(end, min(first_paid, job.year))),
        "drop_duplicates": job.drops_duplicates,
        "count_non_nil": job.counts_non_nil,
        "smallest_lump_sum": f"{settings.smallest_lump_sum:.2f}",
        "large_claim": f"{settings.large_claim:.2f}",
        "retirement_age": settings.retirement_age,
        "days_to_exit": DAYS_TO_EXIT,
        "longest_before_accident": odd_records.LONGEST_BEFORE_ACCIDENT,
        "longest_policy": odd_records.LONGEST_POLICY,
        "longest_period": odd_records.LONGEST_PERIOD,
        "finding": odd_records.CODES,
        "control_amounts": odd_records.CONTROL_AMOUNTS,
        "lump_sum": lookups.LUMP_SUM_NUMBERS,
        "exit": {reason: number for number, reason in enumerate(EXITS)},
        "weeks": WEEKS,
        "ages": AGES,
        "delays": DELAYS,
        "sizes": SIZES,
    }


def _payment_columns(job: Job) -> list[str]:
    """Those in which a payment may differ from another, once it has a row for each type."""
    found = job.extract.has["payments"]
    always = ("payment_type", "amount") if found else ()
    return [column for column in COLUMNS["payments"] if column in (*found, *always)]


def _is_among(job: Job, types: Iterable[str]) -> str:
    numbers = ", ".join(str(job.payment_types.index(name)) for name in types)
    return f"type_number IN ({numbers})" if numbers else "false"


def _literal(day: date) -> str:
    return f"DATE '{day.isoformat()}'"
