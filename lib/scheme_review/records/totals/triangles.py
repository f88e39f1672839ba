"""A portfolio's totals as the triangles that a review reads."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

import pandas as pd

from scheme_review.records.columns import WHOLE
from scheme_review.records.job import Job
from scheme_review.records.totals.coverage import Coverage
from scheme_review.records.totals.queries import Totals
from scheme_review.records.totals.rows import CENT, Files, Rows
from scheme_review.review.layouts import WAGE_INDEX
from scheme_review.review.problems import Findings

Cells = dict[tuple[int, int], Decimal | int]  # By accident year and financial year.


def triangle_files(job: Job, totals: Totals, coverage: Coverage, key: str) -> Files:
    """`totals` holds only this portfolio's rows."""
    first = min([*totals["reported"]["accident_year"], *totals["payments"]["accident_year"]])
    years, start = range(first, job.year + 1), job.folder.description.development_from
    files = {
        name: _wide(cells, years, start, coverage.payments_from, coverage.accidents_from)
        for name, cells in _payments(job, totals, key)
    }
    # These follow a claim from its first payment, so they need its whole history.
    for name, cells in _counted_from_payments(job, totals, key):
        # A model of settlements needs every development year that the payments have.
        if "settled" not in name or coverage.accidents_from <= first:
            files[name] = _wide(cells, years, start, rows_from=coverage.accidents_from)
    rows_from = coverage.accidents_from if job.counts_non_nil else 0
    # The claims finalised in a year need those that were open at its start.
    active_from = coverage.active_from
    known_from = {"claims_active": active_from, "claims_settled_all": active_from + 1}
    for name, cells in _reported(job, totals):
        files[name] = _wide(cells, years, start, known_from.get(name, 0), active_from, rows_from)
    if job.has["case_estimates"]:
        for name, cells in _case_estimates(job, totals["case_estimates"], key):
            files[name] = _wide(cells, years, start, coverage.estimates_from, years.stop)
        large = totals["large_claims"].set_index("accident_year")["amount"]
        files["large_claims"] = [
            ["accident_year", "case_estimates"],
            *([year, large.get(year, 0)] for year in years),
        ]
    return {f"{key}/{name}": rows for name, rows in files.items()}


def _payments(job: Job, totals: Totals, key: str) -> Iterator[tuple[str, Cells]]:
    payments = totals["payments"]
    for group in job.folder.description.portfolios[key].groups:
        if numbers := job.type_numbers(group):
            yield f"payments_{group}", _cells(payments[payments["type_number"].isin(numbers)])


def _case_estimates(job: Job, estimates: pd.DataFrame, key: str) -> Iterator[tuple[str, Cells]]:
    """A group has its own, unless a reserve that is for no one type could be partly its."""
    yield "case_estimates", _cells(estimates)
    groups = job.folder.description.portfolios[key].groups
    held = set(estimates.loc[estimates["amount"] != 0, "group"])
    for group in groups if held and WHOLE not in held else ():
        if group in held or held <= set(groups):
            yield f"case_estimates_{group}", _cells(estimates[estimates["group"] == group])


def _counted_from_payments(job: Job, totals: Totals, key: str) -> Iterator[tuple[str, Cells]]:
    settings = job.settings
    if not job.counts_non_nil:
        yield "claims_non_nil", _cells(totals["non_nil"])
    if settings.weekly:
        yield "claims_lost_time", _cells(totals["lost_time"])
    if settings.lump_sums:
        yield "claims_lump_sum", _cells(totals["lump_sum"])
        yield "claims_settled_lump_sum", _cells(totals["settled"])
        cost = _in_values_of_settlement(totals["settled_cost"], _factors(job, key))
        for group in job.folder.description.portfolios[key].groups:
            if any(settings.payment_types[name] == group for name in settings.lump_sums):
                in_group = cost["type_number"].isin(job.type_numbers(group))
                yield f"settled_cost_{group}", _cells(cost[in_group])


def _reported(job: Job, totals: Totals) -> Iterator[tuple[str, Cells]]:
    reported = _cells(totals["non_nil" if job.counts_non_nil else "reported"])
    yield "claims_reported", reported
    if "finalised_date" in job.has["claims"]:
        active = _cells(totals["active"])
        yield "claims_active", active
        opening = {(accident, year + 1): count for (accident, year), count in active.items()}
        yield (
            "claims_settled_all",
            {
                cell: opening.get(cell, 0) + reported.get(cell, 0) - active.get(cell, 0)
                for cell in {*opening, *reported, *active}
            },
        )


def has_unindexed_parts(job: Job, totals: Totals, key: str) -> bool:
    """Whether some lump sum was paid over years that the wage index does not cover."""
    cost = totals["settled_cost"]
    parts = cost[cost["year_paid"] != cost["year"]]
    return len(parts) > 0 and not {*parts["year_paid"], *parts["year"]} <= {*_factors(job, key)}


def _factors(job: Job, key: str) -> dict[int, float]:
    """The portfolio's wage index, or else the scheme's. Its faults are for `check` to report."""
    folder = replace(job.folder, findings=Findings())
    for under in (f"data/{key}/", "data/"):
        table = folder.tables({"wage_index": WAGE_INDEX}, under).get("wage_index")
        if table is not None and "payment_factor" in table:
            factors = table["payment_factor"]
            return {int(str(year)): factor for year, factor in factors[factors > 0].items()}
    return {}


def _in_values_of_settlement(cost: pd.DataFrame, factors: dict[int, float]) -> pd.DataFrame:
    """A review indexes a settled cost from the year settled, so part payments move to that year."""
    amounts = [
        (amount * Decimal(factors[paid] / factors[settled])).quantize(CENT)
        if paid != settled and {paid, settled} <= set(factors)
        else amount
        for amount, paid, settled in zip(
            cost["amount"], cost["year_paid"], cost["year"], strict=True
        )
    ]
    return cost.assign(amount=pd.Series(amounts, cost.index, dtype=object))


def _cells(table: pd.DataFrame) -> Cells:
    cells: Cells = {}
    for accident, year, amount in table[["accident_year", "year", "amount"]].to_numpy():
        cells[accident, year] = cells.get((accident, year), 0) + amount
    return cells


def _wide(
    cells: Cells,
    years: range,
    start: int,
    years_from: int = 0,
    whole_from: int = 0,
    rows_from: int = 0,
) -> Rows:
    """Nothing on record is nil, except in the future and before `years_from`, which are blank.

    An accident year from `whole_from` is known from its start.
    """
    rows: Rows = [["accident_year", *(start + age for age in range(len(years)))]]
    for row in (row for row in years if row >= rows_from):
        known = range(years_from if row < whole_from else row, years.stop)
        paid_in = range(row, row + len(years))
        rows.append([row, *(cells.get((row, y), 0) if y in known else None for y in paid_in)])
    return rows
