"""Projected case estimates."""

from __future__ import annotations

from scheme_review.valuation.models.case_estimates import CaseEstimates
from scheme_review.valuation.tails import curve_length
from scheme_review.workbook.formula import Cell, Term
from scheme_review.workbook.live.counts import latest_balances
from scheme_review.workbook.live.curves import Curve, curve_block, last_age, repeated
from scheme_review.workbook.live.group import Footing
from scheme_review.workbook.live.models.projected import Projected
from scheme_review.workbook.live.projections import Projection, full_horizon, project
from scheme_review.workbook.live.selections import Adopted, adopt
from scheme_review.workbook.live.triangles import combine, opening_balances
from scheme_review.workbook.page import FACTOR, MONEY, Page


def on_estimates(footing: Footing, name: str, model: CaseEstimates) -> Projected:
    page, portfolio = footing.page, footing.portfolio
    payments, closing = footing.payments, footing.estimates
    page.heading("Opening case estimates", "The estimates at the end of the year before.")
    opening = opening_balances(page, closing).cells
    page.heading("Payments plus closing estimates", "What the opening estimates became.")
    became = payments.like(page, MONEY, combine(payments, closing, Cell.__add__))
    heading = "Development factors", "Payments plus closing estimates, over opening estimates."
    ratio = footing.ratio(heading, became, opening, FACTOR, neutral=1.0, a_period_before=True)
    development = adopt(page, ratio, model.development)
    heading = "Payout factors", "Payments over opening estimates."
    ratio = footing.ratio(heading, payments, opening, FACTOR, neutral=1.0, a_period_before=True)
    payout, kept = _with_tail(page, model, development, adopt(page, ratio, model.payout))
    latest = latest_balances(
        page, portfolio, closing, lambda held, _, age: held * kept.at(age), MONEY
    )
    horizon = (
        full_horizon(portfolio)
        if kept.endless
        else min(full_horizon(portfolio), max(len(kept.cells), 1))
    )
    note = "The year before's, times the share carried forward."
    page.heading("Projected opening estimates", note)
    estimates = Projection(page, portfolio, horizon, is_balance=True)
    for year in portfolio.accident_years:
        carried: Term = latest.get(year, 0)
        for ahead in range(1, horizon + 1):
            carried = estimates.put(year, ahead, carried) * kept.at(portfolio.year - year + ahead)
    estimates.add_totals()

    def paid(year: int, ahead: int) -> Term:
        return estimates.at(year, ahead) * payout.at(portfolio.year - year + ahead)

    heading = "Projected payments", "Opening estimates times the payout factor."
    return Projected(project(page, portfolio, heading, horizon, paid))


def _with_tail(
    page: Page, model: CaseEstimates, development: Adopted, payout: Adopted
) -> tuple[Curve, Curve]:
    """The shares paid and kept. The last factors go on until the tail stops, and then whatever is
    left is paid. With no tail, that is in the year after the last, with no more development."""
    longer = max(development, payout, key=lambda adopted: adopted.grid.last_age)
    grown, paid, last = repeated(development), repeated(payout), last_age(longer, model.tail)
    ages = longer.grid.last_age + 1
    endless = last is None or last >= curve_length(ages)
    ending: list[Term] = []
    if last is not None and not endless:
        ages = max(last + (model.tail == "none"), 0)
        ending = [grown.at(ages) if ages <= last else 1, 1]
    end = "The last share repeats." if endless else "After the last, all that is left is paid."
    page.heading("Share carried forward", f"Development less payout. {end}")
    block = curve_block(page, longer.grid, ["Share"], ages, FACTOR)
    kept = [block.put("Share", age, grown.at(age) - paid.at(age)) for age in range(ages)]
    return Curve([*map(paid.at, range(ages)), *ending], endless=True), Curve(kept, endless)
