"""Projected case estimates."""

from __future__ import annotations

from scheme_review.valuation.models.case_estimates import CaseEstimates
from scheme_review.workbook.formula import Cell, Term
from scheme_review.workbook.live.group import Group
from scheme_review.workbook.live.projections import Projection, full_horizon
from scheme_review.workbook.live.selections import Ratio, adopt
from scheme_review.workbook.live.tails import repeat_last
from scheme_review.workbook.live.triangles import combine, opening_balances
from scheme_review.workbook.page import FACTOR, MONEY, Block


def project(group: Group, model: CaseEstimates) -> Projection:
    page, portfolio, payments = group.page, group.portfolio, group.payments
    own = f"case_estimates_{group.key}"
    closing = group.data.current_values(
        page, own if own in portfolio.triangles else "case_estimates"
    )
    page.heading("Opening case estimates", "The estimates at the end of the year before.")
    opening = opening_balances(page, closing)
    page.heading("Payments plus closing estimates", "What the opening estimates became.")
    became = payments.like(page, MONEY, combine(payments, closing, Cell.__add__))
    page.heading("Development factors", "Payments plus closing estimates, over opening estimates.")
    development = adopt(page, Ratio(became, opening.cells, FACTOR, neutral=1.0), model.development)
    page.heading("Payout factors", "Payments over opening estimates.")
    payout = adopt(page, Ratio(payments, opening.cells, FACTOR, neutral=1.0), model.payout)
    page.heading("Share carried forward", "Development less payout. The last share repeats.")
    block = Block(page, "Development", {"kept": "Share"}, payments.headings, FACTOR, ("row",))
    kept = {d: block.put("kept", d, development[d] - payout[d]) for d in payout if d in development}

    def at(factors: dict[int, Cell], year: int, ahead: int) -> Term:
        return repeat_last(factors, payments.developments, portfolio.year - year + ahead)

    def carried(year: int, ahead: int) -> Term:
        if ahead == 1:
            return closing.diagonal().get(year, 0)
        return estimates.at(year, ahead - 1) * at(kept, year, ahead - 1)

    page.heading(
        "Projected opening estimates", "The year before's, times the share carried forward."
    )
    estimates = Projection(page, portfolio, full_horizon(portfolio), is_balance=True)
    estimates.fill(carried)
    page.heading("Projected payments", "Opening estimates times the payout factor.")
    cash = Projection(page, portfolio, full_horizon(portfolio))
    return cash.fill(lambda year, ahead: estimates.at(year, ahead) * at(payout, year, ahead))
