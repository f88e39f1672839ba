"""A portfolio's totals as tables about its claimants, with no cell small enough to show one."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from typing import Any

import pandas as pd

from scheme_review.records.job import Job
from scheme_review.records.totals.coverage import Coverage
from scheme_review.records.totals.queries import Totals
from scheme_review.records.totals.rows import CENT, Files, Rows
from scheme_review.review import records as tables
from scheme_review.review.records import COMBINED, RECORD_PORTFOLIO_TABLES, SMALLEST_CELL

Cells = dict[tuple[int, str], list[Any]]  # By year and category: the claims, then any amounts.

NOT_RECORDED = "Not recorded"
OTHER_INJURY = "Other"

CATEGORIES: dict[str, Iterable[str]] = {
    "report_delays": tables.DELAYS,
    "ages": tables.AGES,
    "weeks_off_work": tables.WEEKS,
    "exits": tables.EXITS,
    "lump_sums": tables.LUMP_SUMS.values(),
    "settlements": tables.SETTLEMENTS,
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
    unknown = [] if job.has["case_estimates"] else ["case_estimates"]
    unknown += [] if "finalised_date" in job.has["claims"] else ["active"]
    files = {}
    for name in (name for name in labels if name in totals):
        table = totals[name].drop(columns=["portfolio", *unknown], errors="ignore")
        cells: Cells = {}
        for year, category, *sums in table.to_numpy():
            if name in NEED_NO_PAYMENTS or year >= coverage.payments_from:
                _add(cells, (year, labels[name](category)), sums)
        header = [*RECORD_PORTFOLIO_TABLES[f"claimants/{name}"].keys, *table.columns[2:]]
        # The triangles give each kind of lump sum anyway, so a large kind need not shield a small.
        files[name] = [header, *without_small_cells(cells, shielded=name != "lump_sums")]
    files["continuance"] = _continuance(totals["continuance"], coverage)
    if files["continuance"]:
        files["weekly_groups"] = _weekly_groups(job, totals["payments"])
    return {f"{key}/claimants/{name}": rows for name, rows in files.items() if len(rows) > 1}


def without_small_cells(cells: Cells, shielded: bool = True) -> Rows:
    """Combine each year's small cells, and leave them out if together they are still small.

    If `shielded`, the next smallest cell joins them, so that a total cannot give them away.

    >>> without_small_cells({(2020, "a"): [1], (2020, "b"): [6], (2020, "c"): [9]})
    [[2020, 'Combined', 7], [2020, 'c', 9]]
    """
    kept: Cells = {}
    for (year, category), sums in sorted(cells.items(), key=lambda item: (item[1][0], item[0])):
        combined = kept.get((year, COMBINED), [SMALLEST_CELL])[0] if shielded else sums[0]
        _add(kept, (year, COMBINED if min(sums[0], combined) < SMALLEST_CELL else category), sums)
    return [[*key, *sums] for key, sums in sorted(kept.items()) if sums[0] >= SMALLEST_CELL]


def _add(cells: Cells, key: tuple[int, str], sums: list[Any]) -> None:
    cells[key] = (
        [sum(pair) for pair in zip(cells[key], sums, strict=True)] if key in cells else sums
    )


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


def _continuance(cells: pd.DataFrame, coverage: Coverage) -> Rows:
    """Cells with few claims share one average payment, so no one's own benefit can be read off."""
    cells = cells[cells["accident_quarter"] >= 4 * coverage.payments_from]
    small = cells[cells["active"] < SMALLEST_CELL]
    pooled = small if small["active"].sum() >= SMALLEST_CELL else cells
    if pooled["active"].sum() < SMALLEST_CELL:
        return []
    average: Decimal = pooled["paid"].sum() / pooled["active"].sum()
    rows = [
        [
            accident // 4,
            accident % 4 + 1,
            quarter - accident,
            active,
            paid if active >= SMALLEST_CELL else (active * average).quantize(CENT),
        ]
        for _, accident, quarter, active, paid in cells.to_numpy()
    ]
    return [["accident_year", "quarter", "development_quarter", "active", "paid"], *sorted(rows)]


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
