"""The allowance for large claims."""

from __future__ import annotations

from scheme_review.review.basis import LargeClaims
from scheme_review.review.years import earlier_as_year
from scheme_review.valuation.large_claims import large_claim_allowance
from scheme_review.workbook.formula import Cell, Term, divide, total
from scheme_review.workbook.live.data import Data
from scheme_review.workbook.live.economy import last_year_paid
from scheme_review.workbook.live.projections import (
    Projection,
    by_accident_year,
    full_horizon,
    project,
)
from scheme_review.workbook.page import PERCENT, WHOLE, Input, Page


def large_claim_cash(page: Page, data: Data, basis: LargeClaims) -> Projection:
    """The allowance in equal yearly amounts, with no superimposed inflation."""
    portfolio, allowance = data.portfolio, large_claim_allowance(data.portfolio)
    given = earlier_as_year(portfolio.tables["large_claims"]["case_estimates"])
    estimates = data.column("Case estimates on large claims", "large_claims", given)
    years = allowance["years"].clip(upper=full_horizon(portfolio)).to_dict()
    page.heading("Allowance for large claims", f"Case estimates times a factor. {basis.reason}")
    block = by_accident_year(page, portfolio, ("Estimates", "Factor", "Years to pay", "Each year"))
    yearly: dict[int, Cell] = {}
    for year in block.rows:
        own = (cell for y, cell in estimates.items() if max(y, portfolio.accident_years[0]) == year)
        amount = block.put(year, "Estimates", total(own))
        factor = block.put(year, "Factor", Input(allowance["factor"][year]), PERCENT)
        spread = block.put(year, "Years to pay", years[year], WHOLE)
        yearly[year] = block.put(year, "Each year", divide(amount * factor, spread))
    last = last_year_paid(portfolio, max(years.values()))

    def payments(year: int, ahead: int) -> Term:
        left = max(years[year] - ahead + 1, 0)
        return yearly[year] * (left if ahead == last else min(left, 1))

    heading = "Payments on large claims", "Equal amounts, with no superimposed inflation."
    return project(page, portfolio, heading, last, payments)
