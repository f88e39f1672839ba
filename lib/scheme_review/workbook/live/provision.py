"""A portfolio's summary: from the cash flows to the provision."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from scheme_review.review.basis import RiskMargin
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.years import TOTAL
from scheme_review.valuation.provision import held_total
from scheme_review.valuation.valuation import value
from scheme_review.workbook.formula import (
    Cell,
    Term,
    exponential,
    larger,
    logarithm,
    normal_quantile,
    square_root,
    total,
)
from scheme_review.workbook.live.projections import Projection, year_labels
from scheme_review.workbook.page import FACTOR, MONEY, PERCENT, Block, Input, Page

PROVISION_ROWS = 12  # Kept at the top of the sheet, and filled once the rest is worked out.


def summarise(
    page: Page,
    portfolio: Portfolio,
    measures: Mapping[str, Mapping[int, Term]],
    parts: Sequence[tuple[str, Projection]],
) -> dict[str, Cell]:
    """Returns the cells that take defined names. `parts` are the groups and large claims."""
    top = page.row
    page.row += PROVISION_ROWS
    gross = _by_accident_year(page, portfolio, measures)
    _by_group(page, parts)
    handling, margin = _loadings(page, portfolio)
    if inferred := portfolio.basis.inferred:
        page.heading("Inferred settings", "")
        for setting, how in inferred.items():
            page.note(f"{setting}: {how}")
    end, page.row = page.row, top
    named = _provision(page, portfolio, gross, handling, margin)
    page.row = end
    return named


def _provision(
    page: Page, portfolio: Portfolio, discounted: Cell, handling_rate: Cell, margin_rate: Cell
) -> dict[str, Cell]:
    page.heading("From the discounted estimate to the provision", "")
    gross = page.line("Gross discounted estimate", discounted, MONEY)
    recoveries = Input(held_total(portfolio, "reinsurance") or 0.0, "data")
    reinsurance = page.line("Less reinsurance recoveries", recoveries, MONEY)
    net = page.line("Net estimate", gross - reinsurance, MONEY, style="subtotal")
    handled = net if portfolio.basis.conventions.claims_handling == "on_net" else gross
    handling = page.line("Claims handling expenses", handled * handling_rate, MONEY)
    central = page.line("Central estimate", net + handling, MONEY, style="subtotal")
    margin = page.line("Risk margin", central * margin_rate, MONEY)
    provision = page.line("Provision", central + margin, MONEY, style="total")
    page.row += 1
    reported = page.line("Provision in the report", value(portfolio).provision.total, MONEY)
    page.line("Difference", provision - reported, MONEY, "Nil until an input is changed.")
    return {"gross_estimate": gross, "central_estimate": central, "provision": provision}


def _by_accident_year(
    page: Page, portfolio: Portfolio, measures: Mapping[str, Mapping[int, Term]]
) -> Cell:
    """Returns the total of the last measure, which is the discounted one."""
    older, rows = portfolio.basis.older_years, year_labels(portfolio)
    page.heading("Outstanding by accident year", "All groups and large claims, before expenses.")
    if older:
        note = f"It counts as it stands in each measure. {older.reason}"
        given = page.line("Amount given for older years", Input(older.amount), MONEY, note)
        rows = {"older": "Older years"} | rows
    columns = {name: name for name in measures}
    block = Block(page, "Accident year", rows | {TOTAL: "Total"}, columns, MONEY)
    for name, cash in measures.items():
        cells = [block.put(row, name, given if row == "older" else cash[row]) for row in rows]
        whole = block.put(TOTAL, name, total(cells))
    return whole


def _by_group(page: Page, parts: Sequence[tuple[str, Projection]]) -> None:
    page.heading(
        "Outstanding by payment group",
        "In current values, with superimposed inflation and benefit changes.",
    )
    rows = {place: name for place, (name, _) in enumerate(parts)}
    block = Block(page, "Payment group", {**rows, TOTAL: "Total"}, {0: "Current"}, MONEY)
    block.put(TOTAL, 0, total(block.put(place, 0, parts[place][1].whole) for place in rows))


def _loadings(page: Page, portfolio: Portfolio) -> tuple[Cell, Cell]:
    basis = portfolio.basis
    page.heading("Expenses and risk margin", "")
    note = f"A share of the {basis.conventions.claims_handling.removeprefix('on_')} estimate."
    handling = page.line("Claims handling rate", Input(basis.claims_handling), PERCENT, note)
    rate = _margin(page, basis.risk_margin) if basis.risk_margin else Input(0.0)
    return handling, page.line(
        "Risk margin rate", rate, PERCENT, "A share of the central estimate."
    )


def _margin(page: Page, basis: RiskMargin) -> Term:
    variation = page.line(
        "Coefficient of variation", Input(basis.coefficient_of_variation), PERCENT
    )
    sufficiency = page.line("Probability of sufficiency", Input(basis.sufficiency), PERCENT)
    floor = page.line(
        "Floor", Input(basis.floor), PERCENT, "The least margin, in standard deviations."
    )
    variance = page.line("Variance of the logarithm", logarithm(1 + variation**2), FACTOR)
    quantile = exponential(normal_quantile(sufficiency) * square_root(variance) - variance / 2)
    note = "How far the quantile lies above the mean."
    return larger(page.line("Lognormal margin", quantile - 1, PERCENT, note), floor * variation)
