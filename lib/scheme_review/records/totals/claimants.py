"""A portfolio's totals as tables about its claimants, with no cell small enough to show one."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import pandas as pd

from scheme_review.records.job import Job
from scheme_review.records.totals.coverage import Coverage
from scheme_review.records.totals.privacy import (
    Cells,
    add_to,
    pooled,
    safe_beside,
    shown_as,
    to_blank,
    without_small_cells,
)
from scheme_review.records.totals.queries import Totals
from scheme_review.records.totals.rows import Files, Rows
from scheme_review.review import records as tables
from scheme_review.review.records import RECORD_PORTFOLIO_TABLES

NOT_RECORDED = "Not recorded"
OTHER_INJURY = "Other"

CATEGORIES: dict[str, Iterable[str]] = {
    "report_delays": tables.DELAYS,
    "ages": tables.AGES,
    "weeks_off_work": tables.WEEKS,
    "exits": tables.EXITS,
    "lump_sums": tables.LUMP_SUMS.values(),
    "sizes": tables.SIZES,
}
NEED_NO_PAYMENTS = {"report_delays", "ages", "injuries"}


def claimant_files(job: Job, totals: Totals, coverage: Coverage, key: str) -> Files:
    """`totals` holds only this portfolio's rows."""
    labels: dict[str, Callable[[Any], str]] = {
        **{name: _by_position(categories) for name, categories in CATEGORIES.items()},
        "injuries": lambda code: injury_group(code, job.settings.injury_groups),
        "insurers": lambda name: name or NOT_RECORDED,
    }
    found, files = dict[str, Cells](), {}
    for name in (name for name in labels if name in totals):
        table, found[name] = totals[name].drop(columns="portfolio"), {}
        for year, category, *sums in table.to_numpy():
            if name in NEED_NO_PAYMENTS or year >= coverage.accidents_from:
                add_to(found[name], (year, labels[name](category)), sums)
        header = [*RECORD_PORTFOLIO_TABLES[f"claimants/{name}"].keys, *table.columns[2:]]
        files[name] = [header, *without_small_cells(found[name])]
    if "insurers" in files:
        files["insurers"] = _insurers(job, files["insurers"])
    files["settlements"] = _settlements(totals["settlements"], found["lump_sums"])
    if "continuance" in totals:
        files["continuance"] = _continuance(job, totals["continuance"], coverage)
        if len(files["continuance"]) > 1:
            files["weekly_groups"] = _weekly_groups(job, totals["payments"])
    return {f"{key}/claimants/{name}": rows for name, rows in files.items() if len(rows) > 1}


def _insurers(job: Job, rows: Rows) -> Rows:
    """An insurer with many claims may still have only one that is open, or one that is closed."""
    table = pd.DataFrame(rows[1:], columns=rows[0], dtype=object)
    table["closed"] = table["claims"] - table["active"]
    rests_on = {
        "paid": ["with_payments"],
        "case_estimates": ["with_estimates"],
        "active": ["active", "closed"],
    }
    for _, year in table.copy().groupby("accident_year"):
        for column, counts in rests_on.items():
            blank = to_blank(list(year[counts].itertuples(index=False, name=None)))
            table.loc[year.index[sorted(blank)], column] = None
    is_known = {
        "paid": True,
        "case_estimates": job.has["case_estimates"],
        "active": job.extract.closed_by,
        "days_to_report": "report_date" in job.extract.has[job.extract.claims_file],
    }
    columns = [*rows[0][:3], *(name for name, known in is_known.items() if known)]
    return [columns, *table[columns].to_numpy().tolist()]


def _settlements(totals: pd.DataFrame, lump_sums: Cells) -> Rows:
    """These class the lump-sum claims again, so a row is left out if it would show up a few."""
    kinds, shown = list(tables.LUMP_SUMS.values()), shown_as(lump_sums)
    rows: Rows = [["financial_year", "category", "claims", "paid"]]
    for year in sorted({year for year, _ in lump_sums}):
        cells: dict[tuple[str, str], list[Any]] = {}
        ways: dict[str, list[Any]] = {}
        for row in totals[totals["year"] == year].itertuples():
            way = tables.SETTLEMENTS[row.category] if row.category >= 0 else ""
            add_to(cells, (shown[year, kinds[row.lump_sum]], way), [row.claims])
            add_to(ways, way, [row.claims, row.paid])
        largest_first = sorted(filter(None, ways), key=lambda way: (-ways[way][0], way))
        safe = safe_beside({cell: claims for cell, (claims,) in cells.items()}, largest_first)
        rows += [[year, way, *ways[way]] for way in sorted(safe)]
    return rows


def injury_group(code: str | None, groups: Mapping[str, Iterable[str]]) -> str:
    """
    >>> [injury_group(code, {"Burns": ["171-179"]}) for code in ("175", "18", None)]
    ['Burns', 'Other', 'Other']
    """
    if not code or not groups:
        return code or OTHER_INJURY
    found = (name for name, entries in groups.items() if any(_covers(e, code) for e in entries))
    return next(found, OTHER_INJURY)


def _covers(entry: str, code: str) -> bool:
    span = re.fullmatch(r"(\d+)(?: *- *(\d+))?", entry)
    if span and code.isdecimal():
        return int(span[1]) <= int(code) <= int(span[2] or span[1])
    return entry == code


def _by_position(categories: Iterable[str]) -> Callable[[Any], str]:
    names = list(categories)
    return lambda position: NOT_RECORDED if position is None else names[position]


def _continuance(job: Job, totals: pd.DataFrame, coverage: Coverage) -> Rows:
    cells = {
        (accident, quarter - accident): (active, paid)
        for _, accident, quarter, active, paid in totals.to_numpy()
        if accident >= 4 * coverage.accidents_from
    }
    rows = [
        [pool.last // 4, pool.last % 4 + 1, pool.development, pool.active, pool.paid, pool.quarters]
        for pool in pooled(cells, 4 * job.year + 3)
    ]
    header = ["accident_year", "quarter", "development_quarter", "active", "paid", "quarters"]
    return [header, *sorted(rows)]


def _weekly_groups(job: Job, payments: pd.DataFrame) -> Rows:
    """The groups that continuance can be compared with: none, if any also holds other payments."""
    types, weekly = job.settings.payment_types, job.settings.weekly
    groups = sorted({types[name] for name in weekly})
    if any(group in groups and name not in weekly for name, group in types.items()):
        return []
    paid = {
        group: payments.loc[payments["type_number"].isin(job.type_numbers(group)), "amount"].sum()
        for group in groups
    }
    return [["group", "paid"], *([group, amount] for group, amount in paid.items() if amount)]
