"""A portfolio's whole valuation, sheet by sheet."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from scheme_review.review.portfolio import Portfolio
from scheme_review.review.years import TOTAL
from scheme_review.workbook.formula import Cell, Term, total
from scheme_review.workbook.live.counts import Counts, count_claims
from scheme_review.workbook.live.data import Data
from scheme_review.workbook.live.economy import Economy
from scheme_review.workbook.live.estimate import Estimate, estimate_group
from scheme_review.workbook.live.group import Group
from scheme_review.workbook.live.large_claims import large_claim_cash
from scheme_review.workbook.live.projections import Projection, by_year_ahead, project
from scheme_review.workbook.live.provision import summarise
from scheme_review.workbook.live.sheets import Sheets
from scheme_review.workbook.page import FACTOR, MONEY, Page

MOST_ADDED = 50  # Groups in one formula.


@dataclass(frozen=True, eq=False)
class Valuation:
    """What the premium draws on. `current` is all payments, and `discounted` is by year."""

    data: Data
    counts: Counts
    groups: Mapping[str, Estimate]
    large_claims: Projection | None
    current: Projection
    discounted: Mapping[int, Term]


def write_valuation(sheets: Sheets, economy: Economy) -> Valuation:
    portfolio, unit = sheets.portfolio, f"Amounts are in {sheets.description.currency}."
    summary = sheets.add("summary", "Provision", unit)
    data = sheets.add_data()
    counts = Counts({}, {})
    if portfolio.basis.claims:
        note = "The claims that the payment models are measured against."
        counts = count_claims(sheets.add("claims", "Claim numbers", note), data)
    note = f"From past payments to future cash flows in current values. {unit}"
    groups = {
        key: estimate_group(Group(key, sheets.add(key, name, note), data, counts, economy))
        for key, name in portfolio.groups.items()
    }
    parts = [(name, groups[key].cash) for key, name in portfolio.groups.items()]
    page = sheets.add(
        "cash flows", "Cash flows", f"Payments fall in the middle of each year. {unit}"
    )
    large = None
    if basis := portfolio.basis.large_claims:
        parts.append(("Large claims", large := large_claim_cash(page, data, basis)))
    current = _together(page, portfolio, [cash for _, cash in parts])
    measures = _measures(page, portfolio, economy, current)
    for name, cell in summarise(summary, portfolio, measures, parts).items():
        sheets.book.name(f"{portfolio.key}_{name}", cell)
    return Valuation(data, counts, groups, large, current, measures["Discounted"])


def _together(page: Page, portfolio: Portfolio, parts: Sequence[Projection]) -> Projection:
    if len(parts) > MOST_ADDED:
        parts = [_together(page, portfolio, parts[: -MOST_ADDED + 1]), *parts[-MOST_ADDED + 1 :]]
    heading = "In current values", "The groups' payments, and any on large claims."
    horizon = max(cash.horizon for cash in parts)
    return project(
        page, portfolio, heading, horizon, lambda y, k: sum(cash.at(y, k) for cash in parts)
    )


def _measures(
    page: Page, portfolio: Portfolio, economy: Economy, current: Projection
) -> dict[str, Mapping[int, Term]]:
    """What is outstanding by accident year: in current values, inflated and discounted."""
    page.heading(
        "Inflated and discounted", "The summary applies the same indexes to each accident year."
    )
    indexes = {"Inflated": "Inflation index", "Discounted": "That over the discount index"}
    block = by_year_ahead(page, portfolio, [*indexes.values(), *indexes], current.horizon, FACTOR)
    for ahead in range(1, current.horizon + 1):
        wages = block.put(indexes["Inflated"], ahead, economy.indexes["inflation"][ahead])
        block.put(indexes["Discounted"], ahead, wages / economy.indexes["discount"][ahead])
    measures: dict[str, Mapping[int, Term]] = {"Current": current.totals}
    for measure, label in indexes.items():
        index: dict[int, Cell] = block.across(label)
        for ahead, factor in index.items():
            block.put(measure, ahead, current.block.cells[TOTAL, ahead] * factor, MONEY)
        block.put(measure, TOTAL, total(block.box(measure)), MONEY)
        measures[measure] = {year: current.weighted(year, index) for year in current.rows}
    return measures
